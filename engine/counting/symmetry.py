"""Twins that the recursion cannot tell apart.

Variables in exactly the same constraints are interchangeable if, after reordering their values, they play the same
role in each. The private variables of a clause are, whatever their signs.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeVar

from engine.model.instance import Instance

T = TypeVar("T")


class Likeness(NamedTuple):
    """`group` names the interchangeable variables by one of them. `order` lists the values by their role."""

    group: int
    order: tuple[int, ...]

    def by_role(self, by_value: Sequence[T]) -> tuple[T, ...]:
        return tuple([by_value[value] for value in self.order])

    def by_value(self, by_role: Sequence[T]) -> tuple[T, ...]:
        result = list(by_role)
        for value, entry in zip(self.order, by_role, strict=True):
            result[value] = entry
        return tuple(result)


class Symmetry(dict[int, Likeness]):
    """Each variable's `Likeness`, worked out when it is first asked for."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._groups: dict[Hashable, int] = {}

    def __missing__(self, variable: int) -> Likeness:
        instance, values = self._instance, range(self._instance.sizes[variable])
        incident = instance.incident[variable]
        if len(instance.twins[variable]) == 1 or not incident:
            found = Likeness(variable, tuple(values))
        else:
            constraints = [instance.constraints[index] for index in incident]
            roles = list(zip(*(c.rule.role(c.position[variable]) for c in constraints), strict=True))
            group = self._groups.setdefault((incident, tuple(sorted(roles))), variable)
            found = Likeness(group, tuple(sorted(values, key=roles.__getitem__)))
        self[variable] = found
        return found
