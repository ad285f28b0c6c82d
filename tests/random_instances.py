"""Small random instance documents, varied enough to reach the algorithm's corners."""

import itertools
import math
import random
from fractions import Fraction

from tests.naive import Naive


def random_document(
    seed,
    *,
    variables=(4, 8),
    constraints=(2, 5),
    widths=(2, 4),
    sizes=(1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3),
    size_limits=(2, 2, 2, 3),
    kinds=("clause", "clause", "clause", "forbidden", "forbidden", "allowed", "not_all_equal"),
    most_assignments=600,
    satisfiable=None,
    unfrozen=False,
):
    """The same document for the same arguments.

    `variables`, `constraints` and `widths` are inclusive ranges. `sizes`, `size_limits` (L) and `kinds` are drawn
    from. `satisfiable` may be True, False, or None for either. `unfrozen` asks for p ≤ α.
    """
    generator = random.Random(seed)
    for _ in range(10_000):
        domains = {f"x{at + 1}": list(range(generator.choice(sizes))) for at in range(generator.randint(*variables))}
        if math.prod(map(len, domains.values())) > most_assignments:
            continue
        scopes = _scopes(generator, list(domains), generator.randint(*constraints), widths)
        listed = [_constraint(generator, scope, domains, generator.choice(kinds)) for scope in scopes]
        if satisfiable is False or (satisfiable is None and not unfrozen and generator.random() < 0.06):
            listed += _contradiction(generator, generator.choice(scopes), domains)
        document = {
            "format": "lllab/1",
            "name": f"random-{seed}",
            "variables": [{"name": name, "domain": domain} for name, domain in domains.items()],
            "constraints": listed,
        }
        naive = Naive(document)
        if (unfrozen and naive.p == 1) or (satisfiable and not naive.count()):
            continue
        document["parameters"] = {
            "alpha": str(_freeze_threshold(generator, naive, unfrozen)),
            "L": generator.choice(size_limits),
            "eta": str(Fraction(generator.choice((2, 4, 5, 8)), 10 * naive.q)),
        }
        return document
    raise ValueError("No document meets these options.")


def _scopes(generator, names, number, widths):
    """Scopes made of whole blocks, so that the variables of a block are twins."""
    names = generator.sample(names, len(names) - (generator.random() < 0.2))
    block_sizes = generator.choice([(1,), (1, 1, 2), (1, 2, 3)])
    blocks = []
    while names:
        size = min(generator.choice(block_sizes), widths[1])
        blocks.append(names[:size])
        names = names[size:]
    scopes = []
    for _ in range(number):
        # Narrow constraints are mostly frozen from the start, which leaves the recursion nothing to do.
        width = max(generator.randint(*widths), generator.randint(*widths))
        scope = []
        for block in generator.sample(blocks, len(blocks)):
            if len(scope) + len(block) <= width or not scope:
                scope += block
        scopes.append(generator.sample(scope, len(scope)))
    return scopes


def _constraint(generator, scope, domains, kind):
    if kind == "not_all_equal" and len(scope) > 1:
        return {"not_all_equal": scope}
    rows = [list(row) for row in itertools.product(*(domains[name] for name in scope))]
    generator.shuffle(rows)
    broken = 1 if kind == "clause" else generator.randint(1, max(1, len(rows) // generator.choice((2, 4, 6))))
    if kind == "allowed":
        return {"scope": scope, "allowed": sorted(rows[broken:])}
    return {"scope": scope, "forbidden": sorted(rows[:broken])}


def _contradiction(generator, scope, domains):
    """Two constraints that forbid every row between them."""
    rows = [list(row) for row in itertools.product(*(domains[name] for name in scope))]
    half = sorted(generator.sample(rows, max(1, len(rows) // 2)))
    return [{"scope": scope, "forbidden": half}, {"scope": scope, "allowed": half}]


def _freeze_threshold(generator, naive, unfrozen):
    """An α at or a little above a violation probability, so that one more value often freezes a constraint."""
    chances = [naive.violation(c, naive.empty) for c in naive.constraints]
    base = naive.p if unfrozen or generator.random() < 0.7 else generator.choice(chances)
    options = [base * factor for factor in (1, 1, Fraction(4, 3), Fraction(3, 2), 2)]
    return generator.choice([alpha for alpha in options if 0 < alpha < 1] or [Fraction(1, 4)])
