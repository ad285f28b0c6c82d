"""Every way to write each word and symbol of the text form."""

import re

# A constraint that keeps to these is saved as it was typed.
_PLAIN = {
    "or": "or ∨ | || \\/",
    "and": "and ∧ & && /\\",
    "xor": "xor ⊕ ⊻",
    "not": "not",
    "!": "! ~ ¬",
    "->": "implies -> => --> ==> → ⇒ ⟹",
    "<->": "iff <-> <=> ↔ ⇔ ⟺",
    "==": "== =",
    "!=": "!= ≠ <> /= ~=",
    "<=": "<= ≤ ⩽",
    ">=": ">= ≥ ⩾",
    "in": "in ∈",
    "-": "- − –",
    "*": "* × · ⋅",
    "mod": "mod %",
    "div": "div //",
    "..": ".. ... …",
    "end": ";",
    "true": "true ⊤",
    "false": "false ⊥",
    **{symbol: symbol for symbol in ("<", ">", "+", "**", "/", "^", "∉", ",", ":", *"(){}[]")},
}
_BORROWED = {
    "or": r"⋁ \lor \vee ∣ \vert \lvert \rvert",
    "and": r"⋀ \land \wedge",
    "xor": r"\oplus \veebar",
    "nand": r"↑ ⊼ \uparrow",
    "nor": r"↓ ⊽ \downarrow",
    "!": r"∼ ￢ \neg \lnot \sim",
    "bar": r"\overline \bar",
    "->": r"⟶ ⊃ \to \rightarrow \Rightarrow \longrightarrow \Longrightarrow \implies \supset",
    "<-": r"← ⇐ ⟵ ⟸ \gets \leftarrow \Leftarrow \impliedby",
    "<->": r"<==> <--> ⟷ \iff \leftrightarrow \Leftrightarrow \longleftrightarrow \Longleftrightarrow",
    "≡": r"≡ \equiv",
    "≢": r"≢ \not\equiv",
    "==": "=== =:=",
    "!=": r"!== =/= =\= \= \== \ne \neq \not=",
    "<": r"\lt",
    ">": r"\gt",
    "<=": r"=< ≦ \le \leq \leqslant",
    ">=": r"≧ \ge \geq \geqslant",
    "in": r"∊ \in",
    "∉": r"\notin \not\in",
    "*": r"∗ \cdot \times \ast",
    "mod": r"\bmod \mod",
    "pmod": r"\pmod",
    "divides": r"\mid",
    "∤": r"∤ \nmid",
    "..": r".... ⋯ \dots \ldots \cdots \dotsc \dotsb",
    "true": r"\top",
    "false": r"\bot",
    "(": r"⟨ \langle",
    ")": r"⟩ \rangle",
    "{": r"\{ \lbrace",
    "}": r"\} \rbrace",
}
KIND = {
    spelling: kind for table in (_PLAIN, _BORROWED) for kind, listed in table.items() for spelling in listed.split()
}
BORROWED = frozenset(spelling for listed in _BORROWED.values() for spelling in listed.split())
# These are operators only where no variable or value has the name.
CONTEXTUAL_WORDS = {
    spelling: kind
    for word, kind in {
        **{word: word for word in ("if", "then", "else", "only", "nand", "nor")},
        **{"v": "or", "xnor": "<->", "notin": "∉"},
    }.items()
    for spelling in (word, word.upper(), word.capitalize())
}

# Accents and the vowel signs of Indic and South-East Asian scripts are not in \w.
WORD = r"[^\W\d][\w\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0eff]*+"
QUOTED = r"`(?:[^`\\\n]|\\.)*+`"
STRING = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|“[^”\n]*+”|‘[^’\n]*+’"""

BOOLEAN_WORDS = ("bool", "bools", "boolean", "booleans")
BOOLEAN_HEADINGS = (*BOOLEAN_WORDS, "propositions", "atoms")
VARIABLE_WORDS = ("var", "vars", "variable", "variables", "let")
DOMAIN_WORDS = ("domain", "domains", "dom", "values")
CONSTRAINT_WORDS = ("constraint", "constraints", "clauses", "premises", "rules")
# These are no keywords. They count only where a text would otherwise be refused.
TRUTH_TYPES = ("binary", "bit", "bits", "logical", "prop", "props", "propositional", "𝔹")
_HEADINGS_BY_KIND = {
    "bool": (*BOOLEAN_HEADINGS, *TRUTH_TYPES),
    "variables": (
        *VARIABLE_WORDS,
        *("symbols", "letters", "inputs", "outputs", "unknowns"),
        *("variablen", "variabili", "variáveis", "переменные", "变量", "変数"),
    ),
    "domain": (
        *DOMAIN_WORDS,
        *("domaine", "domaines", "dominio", "dominios", "domínio", "domínios", "wertebereich", "домен", "值域"),
    ),
    "constraints": (
        *CONSTRAINT_WORDS,
        *("contraintes", "restricciones", "restrições", "vincoli", "bedingungen", "ограничения", "约束", "制約"),
    ),
}
PARAMETER_WORDS = ("parameters", "parameter")
HEADING_WORDS = ("name", "title", "description")
TABLE_WORDS = {"forbid": True, "forbidden": True, "allow": False, "allowed": False}
# As a constraint's name, this reads as if what follows were ruled out.
NEGATING_LABEL = re.compile(
    "(?:forbid(?:den)?|never|bad|nogood|avoid|no|excluded?|prohibited|disallow(?:ed)?"
    "|illegal|impossible|banned|invalid)(?:_?(?:event|case|row))?_?[0-9]*",
    re.IGNORECASE,
)
KEYWORDS = {*KIND, *BOOLEAN_WORDS, *VARIABLE_WORDS, *PARAMETER_WORDS, *HEADING_WORDS, *TABLE_WORDS}

FUNCTIONS = (
    *("not_all_equal", "all_different", "all_equal", "sum", "min", "max", "abs", "gcd", "lcm"),
    *("exactly_one", "at_most_one", "at_least_one"),
)
_FUNCTION_SPELLINGS = {
    **{name.replace("_", ""): name for name in FUNCTIONS},
    **dict.fromkeys(("alldiff", "alldif", "distinct", "alldistinct"), "all_different"),
    "nae": "not_all_equal",
}


def heading_kind(label: str) -> str:
    """What a label announces, or nothing.

    >>> heading_kind("Boolean variables"), heading_kind("Dominio"), heading_kind("c1")
    ('bool', 'domain', '')
    """
    words = set(label.lower().split())
    return next((kind for kind, known in _HEADINGS_BY_KIND.items() if not words.isdisjoint(known)), "")


def function_called(word: str) -> str | None:
    return _FUNCTION_SPELLINGS.get(word.lower().replace("_", ""))
