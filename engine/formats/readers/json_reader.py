"""From the `lllab/1` JSON value, a document, to an instance."""

from collections.abc import Iterator, Sequence
from typing import Any

from engine.errors import InputError
from engine.formats.builder import Builder
from engine.formats.language.expressions import Expressions, lone_expression
from engine.formats.limits import MAX_CONSTRAINTS, MAX_VARIABLES, check_limit
from engine.formats.messages import did_you_mean, shown
from engine.model.instance import Instance

Document = dict[str, Any]
FORMAT = "lllab/1"
_KINDS = ("forbidden", "allowed", "not_all_equal", "xor", "expression")
_COMPANIONS = {"forbidden": ("scope",), "allowed": ("scope",), "xor": ("odd",)}


class DocumentError(InputError):
    """The error `inner`, found at a `place` of a document."""

    def __init__(self, place: str, inner: InputError) -> None:
        self.place, self.inner = place, inner
        # A line and column can only be those inside an expression, not the file's.
        inside = f", line {inner.line}" if inner.line not in (None, 1) else ""
        inside += f", column {inner.column}" if inner.column else ""
        super().__init__(f"In {place}{inside}: {inner.cause}", hint=inner.hint)


def from_document(document: object) -> Instance:
    """The instance that a document describes. An error names its place, such as `constraints[2].scope`.

    >>> from_document({"variables": [{"name": "a", "domain": [0, 1, 2]}]}).sizes
    (3,)
    """
    reader = _Reader()
    try:
        return reader.read(document)
    except InputError as error:
        if not reader.place:
            raise
        raise DocumentError(reader.place, error) from None


def _listed(value: object) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"Expected a list in [ ], but found {shown(value)}.")
    return value


def _object(value: object) -> Document:
    if not isinstance(value, dict):
        raise InputError(f"Expected an object in {{ }}, but found {shown(value)}.")
    return value


class _Reader:
    def __init__(self) -> None:
        self.builder = Builder()
        self.expressions = Expressions(self.builder)
        self.place = ""

    def read(self, value: object) -> Instance:
        document = _object(value)
        if document.get("format", FORMAT) != FORMAT:
            raise InputError(f'The format is {shown(document["format"])}, but only "{FORMAT}" can be read.')
        self._check_keys(document, ("format", "name", "description", "variables", "constraints", "parameters"))
        if "variables" not in document:
            raise InputError('This JSON is not an instance: it has no "variables".')
        self.builder.set_name(self._optional(document, "name", ""))
        self.builder.set_description(self._optional(document, "description", ""))
        for place, entry in self._entries(document, "variables", MAX_VARIABLES):
            self._variable(place, entry)
        for place, entry in self._entries(document, "constraints", MAX_CONSTRAINTS):
            self._constraint(place, entry)
        for key, setting in _object(self._optional(document, "parameters", {})).items():
            self.builder.set_parameter(key, setting)
        return self.builder.finish()

    def _optional(self, document: Document, key: str, default: object) -> object:
        self.place = key
        return default if document.get(key) is None else document[key]

    def _entries(self, document: Document, key: str, limit: int) -> Iterator[tuple[str, Document]]:
        entries = _listed(self._optional(document, key, []))
        check_limit(len(entries), limit, key)
        for at, entry in enumerate(entries):
            self.place = f"{key}[{at}]"
            yield self.place, _object(entry)

    def _check_keys(self, entry: Document, known: tuple[str, ...]) -> None:
        """A likely misspelling is refused, since ignoring it would change the instance."""
        for key in entry:
            if key not in known and self.builder.can_warn:
                if hint := did_you_mean(key, (other for other in known if other not in entry), cutoff=0.75):
                    raise InputError(f"The key {shown(key)} is unknown.", hint=hint)
                self.builder.warn(f"The key {shown(key)}{self.place and ' in '}{self.place} is ignored.")

    def _required_list(self, place: str, entry: Document, key: str) -> Sequence[Any]:
        if key not in entry:
            raise InputError(f'"{key}" is missing.')
        self.place = f"{place}.{key}"
        return _listed(entry[key])

    def _variable(self, place: str, entry: Document) -> None:
        self._check_keys(entry, ("name", "domain"))
        domain = self.builder.domain(self._required_list(place, entry, "domain"))
        self.place = f"{place}.name"
        self.builder.add_variable(entry.get("name", ""), domain)

    def _constraint(self, place: str, entry: Document) -> None:
        builder, name = self.builder, entry.get("name")
        kinds = [kind for kind in _KINDS if kind in entry]
        if len(kinds) != 1:
            hint = "" if kinds else next(filter(None, (did_you_mean(key, _KINDS) for key in list(entry)[:9])), "")
            raise InputError(f"A constraint needs exactly one of {', '.join(map(shown, _KINDS))}.", hint=hint)
        kind = kinds[0]
        self._check_keys(entry, ("name", kind, *_COMPANIONS.get(kind, ())))
        if kind == "expression":
            self._expression(place, name, entry[kind])
        elif kind in ("forbidden", "allowed"):
            scope = builder.table_scope(self._required_list(place, entry, "scope"))
            builder.add_table(name, scope, self._rows(place, entry, kind, scope), forbids=kind == "forbidden")
        else:
            variables = [builder.variable(other) for other in self._required_list(place, entry, kind)]
            self.place, odd = place, entry.get("odd", True)
            if kind == "not_all_equal":
                builder.add_not_all_equal(name, variables)
            elif isinstance(odd, bool):
                builder.add_xor(name, variables, odd)
            else:
                raise InputError(f'"odd" must be true or false, not {shown(odd)}.')

    def _rows(self, place: str, entry: Document, kind: str, scope: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        for at, row in enumerate(self._required_list(place, entry, kind)):
            self.place = f"{place}.{kind}[{at}]"
            yield self.builder.row(scope, _listed(row))
        self.place = place

    def _expression(self, place: str, name: object, text: object) -> None:
        self.place = f"{place}.expression"
        if not isinstance(text, str):
            raise InputError(f"An expression must be text in quotes, not {shown(text)}.")
        compiled = self.expressions.compile(*lone_expression(text))
        self.place = place
        self.builder.add(name, *compiled)
