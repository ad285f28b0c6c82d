import random
import statistics
import time
from pathlib import Path

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases"


def chain_cnf(clauses, width=28):
    """Like the wide cases: neighbouring clauses share one variable, and the signs are random."""
    generator = random.Random(0)
    starts = range(1, clauses * (width - 1) + 1, width - 1)
    lines = (" ".join(str(v * generator.choice((1, -1))) for v in range(start, start + width)) for start in starts)
    return f"p cnf {clauses * (width - 1) + 1} {clauses}\n" + "".join(f"{line} 0\n" for line in lines)


def timed(work):
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def median_time(work):
    times, results = zip(*(timed(work) for _ in range(5)), strict=True)
    return statistics.median(times), results[0]


def print_table(title, headings, rows):
    print(f"\n## {title}\n")
    for row in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)
