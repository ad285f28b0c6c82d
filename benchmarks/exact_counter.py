"""The exact counter beside Ganak. Neither time includes reading the instance or encoding it."""

import itertools

import pyganak

import lllab
from benchmarks.common import CASES, chain_cnf, median_time, print_table, timed
from engine.experiments.teaching import fails
from engine.model.rules import Table
from views.state.samples import small_samples


def encode(instance):
    """CNF with the same count: one Boolean for a two-valued variable, and one per value for any other."""
    clauses, literals, used = [], [], 0
    for size in instance.sizes:
        own = [-used - 1, used + 1] if size == 2 else list(range(used + 1, used + size + 1))
        if size != 2:
            clauses += [own, *([-a, -b] for a, b in itertools.combinations(own, 2))]
        literals.append(own)
        used = own[-1]
    for constraint in instance.constraints:
        rule = constraint.rule
        if isinstance(rule, Table) and rule.forbids:
            forbidden = map(tuple, rule.rows.tolist())
        else:
            rows = itertools.product(*map(range, rule.sizes))
            forbidden = (row for row in rows if fails(constraint, dict(zip(constraint.scope, row, strict=True))))
        clauses += [[-literals[v][x] for v, x in zip(constraint.scope, row, strict=True)] for row in sorted(forbidden)]
    return used, clauses


def ganak(variables, clauses):
    counter = pyganak.Counter()
    counter.new_vars(variables)
    counter.add_clauses(clauses)
    return counter.count()


def compare(name, instance):
    encoded = encode(instance)
    ours, count = median_time(lambda: lllab.exact(instance))
    theirs, their_count = timed(lambda: ganak(*encoded))
    assert count == their_count, name
    return [name, f"{1000 * ours:.2f}", f"{1000 * theirs:.2f}", f"{theirs / ours:,.0f}"]


def main():
    instances = {name: lllab.load(CASES / name) for name in ("wide-4.cnf", "wide-40.cnf")}
    instances |= {"400 such clauses": lllab.loads(chain_cnf(400))}
    instances |= {f"sample:{name}": sample for name, sample in small_samples().items()}
    rows = itertools.starmap(compare, instances.items())
    print_table("The exact counter", ["Instance", "Ours, ms", "pyganak, ms", "pyganak ÷ ours"], rows)
