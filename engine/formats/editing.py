"""Changes to a document. Each returns a new document, and leaves the checking of it to `from_document`."""

from collections.abc import Sequence
from copy import deepcopy

from engine.errors import InputError
from engine.formats.builder import checked_text
from engine.formats.language.expressions import lone_expression, names_in
from engine.formats.language.tokens import spell_name, spell_value
from engine.formats.messages import shown
from engine.formats.readers.json_reader import Document
from engine.formats.settings import parse_fraction
from engine.formats.writers.json_writer import without_default_names
from engine.model.instance import Value

_VARIABLE_LISTS = ("scope", "not_all_equal", "xor")


def constraint_variables(document: Document, constraint: Document) -> list[str]:
    """The variables that one entry of the document's constraints uses, in the order of their first use."""
    if "expression" not in constraint:
        return list(dict.fromkeys(name for key in _VARIABLE_LISTS for name in constraint.get(key, ())))
    declared = {variable["name"] for variable in document["variables"]}
    _, tokens = lone_expression(constraint["expression"])
    return list(dict.fromkeys(token.text for token in names_in(tokens) if token.text in declared))


def rename_variable(document: Document, old: str, new: str) -> Document:
    """A copy of `document` in which the variable `old` is called `new`, in every constraint too.

    >>> before = {"variables": [{"name": "a", "domain": [0, 1]}], "constraints": [{"expression": "not a"}]}
    >>> rename_variable(before, "a", "it rains")["constraints"]
    [{'expression': 'not `it rains`'}]
    """
    declared = [variable["name"] for variable in document["variables"]]
    if old not in declared:
        raise InputError(f"There is no variable {shown(old)}.")
    if not checked_text(new, "a variable's name").strip():
        raise InputError("A variable needs a name.")
    if new != old and new in declared:
        raise InputError(f"There is already a variable {shown(new)}.", hint="Choose another name.")
    renamed = deepcopy(document)
    renamed["variables"][declared.index(old)]["name"] = new
    for constraint in renamed.get("constraints") or ():
        for key in _VARIABLE_LISTS:
            if key in constraint:
                constraint[key] = [new if name == old else name for name in constraint[key]]
        if "expression" in constraint and new != old:
            constraint["expression"] = _renamed(constraint["expression"], old, new)
    return renamed


def put_variable(document: Document, at: int, name: str, domain: Sequence[Value]) -> Document:
    """Replace the variable at a position, or add one at the end.

    Tables lose the rows with a value that has gone, and η goes back to its default if it is too large for the domain.
    """
    parameters = dict(document.get("parameters", {}))
    if parse_fraction(parameters.get("eta", 0), "eta") * len(domain) >= 1:
        del parameters["eta"]
        document = {**document, "parameters": parameters}
    if at == len(document["variables"]):
        return {**document, "variables": [*document["variables"], {"name": name, "domain": list(domain)}]}
    changed, values = rename_variable(document, document["variables"][at]["name"], name), set(domain)
    changed["variables"][at]["domain"] = list(domain)
    for entry in changed["constraints"]:
        if name in entry.get("scope", ()):
            kind, column = "forbidden" if "forbidden" in entry else "allowed", entry["scope"].index(name)
            entry[kind] = [row for row in entry[kind] if row[column] in values]
    return changed


def move_variable(document: Document, at: int, to: int) -> Document:
    variables = list(document["variables"])
    variables.insert(to, variables.pop(at))
    return {**document, "variables": variables}


def remove_variable(document: Document, at: int) -> Document:
    """The constraints on the variable go with it."""
    variables = list(document["variables"])
    gone = variables.pop(at)
    alone = {"variables": [gone]}
    entries = without_default_names(document)["constraints"]
    kept = [entry for entry in entries if gone["name"] not in constraint_variables(alone, entry)]
    return {**document, "variables": variables, "constraints": kept}


def put_constraint(document: Document, at: int, entry: Document | None) -> Document:
    """Replace the constraint at a position, add one at the end, or with None remove it. Default names close up."""
    entries = without_default_names(document)["constraints"]
    entries[at : at + 1] = [] if entry is None else [entry]
    return {**document, "constraints": entries}


def _renamed(expression: str, old: str, new: str) -> str:
    pieces, copied = [], 0
    for token in names_in(lone_expression(expression)[1]):
        if token.text in (old, new):
            # A bare value that is spelt like the new name would turn into the variable, so it gets quotes.
            word = spell_name(new) if token.text == old else spell_value(new)
            # Backticks need no space around them, but a bare word does.
            before = " " if expression[token.start - 1 : token.start].isalnum() else ""
            after = " " if expression[token.stop : token.stop + 1].isalnum() else ""
            pieces += [expression[copied : token.start], before, word, after]
            copied = token.stop
    return "".join(pieces) + expression[copied:]
