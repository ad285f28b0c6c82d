"""From all the declaring statements of a text to its variables. Which name is a variable depends on all of them."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence

from engine.errors import InputError
from engine.formats.language.declaring.declarations import Declaration, Declaring
from engine.formats.language.declaring.stray_words import drop_fillers
from engine.formats.language.declaring.values import EXAMPLE, endless
from engine.formats.language.doubts import Doubt, Edit, bracketing, doubt, fix, fixable, quoted
from engine.formats.language.names import unsubscripted
from engine.formats.language.spellings import DOMAIN_WORDS, TRUTH_TYPES, VARIABLE_WORDS, heading_kind
from engine.formats.language.tokens import Token, Tokens, keyword
from engine.formats.language.vocabulary import Vocabulary
from engine.formats.limits import MAX_DOMAIN, check_limit
from engine.formats.messages import did_you_mean, shown
from engine.formats.tables import Domain

_DOMAIN_OF = re.compile(r"(?:[Dd]om(?:ain)?_?|D_?|d_)\{?(.+?)\}?")
_RESIDUES = re.compile(r"[Zℤ]([1-9][0-9]{0,8})")
_OF_ALL = re.compile(r"D(?:_?\{?[ivx]\}?)?")


def declaring_ones(statements: Sequence[Declaring]) -> Iterator[Declaring]:
    """Those statements that do declare. The others are constraints."""
    firm = [one for statement in statements if statement.firm for one in statement.declarations]
    taken = {*_declared(firm), *_words(one for one in firm if not _listed(one))}
    only_labelled = all(statement.labelled for statement in statements)
    for statement in statements:
        if statement.firm:
            yield statement
        elif (only_labelled or not statement.labelled) and statement.declarations[0].names[0].text not in taken:
            taken.update(_declared(statement.declarations))
            yield statement


def _declared(declarations: Iterable[Declaration]) -> Iterator[str]:
    return (token.text for one in declarations if one.values is not None or one.named for token in one.names)


def _words(declarations: Iterable[Declaration]) -> Iterator[str]:
    """The values that are text."""
    pieces = (piece for one in declarations for piece in one.values or () if not isinstance(piece, range))
    return (value for piece in pieces for value in piece if isinstance(value, str))


def _is_equation(declaration: Declaration) -> bool:
    """One name, "=" or ":", and values: the way to name a set."""
    return len(declaration.names) == 1 and declaration.joint in (":", "==") and bool(declaration.values)


def _listed(declaration: Declaration) -> list[str]:
    """The names in `Variables = {a, b}`, if this could be such a line."""
    token = declaration.names[0]
    headed = keyword(token) in VARIABLE_WORDS or declaration.heading in ("vars", "variables")
    if not _is_equation(declaration) or not (headed or token.text in ("X", "V")):
        return []
    words = list(_words([declaration]))
    return words if len(words) == sum(map(len, declaration.values or ())) else []


class Variables:
    """Declares the variables. `mentioned` holds every name that stands in a constraint."""

    def __init__(self, source: Tokens, vocabulary: Vocabulary, mentioned: Container[str]) -> None:
        self._source, self._vocabulary, self._mentioned = source, vocabulary, mentioned
        self.doubts: list[Doubt] = []
        self.naming: dict[Declaration, Domain] = {}  # the declarations that give a domain, and no variable

    def declare(self, declarations: Sequence[Declaration], *, propositional: bool) -> None:
        """If the constraints are `propositional` and no domain is given, the variables that they use are bool."""
        for declaration in declarations:
            self.doubts += drop_fillers(self._source.text, declaration, self._mentioned)
        self._name_domains(declarations)
        self._find_lists(declarations)
        self._find_own_domains(declarations)
        if propositional and all(one.values is None for one in declarations):
            for one in declarations:
                one.values = [(0, 1)] if all(token.text in self._mentioned for token in one.names) else None
        lists = [one for one in declarations if one.values is None]
        listed = {token.text for one in lists for token in one.names}
        own = {token.text: one for one in declarations if one.values is not None for token in one.names}
        shared = self._shared_domains(lists, declarations, listed, needed=not listed <= own.keys())
        domains = {one: self._domain(one) for one in declarations if one.values is not None}
        for one in declarations:
            domain = domains.get(one) or shared.get(one)
            for token in () if one in self.naming else one.names:
                if one.values is None and token.text in own:
                    self._add(token, domains[own[token.text]], one)
                    self._check_within(own[token.text], domains[own[token.text]], domain)
                elif one.values is None or token.text not in listed or own[token.text] is not one:
                    self._add(token, domain, one)

    def _check_within(self, declaration: Declaration, own: Domain, shared: Domain | None) -> None:
        """After "Domain: 1..3", `x in {3, 4}` may be a constraint, which would leave only 3."""
        if shared and 0 < len(own.position.keys() & shared.position.keys()) < own.size and declaration.joint == "in":
            text, span = self._source.text, (declaration.start, declaration.stop)
            cause = f"{quoted(text[slice(*span)])} is read as a domain that replaces the shared one."
            fixes = [fix("To restrict the shared one", text, *span, bracketing(*span))] * (len(declaration.names) == 1)
            self.doubts.append(doubt("replaces", span[0], cause, *fixes))

    def _name_domains(self, declarations: Sequence[Declaration]) -> None:
        """`D = {…}` names a domain if some variable is declared `in D`."""
        sets = {one.names[0].text: one for one in declarations if _is_equation(one)}
        for declaration in declarations:
            token = declaration.named
            if token and token.text not in sets and (residues := _RESIDUES.fullmatch(unsubscripted(token.text))):
                declaration.values = [range(int(residues[1]))]
                self._vocabulary.moduli |= dict.fromkeys((name.text for name in declaration.names), int(residues[1]))
            elif token and token.text not in sets and keyword(token) in TRUTH_TYPES:
                declaration.values = [(0, 1)]
            elif token:
                if token.text not in sets:
                    hint = did_you_mean(token.text, sets) or EXAMPLE
                    raise endless(self._source, token) or self._source.unexpected(token, "a domain", hint)
                declaration.values = [self._as_domain(sets[token.text]).values]

    def _find_lists(self, declarations: Sequence[Declaration]) -> None:
        """`Variables = {a, b}` lists variables. So does `X = {a, b}`, if a constraint needs a to be one."""
        candidates = [one for one in declarations if _listed(one) and one not in self.naming]
        if not candidates:
            return
        declared, times = set(_declared(declarations)), Counter(_words(declarations))
        has_domain = any(map(self._is_for_all, declarations))
        for declaration in candidates:
            listed, token = _listed(declaration), declaration.names[0]
            needed = any(name in self._mentioned and times[name] == 1 and name not in declared for name in listed)
            headed = keyword(token) in VARIABLE_WORDS and (has_domain or declared.issuperset(listed))
            if token.text not in self._mentioned and (needed or headed):
                declaration.names = [token._replace(kind="quoted", text=name) for name in listed]
                declaration.values = None

    def _find_own_domains(self, declarations: Sequence[Declaration]) -> None:
        """`D_x = {…}` gives the domain of x, and `D1 = {…}` that of a listed X1."""
        listed = {token.text: None for one in declarations if one.values is None for token in one.names}
        known = {unsubscripted(name): name for name in listed}
        known |= {number[0]: name for key, name in known.items() if (number := re.search(r"[0-9]+$", key))}
        found: dict[Declaration, list[str]] = {}
        for one in declarations:
            if one.joint in (":", "==") and one not in self.naming and keyword(one.names[0]) not in DOMAIN_WORDS:
                matches = [_DOMAIN_OF.fullmatch(token.text) for token in one.names if token.text not in self._mentioned]
                if len(matches) == len(one.names) and all(matches):
                    found[one] = [known.get(unsubscripted(match[1]), match[1]) for match in matches if match]
        taken = {*_declared(declarations), *_words(declarations)} if found else set()
        wanted = {name for names in found.values() for name in names if name in listed or name in self._mentioned}
        for one, names in found.items():
            like_the_others = wanted - taken and not listed and "_" in one.names[0].text
            if taken.isdisjoint(names) and (wanted.issuperset(names) or like_the_others):
                one.names = [one.names[at]._replace(kind="quoted", text=name) for at, name in enumerate(names)]

    def _is_for_all(self, declaration: Declaration) -> bool:
        """Whether this is `Domain: {…}` or `D = {…}`, which may be that of every listed variable."""
        token = declaration.names[0]
        return _is_equation(declaration) and (keyword(token) in DOMAIN_WORDS or bool(_OF_ALL.fullmatch(token.text)))

    def _shared_domains(
        self, lists: Sequence[Declaration], declarations: Sequence[Declaration], listed: Container[str], *, needed: bool
    ) -> dict[Declaration, Domain]:
        """One domain serves all the lists of variables, or else lists and domains pair off in order."""
        general = [one for one in declarations if lists and self._is_for_all(one)]
        if needed and not general:
            general = [one for one in declarations if _is_equation(one) and heading_kind(one.names[0].text) == "domain"]
        unlisted = [one for one in general if one.names[0].text not in listed]
        # In X = {A, B, C, D}, D = {1, 2}, the D is both.
        if len(general := unlisted or general * (sum(map(_is_equation, declarations)) == 1)) == 1:
            general *= len(lists)
        if len(general) != len(lists):
            return {}
        return {listing: self._as_domain(one) for listing, one in zip(lists, general, strict=True)}

    def _as_domain(self, declaration: Declaration) -> Domain:
        if declaration not in self.naming:
            self.naming[declaration] = self._domain(declaration)
            self._vocabulary.sets[declaration.names[0].text] = self.naming[declaration].values
        return self.naming[declaration]

    def _domain(self, declaration: Declaration) -> Domain:
        pieces = declaration.values or []
        try:
            check_limit(sum(map(len, pieces)), MAX_DOMAIN, "values in one domain")
            return self._vocabulary.builder.domain([value for piece in pieces for value in piece])
        except InputError as error:
            raise self._source.placed(error, declaration.opening or declaration.names[0]) from None

    def _add(self, token: Token, domain: Domain | None, declaration: Declaration) -> None:
        source, builder = self._source, self._vocabulary.builder
        if domain is None:
            hint = 'Write "in" and a domain after the names, or add one line such as "Domain: {1, 2, 3}".'
            end = declaration.stop
            truths = fix("For true or false", source.text, declaration.start, end, [Edit(end, end, " in {0, 1}")])
            error = source.error(token, f"The variable {shown(token.text)} has no domain.", hint)
            raise fixable(error, [truths] * (not declaration.joint))
        if token.text in builder.index:
            cause, span = f"The variable {shown(token.text)} is declared twice.", (token.start, declaration.stop)
            if len(declaration.names) == 1 and declaration.joint == "in" and not declaration.heading:
                hint = "To restrict it with a constraint, put the whole line in brackets."
                mended = fix("To restrict it", source.text, *span, bracketing(*span))
                raise fixable(source.error(token, cause, hint), [mended])
            hint = "If it is only wording, leave it out." * (token.start in declaration.spaced and len(token.text) > 2)
            raise source.error(token, cause, hint)
        try:
            builder.add_variable(token.text, domain)
        except InputError as error:
            raise source.placed(error, token) from None
