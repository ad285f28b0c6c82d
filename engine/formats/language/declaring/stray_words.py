"""Names in declarations that were probably not meant as variables. Each would multiply the count in silence."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Container, Iterator, Sequence
from itertools import groupby, islice, pairwise

from engine.formats.language.declaring.declarations import Declaration
from engine.formats.language.doubts import Doubt, Edit, Fix, doubt, fix, quoted
from engine.formats.language.names import numbered, unsubscripted
from engine.formats.language.spellings import BOOLEAN_WORDS, DOMAIN_WORDS, VARIABLE_WORDS, function_called
from engine.formats.language.tokens import Token, keyword
from engine.formats.messages import is_slip, shown

_TYPES = ("int", "ints", "integer", "integers", "nat", "natural", "enum", "binary", "propositional", *BOOLEAN_WORDS)
_LINKS = "for all forall each every both are is be take takes taking has have lie lies ranges ranging over from of the"
_FILLERS = {*_TYPES, *VARIABLE_WORDS, *DOMAIN_WORDS, *_LINKS.split(), "with", "where", "declare", "define", "given"}
_FILLERS_AFTER_BOOL = (*VARIABLE_WORDS, "are", "the")
_WEAK_FILLERS = ("value", "range", "set", "type", "can", "must", "may", "number", "numbers", "an")
_ARRAY_SIZE = re.compile(r"([^[]+)\[([2-9]|[1-9][0-9]+)\]")
_WITH_INDEX = re.compile(r"[^\W\d_]_(?:i|\{i\}|ij|\{i,?j\})")
_MOST_WORDS, _MOST_COMPARED = 9, 200
_HEADINGS = (
    "formula",
    "formulas",
    "expression",
    "problem",
    "logic",
    "algebra",
    "constraints",
    "clauses",
    "example",
    "etc",
)
# Cyrillic and Greek letters that no one can tell from Latin ones.
_LOOK_ALIKE = str.maketrans("аеорсухАВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "aeopcyxABEKMHOPCTXABEZHIKMNOPTYXo")
_SET_PAIRS = ({"X", "D"}, {"V", "D"}, {"V", "E"})
_SET_NAMES = (*DOMAIN_WORDS, *VARIABLE_WORDS, "colors", "colours", "digits", "range")


def drop_fillers(text: str, declaration: Declaration, used: Container[str]) -> Iterator[Doubt]:
    """Leave out words such as "int" and "for all", where no comma sets them off and no constraint uses them."""
    if not declaration.spaced:
        return
    names, fillers = declaration.names, _FILLERS_AFTER_BOOL if declaration.heading in BOOLEAN_WORDS else _FILLERS
    loose = [token for token in names if token.start in declaration.spaced and token.text not in used]
    # A short word in capitals, such as BE, is a name.
    dropped = {
        token for token in loose if keyword(token) in fillers and (len(token.text) > 2 or not token.text.isupper())
    }
    if dropped and fillers is _FILLERS:
        dropped |= {token for token in loose if keyword(token) in _WEAK_FILLERS}
    if not dropped or len(dropped) == len(names):
        return
    # With no "in", as in `x ranges over {1, 2}`, the words could never be variables.
    joint = declaration.opening and text[names[-1].stop : declaration.opening.start].strip()
    if joint or declaration.heading in BOOLEAN_WORDS:
        words = sorted(dropped, key=lambda token: token.start)
        cause = f"{quoted(' '.join(token.text for token in words))} is read as wording, and declares no variable."
        fixes = (
            without(text, declaration, words, "To keep that"),
            _as_names(text, declaration, words, "For a variable"),
        )
        repeated = len({token.text for token in words}) < len(words)
        yield doubt("wording", words[0].start, cause, *fixes[: 2 - repeated])
    declaration.names = [token for token in names if token not in dropped]


def reads_as_wording(name: str) -> bool:
    """Whether a variable of this name, if no constraint uses it, is more likely a word of a sentence or an index."""
    word = name.lower()
    listed = word in _FILLERS or word in _HEADINGS or function_called(word) is not None
    return (listed and (len(name) > 2 or name.islower())) or bool(_WITH_INDEX.fullmatch(name))


def unused_name_doubts(text: str, declarations: Sequence[Declaration], used: Collection[str]) -> Iterator[Doubt]:
    """`declarations` are those that give variables, and `used` holds the variables that are in a constraint."""
    unused = _Unused(text, declarations, used)
    with_commas = used and not any(one.spaced and one.names[-1].text in used for one in declarations)
    for declaration in declarations:
        idle = [token for token in declaration.names if token.text not in used]
        if not idle:
            continue
        yield from _grid_doubts(text, declaration, used)
        words = [token for token in idle if token.kind == "word" and text.startswith(token.text, token.start)]
        if len(declaration.names) > 1:
            found_here = list(_wording_doubts(text, declaration, words, used))
            # Where other names have commas, "New South Wales in …" is one name.
            if not found_here and with_commas and len(words) == len(declaration.names):
                found_here += _phrase_doubts(text, declaration)
            yield from found_here
        elif words and (found := unused.doubt(declaration)):
            yield found


class _Unused:
    """Judges a declaration of one variable that no constraint uses."""

    def __init__(self, text: str, declarations: Sequence[Declaration], used: Container[str]) -> None:
        self._text, self._first = text, declarations[0] if declarations else None
        self._names = {token.text for one in declarations for token in one.names}
        self._by_look = {_look(name): name for name in sorted(self._names) if name in used}
        self._listed = {token.text for one in declarations if one.values is None for token in one.names}
        self._stems = Counter(name.partition("[")[0] for name in self._names)
        self._numbered = {parts[0].rstrip("_[{") for parts in map(numbered, self._names) if parts}
        self._joints = {one.joint for one in declarations if any(token.text in used for token in one.names)}

    def doubt(self, declaration: Declaration) -> Doubt | None:
        text, (token,), span = self._text, declaration.names, (declaration.start, declaration.stop)
        name = token.text
        keep = fix("To keep that", text, *span, [Edit(token.start, token.stop, f"`{name}`")])
        delete = Fix("If it is neither", "", (Edit(*span),))
        cause = f"{shown(name)} is read as a variable, which no constraint uses."
        if self._lists_variables(declaration):
            cause += " Its values are only words. Write a constraint like a or b, a != b or all_different(a, b, c)."
            return doubt("listing", token.start, cause, keep, delete._replace(label="If it is no variable"))
        if self._is_like_a_set(declaration):
            cause += f' To name a domain, declare variables in it, like "x in {name}".'
            return doubt("domain", token.start, cause, keep, delete)
        if twin := self._twin(name):
            cause = f"{shown(name)} is read as a new variable, not as {shown(twin)}, and no constraint uses it."
            return doubt(
                "twin", token.start, f'{cause} To restrict {twin}, write it like "({twin} in {{1, 2}})".', keep
            )
        if (array := _ARRAY_SIZE.fullmatch(name)) and self._stems[array[1]] == 1:
            whole = fix(
                f"For {array[2]} of them", text, *span, [Edit(token.start, token.stop, f"{array[1]}[1..{array[2]}]")]
            )
            return doubt("array", token.start, f"{shown(name)} is read as one variable.", keep, whole)
        if self._is_index(name):
            cause += ' There are no indexes: declare a family like "x1..x9 in {0, 1}".'
        elif not self._joints or not (reads_as_wording(name) or (len(name) > 1 and set(name) <= self._names)):
            return None
        return doubt("stray", token.start, cause, keep, delete._replace(label="If it is no variable"))

    def _lists_variables(self, declaration: Declaration) -> bool:
        """C1 = {a, b} is a clause or an edge, and a: {b, c} a vertex's neighbours."""
        values = [value for piece in declaration.values or () for value in piece[:_MOST_WORDS]]
        return (
            declaration.joint != "in"
            and bool(values)
            and all(value in self._names and value != declaration.names[0].text for value in values)
        )

    def _is_like_a_set(self, declaration: Declaration) -> bool:
        token, joints = declaration.names[0], self._joints
        name, wordlike = token.text, _is_wordlike(token.text)
        if declaration.heading not in ("", "let", *DOMAIN_WORDS) or name in self._listed:
            return False
        if keyword(token) in DOMAIN_WORDS[:3] or (name == "D" and joints and "C" not in self._names):
            return True
        alike = keyword(token) in _SET_NAMES or (self._names in _SET_PAIRS and name in "DE")
        alike |= bool(self._listed) and name not in self._listed
        if joints:
            alike |= declaration.joint not in joints or (wordlike and name.endswith("s"))
            alike |= declaration is self._first and (wordlike or name in "DSU")
        return alike and declaration.joint in (":", "==")

    def _twin(self, name: str) -> str | None:
        look = _look(name)
        slips = (other for key, other in islice(self._by_look.items(), _MOST_COMPARED) if is_slip(key, look))
        return self._by_look.get(look) or (next(slips, None) if name.isalpha() else None)

    def _is_index(self, name: str) -> bool:
        """x_i, and also i and xi beside x1 and x2."""
        if name in ("i", "j"):
            return bool(self._numbered) and not {"h", "k"} & self._names
        return bool(_WITH_INDEX.fullmatch(name)) or (name[-1] in "ij" and name[:-1] in self._numbered)


def _wording_doubts(text: str, declaration: Declaration, unused: list[Token], used: Collection[str]) -> Iterator[Doubt]:
    """Any other word that stands out from the names around it, such as "colour" in `colour a, b in …`."""
    names = declaration.names
    pairs = (pair for pair in pairwise(names) if pair[0].start in declaration.spaced)
    side_by_side = {token for one, other in pairs if text[one.stop : other.start].isspace() for token in (one, other)}
    loose = [token for token in unused if token in side_by_side]
    if len(loose) > _MOST_WORDS:
        return
    words = [token for token in loose if _is_wordlike(token.text)]
    others = [token.text for token in names if token not in words]
    styles = {_style(token.text) for token in names if token.text in used}
    at_an_end = len(words) == 1 and words[0] in (names[0], names[-1]) and all(name in used for name in others)
    if declaration.has_commas:
        words = loose if styles else words[: max(len(words) - (not others), 1)]
    elif not (others and not any(map(_is_wordlike, others))) and not (at_an_end and declaration.joint != "bool"):
        words = []
    if not words and styles and declaration.joint != "bool":
        words = [token for token in loose if _style(token.text) not in styles]
    # "x, y, both in 1..3", "bool p v q", and a title such as "Map colouring in {r, g, b}"
    worded = [token for token in unused[:_MOST_WORDS] if used and reads_as_wording(token.text)]
    words = (
        words
        or worded
        or [token for token in loose if token.text == "v" and token in names[1:-1] and "u" not in others]
    )
    if words == worded != [] and len(unused) == len(names) == len(loose):
        words = loose
    elif not words and used and len(loose) == len(names) and all(_is_wordlike(token.text) for token in names):
        words = loose if text[declaration.start].isupper() and not names[-1].text[0].isupper() else []
    if not words:
        return
    after = dict(pairwise(names))
    words = [token for token in unused if token in words or (keyword(token) == "a" and after.get(token) in words)]
    what = "variables" if len(words) > 1 else "a variable"
    cause = f"{quoted(' '.join(token.text for token in words))} is read as {what}, which no constraint uses."
    fixes = _as_names(text, declaration, words, "To keep that"), without(text, declaration, words, "If it is wording")
    yield doubt("stray", words[0].start, cause, *fixes)


def _phrase_doubts(text: str, declaration: Declaration) -> Iterator[Doubt]:
    names = declaration.names
    if declaration.has_commas or declaration.joint == "bool" or not all(_is_wordlike(token.text) for token in names):
        return
    phrase = Edit(names[0].start, names[-1].stop, f"`{' '.join(token.text for token in names)}`")
    one_name = fix("For one name", text, declaration.start, declaration.stop, [phrase])
    cause = f"{quoted(phrase.text[1:-1])} is read as {len(names)} variables, which no constraint uses."
    yield doubt("phrase", phrase.start, cause, _as_names(text, declaration, names, "To keep that"), one_name)


def _grid_doubts(text: str, declaration: Declaration, used: Container[str]) -> Iterator[Doubt]:
    """x11..x33 is 23 variables, where a grid of 9 may be meant."""
    for (start, stop), tokens in groupby(declaration.names, key=lambda token: (token.start, token.stop)):
        names = [token.text for token in tokens]
        first, last = numbered(names[0]), numbered(names[-1])
        if not first or not last or not (first[1] == 11 and 22 <= last[1] <= 99 and last[1] % 10 > 1):
            continue
        grid = [name for number, name in enumerate(names, 11) if 1 <= number % 10 <= last[1] % 10]
        if not any(name in used for name in set(names) - set(grid)):
            readings = {"To keep that": f"{names[0]}, {names[1]}..{names[-1]}", "For a grid": ", ".join(grid)}
            fixes = (Fix(label, new, (Edit(start, stop, new),)) for label, new in readings.items())
            cause = f"{quoted(text[start:stop])} is read as {len(names)} variables, numbered one by one."
            yield doubt("grid", start, cause, *fixes)


def _is_wordlike(name: str) -> bool:
    return name.isalpha() and name[1:].islower() and (len(name) > 2 or name in ("is", "of", "to", "as", "an", "be"))


def _style(name: str) -> tuple[bool, ...]:
    return name.islower(), name.isupper(), name.isalpha(), len(name) == 1 and name.islower()


def _look(name: str) -> str:
    return unsubscripted(unicodedata.normalize("NFKC", name)).translate(_LOOK_ALIKE).casefold()


def without(text: str, declaration: Declaration, words: list[Token], label: str) -> Fix:
    """The fix that takes these names out of the declaration, with their commas."""
    span = declaration.start, declaration.stop
    kept = [token for token in declaration.names if token not in words]
    if not kept:
        return Fix(label, "", (Edit(*span),))
    # A name goes with what separates it from the next, or from the one before if none that stays comes after it.
    names, gone = declaration.names, set(words)
    edits = [
        Edit(one.start, other.start) for one, other in pairwise(names) if one in gone and one.start < kept[-1].start
    ]
    if names[-1] in gone:
        edits.append(Edit(kept[-1].stop, names[-1].stop))
    return fix(label, text, *span, edits)


def _as_names(text: str, declaration: Declaration, words: list[Token], label: str) -> Fix:
    edits = (Edit(token.start, token.stop, f"`{token.text}`") for token in words)
    return fix(label, text, declaration.start, declaration.stop, edits)
