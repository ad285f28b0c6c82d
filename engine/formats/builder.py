"""Collects an instance piece by piece. Every reader goes through it, so all share the same checks and limits."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal

from engine.budget import tick
from engine.errors import InputError
from engine.formats import limits
from engine.formats.limits import check_limit
from engine.formats.messages import did_you_mean, shown
from engine.formats.settings import with_parameter
from engine.formats.tables import Domain, Rules, true_position
from engine.model.instance import Constraint, Instance, Settings, Value, Variable
from engine.model.rules import Rule
from engine.numbers import plural

_CONTROL = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")
_CONTROL_IN_PROSE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")
_MOST_WARNINGS = 20


def checked_text(text: object, what: str, *, prose: bool = False) -> str:
    """`text`, if it is a string of fit length. Only prose may have line breaks and tabs."""
    if not isinstance(text, str):
        raise InputError(f"{what.capitalize()} must be text in quotes, not {shown(text)}.")
    check_limit(len(text), limits.MAX_DESCRIPTION if prose else limits.MAX_NAME, f"characters in {what}")
    if (_CONTROL_IN_PROSE if prose else _CONTROL).search(text):
        raise InputError(f"There is a control character in {what}, {shown(text)}.")
    return text


def checked_value(value: object) -> Value:
    """`value` as a domain value. True and false are 1 and 0, and 2.0 is 2."""
    if isinstance(value, str):
        return checked_text(value, "a value")
    if isinstance(value, int | float | Decimal) and value == value:
        if not -limits.MAX_VALUE <= value <= limits.MAX_VALUE:
            raise InputError(f"The value {shown(value)} is too large: the limit is ±10¹⁵.")
        if value == int(value):
            return int(value)
    raise InputError(f"A value must be a whole number or text, not {shown(value)}.", hint="Put other values in quotes.")


class Builder:
    """An instance under construction. Its errors carry no place: the reader knows that, and adds it."""

    def __init__(self) -> None:
        self.name = self.description = ""
        self.variables: list[Variable] = []
        self.domains: list[Domain] = []
        self.index: dict[str, int] = {}
        self.words: dict[str, int] = {}  # every text value of any domain, numbered
        self.constraints: list[Constraint] = []
        self.rules = Rules()
        self._settings = Settings()
        self._warnings: dict[str, None] = {}
        self._shared_domains: dict[tuple[Value, ...], Domain] = {}
        self._first_spelling: dict[str, str] = {}
        self._chosen_names: set[str] = set()
        self._unnamed: list[int] = []
        self._total_values = 0

    @property
    def can_warn(self) -> bool:
        """Whether another warning would still be shown."""
        return len(self._warnings) <= _MOST_WARNINGS

    def warn(self, warning: str) -> None:
        if len(self._warnings) >= _MOST_WARNINGS and warning not in self._warnings:
            warning = "Further warnings are left out."
        self._warnings[warning] = None

    def set_name(self, name: object) -> None:
        self.name = checked_text(name, "the name")

    def set_description(self, description: object) -> None:
        self.description = checked_text(description, "the description", prose=True)

    def set_parameter(self, key: object, value: object) -> None:
        """Call this after the last variable, because η is checked against the largest domain."""
        largest = max(map(len, self._shared_domains), default=1)
        self._settings = with_parameter(self._settings, key, value, largest)

    def domain(self, listed: Sequence[object]) -> Domain:
        if not listed:
            raise InputError("A domain needs at least one value.")
        check_limit(len(listed), limits.MAX_DOMAIN, "values in one domain")
        values = tuple(map(checked_value, listed))
        if values not in self._shared_domains:
            domain = Domain(values)
            for at, value in enumerate(values):
                if domain.position[value] != at:
                    raise InputError(f"The domain lists {shown(value)} twice.")
                if isinstance(value, str) and value not in self.words:
                    self._add_word(value, domain)
            self._shared_domains[values] = domain
        return self._shared_domains[values]

    def _add_word(self, word: str, domain: Domain) -> None:
        """A near miss of another domain's value is probably a slip, and would change the count in silence."""
        self.words[word] = len(self.words)
        earlier = self._first_spelling.setdefault(unicodedata.normalize("NFKC", word).casefold().strip(" ."), word)
        if earlier not in domain.position and self.can_warn:
            self.warn(f"The values {shown(earlier)} and {shown(word)} look alike, but count as different.")

    def add_variable(self, name: object, domain: Domain) -> None:
        tick(limits.READING)
        name = checked_text(name, "a variable's name")
        if not name.strip():
            raise InputError("A variable needs a name.")
        if name in self.index:
            raise InputError(f"The variable {shown(name)} is declared twice.")
        self._total_values += domain.size
        check_limit(len(self.variables) + 1, limits.MAX_VARIABLES, "variables")
        check_limit(self._total_values, limits.MAX_TOTAL_VALUES, "values in all domains together")
        self.index[name] = len(self.variables)
        self.variables.append(Variable(name, domain.values))
        self.domains.append(domain)

    def add_numbered_variables(self, count: int, values: Sequence[Value]) -> None:
        """Add x1 to x<count>."""
        check_limit(count, limits.MAX_VARIABLES, "variables")
        domain = self.domain(values)
        for number in range(1, count + 1):
            self.add_variable(f"x{number}", domain)

    def variable(self, name: object) -> int:
        """The position of the variable called `name`."""
        if not isinstance(name, str) or name not in self.index:
            hint = did_you_mean(name, self.index) or "Declare it among the variables."
            raise InputError(f"There is no variable {shown(name)}.", hint=hint)
        return self.index[name]

    def table_scope(self, names: Iterable[object]) -> tuple[int, ...]:
        scope: dict[int, None] = {}
        for name in names:
            if self.variable(name) in scope:
                raise InputError(f"The table lists the variable {shown(name)} twice.")
            scope[self.variable(name)] = None
        return tuple(scope)

    def row(self, scope: tuple[int, ...], values: Sequence[object]) -> tuple[int, ...]:
        """A row of values as positions in the domains of `scope`."""
        tick(limits.READING)
        if len(values) != len(scope):
            raise InputError(f"The row has {plural(len(values), 'value')} for {plural(len(scope), 'variable')}.")
        row = []
        for variable, value in zip(scope, values, strict=True):
            domain = self.domains[variable]
            position = domain.position.get(value if type(value) is str or type(value) is int else checked_value(value))
            if position is None:
                cause = f"{shown(value)} is not a value of {shown(self.variables[variable].name)}."
                some = ", ".join(map(shown, domain.values[:8])) + (", …" if domain.size > 8 else ".")
                raise InputError(cause, hint=f"Its values are {some}")
            row.append(position)
        return tuple(row)

    def add(self, name: object, scope: tuple[int, ...], rule: Rule, form: str = "table", text: str = "") -> None:
        """Add a constraint. With None or "" for a name, it is named by its position."""
        tick(limits.READING)
        check_limit(len(self.constraints) + 1, limits.MAX_CONSTRAINTS, "constraints")
        check_limit(len(scope), limits.MAX_WIDTH, "variables in one constraint")
        chosen = "" if name is None else checked_text(name, "a constraint's name")
        if not chosen.strip():
            self._unnamed.append(len(self.constraints))
            chosen = f"c{len(self.constraints) + 1}"
        elif chosen in self._chosen_names:
            raise InputError(f"Two constraints are called {shown(chosen)}.", hint="Rename one, or leave it unnamed.")
        else:
            self._chosen_names.add(chosen)
        self.constraints.append(Constraint(chosen, scope, rule, form, text))

    def add_table(self, name: object, scope: tuple[int, ...], rows: Iterable[tuple[int, ...]], forbids: bool) -> None:
        distinct: dict[tuple[int, ...], None] = {}
        for row in rows:
            distinct[row] = None
            check_limit(len(distinct), limits.MAX_ROWS, "rows in one table")
        sizes = tuple(self.domains[variable].size for variable in scope)
        self.add(name, scope, self.rules.table(sizes, list(distinct), forbids=forbids))

    def add_clause(self, name: object, literals: Sequence[int]) -> None:
        """Add a disjunction. The literals ±i say that variable i, counted from 1, takes its second or first value."""
        forbidden = {abs(literal) - 1: int(literal < 0) for literal in literals}
        if len(forbidden) < len(literals) and len(forbidden) < len(set(literals)):
            self.add_table(name, tuple(forbidden), [], forbids=True)
        else:
            self.add(name, tuple(forbidden), self.rules.clause(tuple(forbidden.values())))

    def add_not_all_equal(self, name: object, variables: Iterable[int]) -> None:
        scope = tuple(dict.fromkeys(variables))
        if not scope:
            raise InputError("not_all_equal needs at least one variable.")
        self.add(name, scope, self.rules.equal_rows(tuple(self.domains[v] for v in scope)), "not_all_equal")

    def add_parity(self, name: object, variables: Sequence[int], odd: bool) -> None:
        """Ask for an odd, or even, number of `variables` at their second value. A repeated variable cancels."""
        times = dict.fromkeys(variables, 0)
        for variable in variables:
            times[variable] += 1
        scope = tuple(variable for variable, count in times.items() if count % 2)
        if scope:
            self.add(name, scope, self.rules.parity(len(scope), odd=odd), "xor")
        elif odd:
            self.add_clause(name, [])
        else:
            self.add_table(name, tuple(times), [], forbids=True)

    def add_xor(self, name: object, variables: Sequence[int], odd: bool) -> None:
        """Ask for an odd, or even, number of true `variables`."""
        for variable in variables:
            called, values = self.variables[variable]
            if len(values) != 2:
                raise InputError(f"xor needs variables with two values, and {shown(called)} has {len(values):,}.")
            odd ^= true_position(values) == 0
        self.add_parity(name, variables, odd)

    def finish(self) -> Instance:
        if not self.variables:
            self.warn("The instance has no variables.")
        for at in self._unnamed:
            old = self.constraints[at]
            name, attempt = old.name, 1
            while name in self._chosen_names:
                attempt += 1
                name = f"{old.name}_{attempt}"
            if attempt > 1:
                self.constraints[at] = Constraint(name, old.scope, old.rule, old.form, old.text)
        variables, constraints = tuple(self.variables), tuple(self.constraints)
        return Instance(variables, constraints, self.name, self.description, self._settings, tuple(self._warnings))
