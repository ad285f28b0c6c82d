"""A text that could mean two things keeps its meaning, and its warning says how to write each."""

import json
from itertools import product
from pathlib import Path

import pytest

from engine.errors import InputError
from engine.exact import count_exactly
from engine.formats import load_instance, read_instance, write_json, write_text
from engine.formats.language.doubts import edited
from engine.formats.language.understanding import understand
from tests.formats.as_typed import TYPED
from tests.formats.support import count, refusal, solutions

BOOLS, DICE = "bool p q r\n", "x, y in 1..6\n"


def counts_after(text, fixes):
    """The count after each fix, none of which may leave a doubt. One that leaves no solution may say so."""
    instances = [read_instance(edited(text, fix.edits)) for fix in fixes]
    counts = [count_exactly(instance) for instance in instances]
    for instance, found in zip(instances, counts, strict=True):
        assert all("never true" in warning and not found for warning in instance.warnings)
    return counts


@pytest.mark.parametrize(
    ("kind", "text", "as_read", "others"),
    [
        ("wording", "int x, y in 1..3\nx < y", 3, [9]),
        ("wording", "for all x in 1..2", 2, [8]),
        ("wording", "x, y are in 1..3\nx < y", 3, [9]),
        ("wording", "bool variables p q\np or q", 3, [6]),
        ("stray", "colour a, b in 1..3\na != b", 18, [6]),
        ("stray", "IntVar x in 1..3\nx > 1", 6, [2]),
        ("stray", "people ann bob in 1..3\nann < bob", 9, [3]),
        ("domain", "D = {1, 2}\nx, y in {1, 2}\nx != y", 4, [2]),
        ("domain", "Slots: 1..3\nArt: 1..3\nArt > 1", 6, [2]),
        ("twin", "x in 1..3\nX in {1, 2}\nx > 1", 4, []),
        ("array", "x[3] in 0..1", 2, [8]),
        ("grid", "a11..a22 in bool\na11 or a22", 3072, [12]),
        ("step", "x in {0, 5, 10 ... 30}", 23, [7]),
        ("step", "x in [1, 3..9]", 8, [5]),
        ("step", "x1, x3, ..., x7 in bool", 64, [16]),
        ("step", DICE + "(x in {0, 2 … 6})", 30, [18]),
        ("segment", "x in [4]", 1, [4]),
        ("segment", DICE + "x not in [4]", 30, [12]),
        ("thousands", "x in {500, 1,000}", 3, [2]),
        ("bullet", DICE + "- x < y", 36, [15]),
        ("bullet", DICE + "– 2 * y < x", 36, [6]),
        ("bullet", DICE + "-x < y", 36, [15]),
        ("bullet", DICE + "1- x < y", 36, [15]),
        ("bullet", DICE + "-|x - y| > 4", 0, [2]),
        ("bullet", "x:- 1..3", 5, [3]),
        ("truth", "x in 0..2\nx =! 0", 1, [2]),
        ("truth", "x in 0..2\nx != true", 2, [1]),
        ("equation", BOOLS + "r or p*q = 0", 7, [3]),
        ("equation", "bool b\nx in 0..2\nb = (x = 0) or x = 2", 4, [3]),
        ("mod", DICE + "x + y == y % 3", 0, [12]),
        ("phrase", "New South Wales in 1..2\nx in 1..2\nx > 1", 8, [2]),
        ("tag", DICE + "x + y = 7 -(1)", 5, [6]),
        ("sign", DICE + "x = y +- 1", 5, []),
        ("negation", BOOLS + "never: p and q", 2, [6]),
        ("negation", BOOLS + "nogood: p = 1, q = 1", 2, [6]),
        ("label", DICE + "x:y = 2", 6, []),
        ("comma", BOOLS + "p = 1, q = 1 -> r = 0", 3, [7]),
        ("comma", DICE + "x = 1, x = 2 or x = 3", 0, [18]),
        ("comma", DICE + "x = 1, y = 2 (mod 3)", 2, [4]),
        ("hash", DICE + "#1 x < y", 36, [15]),
        ("equation", BOOLS + "p xor q = 1 and r", 4, [2]),
        ("equation", BOOLS + "p & q <= r", 3, [7]),
        ("equation", BOOLS + "r = p ← q", 6, [4]),
        ("implications", BOOLS + "p <-> q and q -> r", 4, [3]),
        ("implications", BOOLS + "p -> q & r & r -> p", 8, [4]),
        ("plus", DICE + "x = 2 + y = 4", 1, [11]),
        ("minus", BOOLS + "max(p, -q)", 4, [6]),
        ("mod", DICE + "x + y mod 3 in {1, 2}", 6, [24]),
        ("mod", DICE + "x = y = 1 mod 2", 1, []),
        ("interval", DICE + "x + 0 in [1, y]", 11, [21]),
        ("interval", "x in [1, n]", 2, []),
        ("comment", DICE + "x < y % x < y", 0, [15]),
        ("stray", "x, y, both in 1..3\nx < y", 9, [3]),
        ("stray", "Given, x, y in 1..3\nx < y", 9, [3]),
        ("stray", "Boolean formula\nbool a b\na or b", 6, [3]),
        ("stray", "Map colouring in {r, g}\nA, B in {r, g}\nA != B", 8, [2]),
        ("stray", "x1, x2 in 1..3\nx_i in 1..3\nx1 < x2", 9, [3]),
        ("listing", "bool a b\nC1 = {a, b}", 8, [4]),
        ("domain", "X = {a, b}\nD = 1..3\nC = {C1, C2}\nC1: a < b\nC2: a > 1", 2, [1]),
        ("twin", "start, end in 1..3\nstart < end\nstrat in {1, 2}", 6, []),
        ("range", DICE + "(x in {1-3})", 0, [18]),
        ("range", DICE + "x != 2–4", 36, [18]),
        ("range", "x1..x3 in 1..3\nx2 > 0 and alldiff(x1-x3)", 27, [6]),
        ("minus", BOOLS + "-p = q", 2, [4]),
        ("arrow", BOOLS + "p <- q", 0, [6]),
        ("arrow", DICE + "x = 1 <- y = 2", 0, [31]),
        ("arrow", BOOLS + "p => q\nr <= q", 5, [4]),
        ("arrow", BOOLS + "(p v q) > r", 3, [5]),
        ("arrow", BOOLS + "p > ~q", 2, [6]),
        ("arrow", BOOLS + "p > not q", 2, [6]),
        ("arrow", BOOLS + "p <= (q & r)", 5, [7]),
        ("spacing", BOOLS + "p|q & r", 5, [3]),
        ("spacing", DICE + "x+1*y > 0\nx+1 * y = 6", 5, [3]),
        ("xor", BOOLS + "p or q xor r", 6, [4]),
        ("implications", BOOLS + "p ⇒ q ⇒ r", 7, [4]),
        ("base", "x in 0..15\nx >= 0011", 5, [13]),
        ("arrow", BOOLS + "p => 0", 4, [8]),
        ("equation", BOOLS + "p ∧ q ∧ r = 0", 1, [7]),
        ("equation", BOOLS + "r = p and q", 2, [4]),
        ("equation", BOOLS + "p -> q != r", 6, [4]),
        ("equation", BOOLS + DICE + "x = 1 -> p or q = 0", 276, [252]),
        ("implications", BOOLS + "p -> q and q -> p", 8, [4]),
        ("chain", "bool b\n" + DICE + "b = x < y", 5, [36]),
        ("chain", DICE + "x = 1 = y = 2", 0, [26]),
        ("plus", BOOLS + "(p -> q) + r = 1", 4, [7]),
        ("plus", BOOLS + "p*q + r = 1", 4, [5]),
        ("plus", BOOLS + "p + q = r", 3, [4]),
        ("plus", BOOLS + "p + q = 1\nq·r = 0", 3, [4]),
        ("mod", BOOLS + "p + q + r = 0 mod 2", 1, [4]),
        ("mod", DICE + "x + y % 2 == 0", 0, [18]),
        ("mod", DICE + "x = y + 1 mod 3", 5, [4, 12]),
        ("not", BOOLS + "not p + q >= 1", 2, [6]),
        ("constant", "x in 0..3\nx = 0 or 1", 4, [2]),
        ("constant", "x in 0..3\nx != 0 and 1", 3, [2]),
        ("constant", "x in 0..3\nx = (0 or 1)", 1, []),
        ("constant", DICE + "0", 0, []),
        ("interval", DICE + "x not in (2, 6)", 24, [18]),
        ("member", "A = {1, 2}\nx in 1..3\nx not in A", 4, []),
        ("hash", BOOLS + "p #=< q", 4, [6]),
        ("hash", BOOLS + "p # q", 4, [4]),
        ("comment", DICE + "x + y <= 5 // 2", 1, [10]),
        ("comment", DICE + "x < y -- 1", 21, [15]),
        ("comment", DICE + "x > y   % 2", 33, [15]),
        ("label", BOOLS + "p: q or r", 6, [4]),
    ],
)
def test_both_readings_are_offered(kind, text, as_read, others):
    instance, _, doubts = understand(text)
    (line, doubt), *_ = doubts
    assert (doubt.kind, count_exactly(instance)) == (kind, as_read)
    assert instance.warnings[0] == f"Line {line}: {doubt.message}"
    assert all(" ".join(fix.result.split()) in doubt.message for fix in doubt.fixes)
    assert counts_after(text, doubt.fixes) == [as_read, *others]


@pytest.mark.parametrize(
    ("text", "as_read", "words"),
    [
        ("p, q in {T, F}\np = true or q = true", 0, 'write "p = T or q = T"'),
        ("c in {red, blue}\nx in 1..2\nalldiff(c, x)", 4, "never equal"),
        (
            json.dumps({"variables": [{"name": "x", "domain": ["1", "2"]}], "constraints": [{"expression": "x != 1"}]}),
            2,
            "text",
        ),
        (DICE + "-x < y\n-y != 2", 36, "bullet"),
        (DICE + "1 - x < y\n2 - y != 2", 36, "numbers the line"),
        (DICE + "x = y // z", 6, "read as a comment"),
        (BOOLS + "p\nor (q and r)", 1, "constraint of its own"),
        (DICE + "2 > x > 4", 0, "never true"),
        ("x in -3..3\nx % 2 == -1", 0, "never true"),
        ("x in {I..V}", 14, "Roman numerals"),
        ("x in 1..3\nх in {1, 2}\nx > 1", 4, 'not as "x"'),
        ("x in {1, 2, etc, 9}", 4, "read as a value"),
        ("x, y in Z_5\nx + y = 1", 2, 'write "x + y = 1 (mod 5)"'),
        ("a in {Mon, Tue}\nb in {Monday, Tuesday}\na != b", 4, "spell them alike"),
        ("a in {red, green}\nb in {red, gren}\na != b", 3, "spell them alike"),
        ("a, b in {colours}\na != b", 0, "only the one value"),
        ("`1`, `2` in 1..3\n1 != 2", 9, 'write "`1` != `2`"'),
        (BOOLS + "bad1: p and q", 2, 'write "not (p and q)"'),
        (DICE + "alldiff(x)", 36, "nothing to compare"),
        (DICE + "x = 3\n+ y > 1", 5, "constraint of its own"),
        ("Variables: A, B\nDomain: 1..3\nA in {3, 4}\nA != B", 5, "replaces the shared one"),
    ],
)
def test_other_warnings(text, as_read, words):
    instance = read_instance(text)
    assert count_exactly(instance) == as_read and words in instance.warnings[0]


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        (BOOLS + "-p or -q", [6]),
        (BOOLS + "- p and q", [2, 2]),
        (BOOLS + "p + q", [6, 4]),
        (BOOLS + "p or q'", [6]),
        (BOOLS + "p ^ q", [2, 4]),
        (DICE + "x ^ y = 4", [2]),
        (DICE + "3 | x + y or 5 | x", [16]),
        (DICE + "x < y   (1)", [15]),
        (DICE + "x(x + 1)(y - 1) = 6", [2]),
        (BOOLS + "(p ∨ q)(¬p ∨ r)", [4]),
        (BOOLS + "{p, ¬q}", [6]),
        (BOOLS + "p ∨ q̅", [6]),
        (DICE + "x ≡ y (mod3)", [12]),
        (DICE + "x + y = 7   (two dice)", [6]),
        (DICE + "x + y = 7 ... (ii)", [6]),
        ("0 < a < 4, 0 <= b <= 1\n2 <= c < 5\na < 3", [12]),
        ("wire a, b;\na | b", [3]),
        ("Variables: A, B\n(A → B) = 1", [3]),
        (DICE + "x = 1 or 3", [12]),
        (DICE + "x != 1, 3", [24]),
        (DICE + "x, y > 4", [4]),
        (DICE + "2 <= x, y <= 3", [4]),
        (DICE + "x => y", [21]),
        (DICE + "x | y", [14]),
        (DICE + "¬x = 1", [30]),
        (DICE + "x #\\= y", [30]),
        (DICE + "xy = 12", [4, 1]),
        (DICE + "x in {1, 2}", [12]),
        ("x, y, z in 1..3\nx != y != z", [6, 12]),
        ("x in [1, 5]", [2, 5]),
        ("x in {2, 4, ..., 10}", [5]),
        ("1 <= x <= 4", [4]),
        ("bool p\np or q", [3]),
        ("(p → q) ∧ ¬r\nq v s", [5]),
        ("x in [1; 5]", [2, 5]),
    ],
)
def test_a_refusal_offers_what_would_mend_it(text, counts):
    with pytest.raises(InputError) as caught:
        understand(text)
    assert counts_after(text, caught.value.fixes) == counts


@pytest.mark.parametrize(
    ("lines", "holds"),
    [
        ("pq + p'r = 1", lambda p, q, r: q if p else r),
        ("p + q = 1\n(q + r)’ = 0", lambda p, q, r: (p or q) and (q or r)),
        ("1) p.q + q.r = 1  # one\n2) p.q.r = 0", lambda p, q, r: q and p != r),
        ("r = \\overline{p \\cdot q}p", lambda p, q, r: r == (p and not q)),
        ("pq ⊕ r = 0", lambda p, q, r: (p and q) == r),
        ("(p + q')(q + r)", lambda p, q, r: q <= p and (q or r)),
        ("p̅q + r = pr", lambda p, q, r: ((q and not p) or r) == (p and r)),
    ],
)
def test_boolean_algebra_is_offered_for_all_lines_at_once(lines, holds):
    with pytest.raises(InputError) as caught:
        understand(BOOLS + lines)
    mended = read_instance(edited(BOOLS + lines, caught.value.fixes[0].edits))
    assert solutions(mended) == {row for row in product((0, 1), repeat=3) if holds(*row)}
    assert not mended.warnings
    assert "Boolean algebra" not in str(refusal("p, q, r in 0..2\n" + lines))


@pytest.mark.parametrize(
    "text",
    [
        *(
            BOOLS + line
            for line in ("p or q and r", "p + q + r = 1", "!p + !q <= 1", "p and q = 1", "p xor q xor r = 0")
        ),
        *(BOOLS + line for line in ("p = 1 -> q = 0", "p = q = r", "not p or q  # p -> q", "p <= q", "p xor q xor 1")),
        *(
            DICE + line
            for line in ("-x < -y", "x < -1 + y", "x // 2 == 1", "y = x % 2", "(x + y) mod 2 = 0", "1 < x = y")
        ),
        *(DICE + line for line in ("x mod 2 + y mod 2 = 1", "x mod 3 = y mod 3", "(x = 1) + (y = 1) = 1", "x = y - 1")),
        "bool a\n" + DICE + "a -> x = 1\nx != 2 or not a",
        BOOLS + "p -> q -> r\np&q | r\np xor q and r",
        DICE + "x*2 + y > 3\nx+1 != y\nx + 2 * y != 9",
        DICE + "x // 4 == y // 4",
        "bool rain wet cold\nrain -> wet",
        "a b c in 1..3\na < b",
        "A: {1, 2}\nB: {1, 2}\nC: {1, 2}\nD: {1, 2}\nA < B",
        "`int`, x in 1..3\nx > 1",
        "bool v w x\nw or x",
        "i, j, k in 1..3\ni < j",
        "ann in {bob, cy}; bob in {ann, cy}; cy in {ann, bob}",
        "x, y in -3..3\n-x < y",
        DICE + "y == x div 2 + x mod 2\n12 mod x = 0\nx < 1 + y <= 3",
        BOOLS + "Premises: p -> q, q -> r, p or r\n`never`: p -> q <-> not p or q",
        "a in {Ann, Bob}\nb in {Anna, Bob}\na != b",
        "all x in 1..3\nall < x",
        "x in {1..3, 7..9}; y in {0, 5..7}; z in {100,200}",
        "bool c1 c2\nc1: c1 or c2",
    ],
)
def test_clean_text_has_no_warning(text):
    instance = read_instance(text)
    assert instance.warnings == read_instance(write_text(instance)).warnings == ()


@pytest.mark.parametrize(
    "text",
    [
        *(DICE + line for line in ("x^2y = 4", "alldiff([x, y], [y, x])", "x < 1,000 + y > 0", "1 < x+1, y+1 < 4")),
        *("x in {-3 -1}", "x in {2, 3, 5, 7, ..., 13}", "x in [0, 4)"),
    ],
)
def test_new_notation_with_two_meanings_is_refused(text):
    assert refusal(text).hint


def test_the_samples_have_no_warning():
    files = list((Path(__file__).parents[2] / "sample_instances").glob("*.lll"))
    assert files and not any(load_instance(file).warnings for file in files)


# Each of these is also an ordinary way to write what it is read as, so a warning would be noise.
INDISTINGUISHABLE = {
    "bool p q r\n-p + q >= 1",
    "x e y in 1..3\nx < y",
    "x, y in 0..5\nx < y % 2",
}


@pytest.mark.slow
def test_what_students_type_is_read_right_or_not_in_silence():
    silent = set()
    for text, meant in TYPED:
        try:
            instance = read_instance(text)
        except InputError:
            continue
        found = count_exactly(instance)
        assert count_exactly(read_instance(write_json(instance))) == found == count(write_text(instance))
        if found != meant and not instance.warnings:
            silent.add(text)
    assert silent == INDISTINGUISHABLE


def test_each_statement_says_how_it_was_read():
    text = 'name "N"\nD = {1, 2}\nx, y, z in D\n\nsmall: x + y * 2 <= 4 -> x = 1 or not y > 1\nx < 3, 1 < x < y'
    assert [tuple(filter(None, statement[:4])) for statement in understand(text).statements] == [
        (1, 'name "N"', "a setting"),
        (2, "D = {1, 2}", "a domain of 2 values"),
        (
            3,
            "x, y, z in {1, 2}",
            "3 variables, 2 values each",
            "z is in no constraint, so it multiplies the count by 2.",
        ),
        (
            5,
            "small: ((x + (y * 2)) <= 4) -> ((x == 1) or (not (y > 1)))",
            "forbids 0 of 4 rows",
            "Always true: it changes nothing.",
        ),
        (6, "x < 3", "forbids 0 of 2 rows", "Always true: it changes nothing."),
        (6, "(1 < x) and (x < y)", "forbids 4 of 4 rows", "Never true: it leaves no solution."),
    ]


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        ("w, x, y, z in 1..3\nx > 1", ["x in 1..3\nx > 1"]),
        ("w, x, y, z in 1..3\nw > z", ["w, z in 1..3\nw > z"]),
        ("bool p q r\np or r", ["bool p r\np or r"]),
        ("x in 1..3\ny in 1..3\nx < 9 # why", ["x in 1..3\nx < 9 # why", "x in 1..3\ny in 1..3\n # why"]),
        ("x1..x3 in 1..3\nx1 < 9, x1 > 1", []),
    ],
)
def test_what_has_no_effect_can_be_taken_out(text, mended):
    assert [edited(text, one.fix.edits) for one in understand(text).statements if one.fix] == mended


def test_an_expression_over_the_limit_is_refused_before_its_end_is_read(monkeypatch):
    monkeypatch.setattr("engine.formats.language.tokens.MAX_TOKENS", 1000)
    assert "too long" in str(refusal("bool a\n" + "a or " * 2000 + "?"))
