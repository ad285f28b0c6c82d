"""The statements that declare variables or name a domain, as they are written."""

import re
from dataclasses import dataclass, field

from engine.budget import tick
from engine.errors import InputError
from engine.formats.language.declaring.values import EXAMPLE, DomainReader, Pieces
from engine.formats.language.doubts import Doubt, Edit, Fix, doubt, quoted
from engine.formats.language.names import array_names, name_range, name_step
from engine.formats.language.spellings import (
    BOOLEAN_HEADINGS,
    BOOLEAN_WORDS,
    CONTEXTUAL_WORDS,
    DOMAIN_WORDS,
    NEGATING_LABEL,
    TRUTH_TYPES,
    VARIABLE_WORDS,
    WORD,
    function_called,
    heading_kind,
)
from engine.formats.language.tokens import ITEM_LABEL, NAMES, NO_LOOPS, Token, Tokens, keyword, spell_name
from engine.formats.limits import MAX_VARIABLES, READING, check_limit

HEADINGS = (*BOOLEAN_HEADINGS, *VARIABLE_WORDS, *DOMAIN_WORDS)
_CONNECTIVES = ("or", "and", "xor", "->", "<->")
_BEFORE_A_DOMAIN = ("over", "from", "values", "domain", "of", "be", "is", "are")
_BOOLEAN_ENDINGS = (*BOOLEAN_HEADINGS, "binary", "propositional")
_LABEL = re.compile(rf"((?:{WORD} ){{0,2}}{WORD}) *+: *+(?!(?i:bool)\w*+ *+[,#;\n])(?={WORD}( *+,)?)")
_TWO_VALUES = re.compile(
    r"(?:[:=]|in\b|∈)? *+(?i:(T) *+/ *+F|true *+(?:/|or) *+false|0 *+(?:/|or) *+1)(?= *+(?:[#;\n]|\Z))"
)
_INDEX = re.compile(r"\(([0-9]{1,9})\)")
_MOST_LISTED = 100


@dataclass(eq=False)
class Declaration:
    """`names` and their domain: its `values`, or the name of one, or neither in a mere list of variables.

    `spaced` holds the places of the names that stand next to another with no comma between.
    """

    names: list[Token] = field(default_factory=list)
    spaced: set[int] = field(default_factory=set)
    has_commas: bool = False
    joint: str = ""
    values: Pieces | None = None
    named: Token | None = None
    opening: Token | None = None
    heading: str = ""
    start: int = 0
    stop: int = 0


@dataclass(eq=False)
class Declaring:
    """One statement. Unless it is `firm`, it is a constraint if its first name is declared elsewhere.

    If it is `labelled`, like "(1) x in 1..3", it is a constraint if any statement with no label declares anything.

    `rest` is the place of a constraint that follows on the line. `error` counts only if the statement does declare.
    """

    start: int
    declarations: list[Declaration] = field(default_factory=list)
    firm: bool = True
    labelled: bool = False
    rest: int | None = None
    error: InputError | None = None
    doubts: list[Doubt] = field(default_factory=list)
    constants_used: set[str] = field(default_factory=set)


def read_declaring(source: Tokens, constants: dict[str, int], heading: str = "") -> Declaring | None:
    """The statement, if it may declare. `heading` is one that stands alone on the line before.

    The cursor is left anywhere inside the statement.
    """
    reader = _Reader(source, constants, heading)
    try:
        return reader.statement if reader.read() else None
    except InputError as error:
        if reader.statement.firm:
            raise
        reader.statement.error = source.placed(error, source.current)
        return reader.statement if reader.statement.declarations else None


class _Reader:
    def __init__(self, source: Tokens, constants: dict[str, int], heading: str) -> None:
        self.source, self.constants, self.heading = source, constants, heading
        self.statement = Declaring(source.current.start)

    def read(self) -> bool:
        source, statement = self.source, self.statement
        if source.current.kind == "-" and source.text[source.current.stop : source.current.stop + 1] == " ":
            source.take()
            statement.firm = False
        elif item := ITEM_LABEL.match(source.text, source.current.start):
            source.seek(item.end())
            return source.current.kind in NAMES and self._labelled("")
        first = source.current
        if self.heading in DOMAIN_WORDS and (first.kind == "{" or (first.kind, source.peek().kind) == ("number", "..")):
            return self._domain(Declaration([first._replace(kind="word", text=self.heading)], joint=":"), True)
        if first.kind not in NAMES:
            return False
        if (label := _LABEL.match(source.text, first.start)) and label[1].lower() not in HEADINGS:
            kind = heading_kind(label[1])
            if kind in HEADINGS or (not kind and label[2] and not NEGATING_LABEL.fullmatch(label[1])):
                source.seek(label.end())
                return self._labelled(kind)
        word, after = keyword(source.take()), source.current
        if word in HEADINGS and after.kind in (":", "=="):
            source.take()
            if source.current.kind in NAMES and keyword(source.current) not in BOOLEAN_WORDS:
                self.heading, statement.firm = word, False
                return self._groups(certain=False) or self._bare_words(first, after)
        elif word in (*BOOLEAN_WORDS, *VARIABLE_WORDS) and after.kind in NAMES:
            self.heading = word
            return self._groups(certain=True)
        elif after.kind not in (*NAMES, ",", "..", "in", ":", "==", "and", "(") and not self.heading:
            return False
        source.seek(first.start)
        return self._groups(certain=False)

    def _labelled(self, kind: str) -> bool:
        """After "(1)" or "Boolean variables:", or after any label if a list of names follows."""
        statement = self.statement
        self.heading, statement.firm = kind, False
        statement.labelled = self.source.peek().kind != "("  # no constraint starts like D(x) = {…}
        found = self._groups(certain=False)
        statement.firm = False
        statement.labelled &= not (found and statement.declarations[0].has_commas)
        return found

    def _bare_words(self, heading: Token, joint: Token) -> bool:
        """Domain: red, green, blue"""
        self.source.seek(joint.stop)
        is_list = self.heading in DOMAIN_WORDS and self.source.peek().kind == ","
        return is_list and self._domain(Declaration([heading], joint=joint.kind), True, bare_words=True)

    def _groups(self, *, certain: bool) -> bool:
        source, statement = self.source, self.statement
        if not self._group(certain):
            return False
        while source.current.kind != "end":
            separator = source.take()
            if separator.kind == "and":
                statement.firm &= len(statement.declarations[0].names) > 1
            elif keyword(separator) == "such" and keyword(source.current) == "that":
                source.take()
            elif separator.kind != "," and keyword(separator) not in ("where", "with"):
                return self._trails_off(separator)
            following = source.current
            if following.kind not in NAMES or not self._group(certain=False, further=True):
                statement.rest = following.start
                return True
        return True

    def _trails_off(self, token: Token) -> bool:
        """Something follows the domain. `x in {1, 2} or y` and `if x in {1} then y` are constraints."""
        source, first = self.source, self.statement.declarations[0]
        if token.kind in ("div", "mod") and source.text[token.start] in "/%" and self.statement.firm:
            source.seek(source.line_end(token.start))
            return True
        if keyword(first.names[0]) in ("for", "forall", "exists", "each", "every") and len(first.names) > 1:
            raise source.error(first.names[0], "This looks like a loop or a quantifier.", NO_LOOPS)
        if first.joint == "in" and not first.has_commas and not first.heading:
            if token.kind in _CONNECTIVES or len(first.names) > 1:
                return False
            self.statement.firm = False
        raise source.unexpected(token, "the end of the line", EXAMPLE)

    def _group(self, certain: bool, *, further: bool = False) -> bool:
        """Read some names and their domain, or return False if this is something else."""
        source, statement = self.source, self.statement
        declaration = Declaration(heading=self.heading, start=source.current.start if further else statement.start)
        if not self._names(declaration):
            return False
        names, joint, names_end = declaration.names, source.current, source.taken_to
        # Commas and ranges of names occur only in declarations. Other words in a row may be a misspelt constraint.
        sure = certain or (declaration.has_commas and not further)
        last = keyword(names[-1]) if len(names) > 1 else ""
        if sure and (pair := _TWO_VALUES.match(source.text, joint.start)):
            source.seek(pair.end())
            declaration.values = [("T", "F") if pair[1] else (0, 1)]
            declaration.joint, declaration.stop = "bool", pair.end()
            statement.declarations.append(declaration)
            return True
        if joint.kind == "in" or (joint.kind in (":", "==") and self._domain_follows(joint, sure)):
            declaration.joint = source.take().kind
            source.skip(*["=="] * (joint.kind == ":"))
            return self._domain(declaration, sure or further)
        if last == "between" and joint.kind in ("number", "-"):
            declaration.opening, declaration.joint = names.pop(), "in"
            declaration.values, declaration.stop = DomainReader(source, self.constants).between(), source.taken_to
            statement.declarations.append(declaration)
            return True
        if last in _BEFORE_A_DOMAIN and joint.kind in ("{", "number"):
            declaration.joint = "in"
            return self._domain(declaration, True)
        if further or (joint.kind != "end" and joint.text not in ("//", "%")):
            if sure and self.heading:
                raise source.unexpected(joint, '"in" and a domain', EXAMPLE)
            return False
        if last == "variables" and len(names) > 2 and keyword(names[-2]) in _BOOLEAN_ENDINGS:
            last = keyword(names[-2])
            names.pop()
        if self.heading in BOOLEAN_HEADINGS or last in _BOOLEAN_ENDINGS or _is_type(declaration, names[-1]):
            declaration.values, declaration.joint = [(0, 1)], "bool"
            declaration.names = names if self.heading in BOOLEAN_HEADINGS else names[:-1]
        elif not self.heading and _is_type(declaration, names[0]):
            declaration.values, declaration.joint, declaration.names = [(0, 1)], "bool", names[1:]
        elif self.heading not in VARIABLE_WORDS:
            if sure and self.heading not in DOMAIN_WORDS and not declaration.spaced:
                raise source.unexpected(joint, '"in" and a domain', EXAMPLE)
            return False
        statement.firm = sure or (statement.firm and len(names) > 1)
        declaration.stop = names_end
        statement.declarations.append(declaration)
        return True

    def _domain_follows(self, joint: Token, sure: bool) -> bool:
        """Whether "x:" or "x =" goes on with a domain, and not with an expression."""
        source = self.source
        source.take()
        source.skip(*["=="] * (joint.kind == ":"))
        first = source.take()
        number = source.take() if first.kind == "-" else first
        after = source.take()
        follows = first.kind in ("{", "[") or after.kind == ".."
        follows |= joint.kind == ":" and keyword(first) in BOOLEAN_WORDS and after.kind in ("end", ",")
        if not follows:
            listed = (after.kind, source.current.kind) in ((",", "number"), (",", ".."), ("-", "number"))
            if listed and after.kind == "-":
                rising = number.text.isdigit() and (len(number.text), number.text) < (
                    len(last := source.take().text),
                    last,
                )
                listed = rising and source.current.kind in ("end", ",")
            follows = number.kind == "number" and (listed or keyword(after) == "to")
            follows |= (keyword(first), after.kind) == ("range", "(")
            follows |= sure and first.kind == "word" and after.kind == "end"
            self.statement.firm &= sure or not follows
        source.seek(joint.start)
        return follows

    def _domain(self, declaration: Declaration, sure: bool, *, bare_words: bool = False) -> bool:
        source, statement = self.source, self.statement
        opening = declaration.opening = source.current
        declaration.start = max(declaration.start, statement.start)
        statement.declarations.append(declaration)
        # "x in 1..y" and "C = {x < y}" start like declarations too.
        firm, statement.firm = statement.firm, statement.firm and (sure or len(declaration.names) > 1)
        reader = DomainReader(source, self.constants)
        alone = opening.kind == "word" and source.peek().kind in ("end", ",", "and", "word") and not bare_words
        if alone and keyword(opening) not in BOOLEAN_WORDS and keyword(source.peek()) != "to":
            declaration.named = source.take()
        else:
            declaration.values = reader.read(bare_words=bare_words)
            statement.firm |= firm and not reader.borrowed
        statement.doubts += reader.doubts
        statement.constants_used |= reader.constants_used
        declaration.stop = source.taken_to
        return True

    def _names(self, declaration: Declaration) -> bool:
        source, names = self.source, declaration.names
        while True:
            tick(READING)
            if source.current.kind not in NAMES:
                if declaration.has_commas and self.heading:
                    hint = "Put a keyword or an unusual name in `backticks`."
                    raise source.unexpected(source.current, "a variable's name", hint)
                return False
            token = source.take()
            if (index := _INDEX.match(source.text, token.stop)) and not function_called(token.text):  # f(1)
                source.seek(index.end())
                token = Token("quoted", f"{token.text}[{index[1]}]", token.start, index.end())
            elif source.current.kind == "(":
                return self._domain_of(declaration, token)
            names += self._spelt_out(declaration, token)
            comma = source.skip(",")
            while source.current.kind == "..":  # x1..x9, or x1, ..., x9
                self._range(declaration)
                comma = source.skip(",")
            check_limit(len(names), MAX_VARIABLES, "variables")
            if source.current.kind == "and" or (source.current.kind == "==" and self._another_follows()):
                source.take()
                self.statement.firm &= declaration.has_commas or comma or bool(self.heading)
                declaration.has_commas |= comma
            elif comma:
                declaration.has_commas = True
            elif source.current.kind in NAMES:
                declaration.spaced |= {names[-1].start, source.current.start}
            else:
                return True

    def _another_follows(self) -> bool:
        """As in "x = y = {1, 2}"."""
        source, joint = self.source, self.source.take()
        follows = source.current.kind in NAMES and source.peek().kind == "=="
        source.seek(joint.start)
        return follows

    def _domain_of(self, declaration: Declaration, token: Token) -> bool:
        """D(x), dom(x, y) and dom(x) = dom(y) name the variables whose domain follows."""
        source = self.source
        if keyword(token) not in ("d", *DOMAIN_WORDS):
            return False
        while source.skip("(", ",") and source.current.kind in NAMES:
            declaration.names.append(source.take())
        if not source.skip(")") or source.current.kind not in ("==", ":", "in"):
            return False
        if source.peek().text != token.text:
            return bool(declaration.names)
        source.take()
        source.take()
        return source.current.kind == "(" and self._domain_of(declaration, token)

    def _spelt_out(self, declaration: Declaration, token: Token) -> list[Token]:
        if token.kind == "quoted" or ".." not in token.text:
            return [token]
        declaration.has_commas = True
        return [token._replace(kind="quoted", text=name) for name in array_names(token.text)]

    def _range(self, declaration: Declaration) -> None:
        source, names = self.source, declaration.names
        dots, first = source.take(), names[-1]
        source.skip(",")
        last = source.expect(NAMES, "the last name of the range", "Write it like x1..x9.")
        try:
            listed = name_range(first.text, last.text)
        except InputError as error:
            raise source.placed(error, first) from None
        step = name_step(names[-2].text, first.text) if len(names) > 1 and names[-2].kind == "word" else 1
        if (
            step > 1
            and len(listed) > 2
            and (dots.text != ".." or dots.start > first.stop)
            and (len(listed) - 1) % step == 0
        ):
            self.statement.doubts.append(_step_doubt(source.text, listed, step, first.start, last.stop))
        declaration.has_commas = True
        # Names that a range gives count as quoted: they are never words of a sentence.
        names[-1:] = [Token("quoted", name, first.start, last.stop) for name in listed]


def _is_type(declaration: Declaration, token: Token) -> bool:
    """The "bit" of `bit a, b`, but not of the clause `bit v b`, or of the edge `bit b`."""
    names = declaration.names
    is_list = declaration.has_commas or (len(names) > 2 and not any(name.text in CONTEXTUAL_WORDS for name in names))
    return is_list and keyword(token) in TRUTH_TYPES and token.start in declaration.spaced


def _step_doubt(text: str, names: list[str], step: int, start: int, stop: int) -> Doubt:
    readings = {"To keep that": f"{spell_name(names[0])}..{spell_name(names[-1])}"}
    if len(names) <= step * _MOST_LISTED:
        readings[f"For steps of {step}"] = ", ".join(map(spell_name, names[::step]))
    fixes = (Fix(label, new, (Edit(start, stop, new),)) for label, new in readings.items())
    cause = f"The dots in {quoted(text[start:stop])} are read as steps of 1, whatever stands before them."
    return doubt("step", start, cause, *fixes)
