"""The violation probabilities that can occur. Between two of them, every α freezes the same constraints."""

from fractions import Fraction

from engine.budget import Task, tick
from engine.model.instance import Instance

_LISTING = Task("listing violation probabilities", "Try narrower constraints.")
_RESIDUALS_PER_RULE, _RESIDUALS = 20_000, 60_000


def violation_levels(instance: Instance) -> tuple[list[Fraction], bool]:
    """The values in (0, 1) that P[¬c | σ] can take, in order, and whether that is all of them."""
    levels, complete, room = {instance.violation}, True, _RESIDUALS
    for constraint in {id(constraint.rule): constraint for constraint in instance.constraints}.values():
        todo, seen = [constraint.whole], set()
        stop = max(room - _RESIDUALS_PER_RULE, 0)
        # Depth first, so that even a rule too wide to finish shows its levels from p up to 1.
        while todo and room > stop:
            residual = todo.pop()
            levels.add(residual.violation)
            for variable in reversed(residual.variables):
                tick(_LISTING)
                for value in range(instance.sizes[variable]):
                    child = residual.restrict(variable, value)
                    room -= 1 + (len(child.variables) + child.state.bit_length() // 64) // 16
                    if 0 < child.violating < child.rows and (child.state, child.variables) not in seen:
                        seen.add((child.state, child.variables))
                        todo.append(child)
                if room <= stop:
                    complete = False
                    break
        complete &= not todo
    return sorted(levels - {Fraction(0), Fraction(1)}), complete
