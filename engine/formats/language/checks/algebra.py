"""Boolean algebra, such as AB + A'C = 1, put into words. It is only ever offered: "+" is read as adding."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress

from engine.errors import InputError
from engine.formats.language.checks.guesses import COUNTING
from engine.formats.language.doubts import Edit, Fix, advice, edited, fixable
from engine.formats.language.spellings import WORD
from engine.formats.language.tokens import CLOSER
from engine.formats.language.vocabulary import Vocabulary
from engine.numbers import plural

_PRIMES = ("'", "’", "′", "\u0304", "\u0305")
_NOTS = ("¬", "~", "!", "\\overline", "\\bar")
_TIMES = ("·", "⋅", "*", ".", "×", "\\cdot")
_SIGNS = (*_PRIMES, *_NOTS, *_TIMES, *CLOSER, *CLOSER.values(), "+", "⊕", "=", "0", "1")
_PRODUCT = re.compile(rf"(?<![\w\\])({WORD})[ )]*+(?:[*·⋅×]|\\cdot\b)[ (¬!~]*+({WORD})")
_LONGEST, _DEEPEST = 5_000, 50
_LINE = re.compile(r"^[^\S\n]*+(?:\w++:|[0-9a-z]{1,2}[.)] |[•*] )?[^\S\n]*+([^\n#]{1,200}?)[ \t;]*+(?=#|$)", re.M)


class _NotAlgebra(Exception):
    pass


def multiplies_truths(text: str, vocabulary: Vocabulary) -> bool:
    products = (product.groups() for product in _PRODUCT.finditer(text, 0, _LONGEST))
    return any(all(name in vocabulary.builder.index and vocabulary.is_truth(name) for name in two) for two in products)


def with_algebra(error: InputError, text: str, at: int, read: Callable[[str], object]) -> InputError:
    """`error`, which is about the line at `at`, with the offer of Boolean algebra if the text can then be `read`."""
    edits = _edits(text) if len(text) <= _LONGEST else []
    own = next((edit for edit in edits if "\n" not in text[min(at, edit.start) : max(at, edit.start)]), None)
    if not own:
        return error
    try:
        read(edited(text, edits))
    except InputError:
        return error
    others = f", here and likewise in {plural(len(edits) - 1, 'other line')}" * (len(edits) > 1)
    fixes = [Fix(f"For Boolean algebra{others}", own.text, tuple(edits))]
    fixes += [one for one in getattr(error, "fixes", ()) if one.label == COUNTING]
    return fixable(error, fixes, f'A "+" could mean "or", and a prime or a bar "not". {advice(fixes)}')


def _edits(text: str) -> list[Edit]:
    """For every line that can be algebra, since "+" must mean the same in all."""
    names: set[str] = set()
    edits = []
    for line in _LINE.finditer(text):
        formula = line[1]
        if "," in formula or not any(sign in formula for sign in (*_PRIMES, *_TIMES, "+", "=")):
            names.update(re.findall(WORD, formula))
            continue
        with suppress(_NotAlgebra):
            edits.append(Edit(*line.span(1), in_words(formula, names)))
    return edits


def in_words(formula: str, names: Collection[str]) -> str:
    """The formula, with "and", "or" and "not".

    >>> in_words("AB + A'C = 1", "ABC"), in_words("C = (A + B)'", "ABC")
    ('(A and B) or (not A and C)', 'C <-> not (A or B)')
    """
    if sum(map(formula.count, (*CLOSER, *_NOTS))) > _DEEPEST:
        raise _NotAlgebra
    pattern = "|".join(map(re.escape, sorted({*_SIGNS, *names}, key=len, reverse=True)))
    rest = re.findall(rf"{pattern}|\S", formula.replace("==", "="))[::-1]

    def skip(*signs: str) -> str:
        return rest.pop() if rest and rest[-1] in signs else ""

    def either() -> str:
        terms = [both()]
        sign = "⊕" if rest[-1:] == ["⊕"] else "+"  # a mixture has no agreed order
        while skip(sign):
            terms.append(both())
        return _joined(terms, "or" if sign == "+" else "xor")

    def both() -> str:
        factors = [factor()]
        while skip(*_TIMES) or (rest and (rest[-1] in names or rest[-1] in (*_NOTS, *CLOSER))):
            factors.append(factor())
        return _joined(factors, "and")

    def factor() -> str:
        if skip(*_NOTS):
            return f"not {factor()}"
        if opener := skip(*CLOSER):
            found = either()
            if not skip(CLOSER[opener]):
                raise _NotAlgebra
        elif not (found := skip(*names) or {"0": "false", "1": "true"}.get(skip("0", "1"), "")):
            raise _NotAlgebra
        while skip(*_PRIMES):
            found = f"not {found}"
        return found

    left, right = either(), either() if skip("=") else "true"
    if rest:
        raise _NotAlgebra
    if right == "true":
        return left[1:-1] if left.startswith("(") else left
    return f"not {left}" if right == "false" else f"{left} <-> {right}"


def _joined(parts: list[str], word: str) -> str:
    return parts[0] if len(parts) == 1 else f"({f' {word} '.join(parts)})"
