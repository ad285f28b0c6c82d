"""Questions about a document, and changes to it, that need to look inside expressions."""

from copy import deepcopy

from engine.errors import InputError
from engine.formats.builder import checked_text
from engine.formats.expressions import lone_expression, names_in
from engine.formats.json_reader import Document
from engine.formats.messages import shown
from engine.formats.tokens import spell_name, spell_value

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
