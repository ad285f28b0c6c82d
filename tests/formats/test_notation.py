"""Textbook notation reads, without a warning, as the plain notation beside it, and reads back when saved."""

import pytest

from engine.formats import read_instance, write_json, write_text
from tests.formats.support import meaning, refusal, solutions

HEAD = "bool p q r\nx1..x3 in 0..2\nc in {red, blue}\n"


def assert_same(text, plain):
    instance, expected = read_instance(text), read_instance(plain)
    assert (instance.variables, instance.warnings) == (expected.variables, ())
    assert solutions(instance) == solutions(expected)
    assert (
        meaning(read_instance(write_text(instance)))
        == meaning(read_instance(write_json(instance)))
        == meaning(instance)
    )


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("|x1 − x2| > 1", "abs(x1 - x2) > 1"),
        ("||x1 - 1| - |x2 - 2|| = 1 | p", "abs(abs(x1 - 1) - abs(x2 - 2)) = 1 or p"),
        ("p ∧ q ≡ r", "p and q <-> r"),
        ("x1 + x2 ≡ 1 (mod 3)", "(x1 + x2) mod 3 = 1"),
        ("x1 ≢ x2 + 5 mod 2", "(x1 - x2 - 5) mod 2 != 0"),
        ("x1 = -1 \\pmod{3}", "x1 = 2"),
        ("x1 =< x2 and x2 !== x3", "x1 <= x2 and x2 != x3"),
        ("if p, then q and r", "p -> q and r"),
        ("IF x1 in {1} THEN q ELSE r", "(x1 = 1 -> q) and (x1 = 1 or r)"),
        ("p only if q; q if r; p if and only if x1 = 0", "p -> q; r -> q; p <-> x1 = 0"),
        ("p v (q nand r)", "p or not (q and r)"),
        ("p ← q nor r", "p or q or r"),
        ("x1² + 2x2^2 - 3(x3 - 1)^{2} < 2³", "x1**2 + 2 * x2**2 - 3 * (x3 - 1)**2 < 8"),
        ("$\\neg p \\lor \\overline{q} \\Rightarrow x_{1} \\le x_2$ \\\\", "not p or not q -> x1 <= x2"),
        ("c \\in \\{\\text{red}\\} \\wedge p", "c = red and p"),
        ("x[1] < x₂ + x(3)", "x1 < x2 + x3"),
        *((f"alldiff{arguments}", "all_different(x1, x2, x3)") for arguments in ("([x1, x2, x3])", "(x1..x3)", "(x)")),
        *((f"all different{arguments}", "all_different(x1, x2, x3)") for arguments in ("{x1, …, x3}", "(x[1..3])")),
        ("x1 + ... + x3 = 4; p or … or r", "x1 + x2 + x3 = 4; p or q or r"),
        ("exactly_one(p, q, x1 = 0)", "p + q + (x1 = 0) = 1"),
        ("(x1, c) in {(0, red); (2, blue), (7, red)}", "allow (x1, c) in {(0, red), (2, blue)}"),
        ("(x1 + 1, p) ∉ {(1, 1)} or (x2, x3) = (0, 1)", "x1 != 0 or not p or (x2 = 0 and x3 = 1)"),
        ("x1 + x2 in {0, 1, ..., 3}", "x1 + x2 <= 3"),
        ("x1 < x2, x2 < x3,\np.", "x1 < x2; x2 < x3; p"),
        ("Constraints:\n1. p\n(2) q or r\n• x1 > 0\n- c != red\nb) x2 > 0", "p; q or r; x1 > 0; c != red; x2 > 0"),
        ("C = {p or q, x1 != x2}", "p or q; x1 != x2"),
        ("p // it's (mostly) true\nq % also true\nr -- the third /* x\n/* a\nb */ x1 % 2 = 0", "p; q; r; x1 != 1"),
        ("x1 + x2 is even, x3 is odd", "(x1 + x2) mod 2 = 0; x3 = 1"),
        ("x1 + 1 divides 2x2 + x3 or 2 ∤ x1; 2 \\mid x3", "(2*x2 + x3) mod (x1 + 1) = 0 or x1 = 1; x3 != 1"),
        ("gcd(x1, x2, 4) = 2 or lcm(x2 + 1, 2^x3) = 4", "(x1 != 1 and x2 != 1 and x1 + x2 > 0) or (x2 < 2 and x3 = 2)"),
        ("（p ∨ q）→ x1 ＋ x2 ＜ 2； c ＝ red", "p or q -> x1 + x2 < 2; c = red"),
        ("(1) |x1 − x2| = 1\n(b) ⊤ → p\n(3) x3 mod 2 = 0", "abs(x1 - x2) = 1; p; x3 != 1"),
        ("Restricciones:\nR1) p\nPremise 2: q\nIII. r", "p; q; r"),
        ("k = 2\nx1 + x2 = k", "x1 + x2 = 2"),
    ],
)
def test_constraints(text, plain):
    assert_same(HEAD + text, HEAD + plain)


@pytest.mark.parametrize(
    "text",
    [
        "Variables: A, B\nDomain: {1, 2, 3}",
        "Domain = 1..3\nVariables = {A, B}",
        "Variables:\n  A, B\nDomains:\n  A: 1, 2, 3\n  B: 1 to 3",
        "Variables: A, B in {1; 2; 3}",
        "X = {A, B}\nD = {1, 2, 3}",
        "V = {A, B}\nD_A = D_B = {1, 2, 3}",
        "dom(A) = dom(B) = {1 2 3}",
        "Numbers = {1, 2, 3}\nA, B in Numbers",
        "A and B in 1-3",
        "A in 1..3 and B in range(1, 4)",
        "A in {1, 2, 3},\nB ranges over {1, 2, 3}, // both",
        "- A in 1..3\n- B in 1..3",
        "let n = 4\nA..B in 1..n-1",
        "A, B \\in \\{1, \\dots, 3\\}",
        "Variablen: A, B\nWertebereich: {1, 2, 3}",
        "Variables : A, B\nDomaines : D(A) = {1;2;3}, D(B) = {1;2;3}",
        "Start times: A, B ∈ {1,2,....,3}",
        "变量：A，B ∈ ｛1，2，3｝",
        "(i) A, B in 1..3",
        "Let A, B be integers between 1 and 3.",
        "A = 1, ..., 3\nB = 1, 2, ..., 3",
    ],
)
def test_declarations(text):
    assert_same(text + "\nA < B", "A, B in 1..3\nA < B")


@pytest.mark.parametrize(
    "text",
    [
        *("Variables: p, q", "Symbols: p, q", "var p q", "Boolean variables: p, q", "binary: p, q", "bit p, q"),
        *("p, q : bit", "p, q are bits", "p, q ∈ 𝔹", "p, q \\in \\mathbb{B}", "p, q: 0/1", "p, q are true or false"),
    ],
)
def test_truth_values(text):
    assert_same(text + "\np → ¬q", "bool p q\nnot p or not q")


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("p, q: T/F\np -> ~q", "p, q in {T, F}\np = F or q = F"),
        ("p, q ∈ {w, f}\np ∧ ¬q", "p, q in {w, f}\np = w and q = f"),
        ("x \\in \\mathbb{Z}_{8}\nx^2 \\equiv 1 \\pmod{8}", "x in 0..7\nx mod 2 = 1"),
        ("p, q in {T, F}\np -> ~q", "p, q in {T, F}\np = F or q = F"),
        ("p, q are boolean\np | q", "bool p q\np or q"),
        ("x[1..2][1] in Z_3\nx[1,1] < x[2][1]", "`x[1][1]`, `x[2][1]` in 0..2\n`x[1][1]` < `x[2][1]`"),
        ("x, x' in {0, 5, 10, ..., 20} with x < x'", "x, `x'` in {0, 5, 10, 15, 20}\nx < `x'`"),
        ("S = {a, ..., c}\nx in S\ny in {a, z}\ny ∈ S or x = b", "x in {a, b, c}\ny in {a, z}\ny = a or x = b"),
    ],
)
def test_whole_instances(text, plain):
    assert_same(text, plain)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("bool v if\nv or if", "bool a b\na or b"),
        ("x, y in 1..4\nx = y // 2 + 0 and (y\n% 3 = 1)", "x, y in 1..4\nx = 2 and y = 4"),
        ("x, y in 1..3\nc1: 3 - 1 > x\nx in y", "x, y in 1..3\nx = 1 and y = 1"),
        ("bool a b\na/\\(b)\nvariables: a", "bool a b\na and b"),
        ("bit = {1, 2, 3}\nx, y in bit\nx < y", "x, y in 1..3\nx < y"),
        ("bool bit divides\ninputs: bit\nbinary: divides or not bit", "bool a b\na and b"),
        ("bool bit q\nbit v q\nq v bit", "bool a b\na or b"),
        ("Variables: A, bits\nDomain: 1..3\n(1) A in {3, 4}", "x, y in 1..3\nx = 3"),
        ("x in 1..3\nbinary: x in {1, 7}\n(a) x in {1, 2}", "x in 1..3\nx = 1"),
        ("x in 1..2\nx² in 1..3\nx² > x", "x in 1..2\ny in 1..3\ny > x"),
    ],
)
def test_newer_notation_never_takes_over_a_text_that_has_a_meaning(text, plain):
    assert solutions(read_instance(text)) == solutions(read_instance(plain))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Variables: A, B\nA < B", "has no domain"),
        ("Variables: p, q\np or q = 2", "has no domain"),
        *(
            (f"Variables: p, q\n{line}", "has no domain")
            for line in ("p is odd or q", "not alldiff(p, q)", "not p ∤ q")
        ),
        ("Variables: p, q\nnot p\nforbid (q) in {0}", "has no domain"),
        ("Variables: p, q, r\np or q", "has no domain"),
        ("a, b\na != b, b != a", "Expected"),
        ("wire a, b\na & b", "If this line declares variables"),
        ("1 <= n <= 100\n7 | n\nnot 11 | n", "Bounds do not declare it"),
        (HEAD + "x1 divides x2", "divide by zero"),
        (HEAD + "2 divides x1 = 1", "ambiguous"),
        (HEAD + "gcd(x1) = 1", "two arguments"),
        (HEAD + "Forbidden:\np and q", "line ends"),
        ("x in int", "must be finite"),
        ("for i in 1..3: x > i", "no loops"),
        (HEAD + "x[i] > 0", "no loops"),
        (HEAD + "p /* open", "never closed"),
        (HEAD + "p, q -> r", "its own line"),
        (HEAD + "if p then q and if q then r", "Add brackets"),
        (HEAD + "p nand q nand r", "ambiguous"),
        (HEAD + "alldiff(x1..x4)", "no variable"),
        (HEAD + "(x1, x2) in {(1, 2, 3)}", "row of 2 values"),
        (HEAD + "x1 \\approx x2", "LaTeX command"),
        (HEAD + "x1 is prime", "in symbols"),
        ("p, q in {T, F}\np and q = F", "also used as conditions"),
    ],
)
def test_what_has_no_single_meaning_is_refused(text, words):
    assert words in str(refusal(text))
