"""One user's instance, parameters, forced values, run and cursor. They follow the user from page to page."""

from __future__ import annotations

import secrets
import threading
from collections import OrderedDict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from types import SimpleNamespace
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

from engine.counting.run import Run
from engine.fitting.forecast import Forecast
from engine.model.instance import Instance, Settings
from engine.model.parameters import DEFAULT_EPSILON, choose_parameters
from engine.trace.cursor import Cursor
from engine.workers.mirror import Mark, News
from engine.workers.sharing import Subject
from views.state.jobs import TIME_LIMIT, Job
from views.state.running import Counted, Fitted, work_on
from views.state.samples import sample_name, samples

# A run that ends this quickly is shown whole at once. A longer one shows its first steps while it goes on.
_FIRST_WAIT = 0.2
_READABLE = ("run", "instance", "overrides", "chosen", "forced", "cursor", "exact", "run_key", "instance_key")


@dataclass
class _Facts:
    """What jobs have found out about an instance, for everyone who has it open."""

    solutions: int | None = None
    fits: dict[tuple[Settings, Fraction], Fitted] = field(default_factory=dict)


_facts: WeakKeyDictionary[Instance, _Facts] = WeakKeyDictionary()
# The samples' own runs, where they were quick. A class that arrives then needs no worker for its first pages.
_sample_runs: dict[Subject, News] = {}


class Lab:
    """Every change is checked before anything is replaced, so an `InputError` leaves the lab as it was.

    `run` is a copy that follows the real one, which is in a worker. While `fitting`, it has the default gauge limit and
    stands still. Once the lab has put a lower limit into `overrides`, `fitted` says so.
    """

    overrides: Settings
    forced: dict[int, int]
    fitting: bool
    fitted: Fitted | None

    def __init__(
        self,
        instance: Instance,
        overrides: Settings | None = None,
        epsilon: Fraction = DEFAULT_EPSILON,
        forced: Mapping[int, int] | None = None,
        *,
        fit: bool = False,
    ) -> None:
        self.jump = 0
        self.key = secrets.token_hex(6)
        self.jobs: WeakSet[Job[Any]] = WeakSet()
        self.side_jobs: OrderedDict[Hashable, Job[Any]] = OrderedDict()
        self.kept: dict[str, Any] = {}  # whatever can be made again, and may go while the user is away
        self._lock = threading.RLock()
        self._job: Job[None] | None = None
        self._instance_key = ""
        self._set(instance, overrides or Settings(), epsilon, forced or {}, fit=fit)

    def __reduce__(self) -> tuple[Any, ...]:
        """Work that refers to a lab can read it."""
        return SimpleNamespace, (), {name: getattr(self, name) for name in _READABLE}

    @property
    def instance(self) -> Instance:
        return self.run.instance

    @property
    def instance_key(self) -> str:
        """Changes with the instance. `run_key` changes with every new run."""
        return self._instance_key

    @property
    def job(self) -> Job[None]:
        """The work on the fit, then on `run`, and then on `exact`. Asking for it starts it."""
        return self._job or self._start(TIME_LIMIT)

    @property
    def exact(self) -> int | None:
        """Z, or None while it is being counted or if it is over budget."""
        return self._facts.solutions

    @property
    def forecast(self) -> Forecast | None:
        """A warning, if the run looks too long."""
        return self._forecasts[-1] if self._forecasts else None

    @property
    def chosen(self) -> Settings:
        """The user's own part of `overrides`: without a fitted limit."""
        return self.overrides._replace(size_limit=None, gauge_limit=None) if self.fitted else self.overrides

    def load(self, instance: Instance, overrides: Settings | None = None, epsilon: Fraction = DEFAULT_EPSILON) -> None:
        """A new instance, with its own parameters. If nothing sets its gauge limit, the lab fits one."""
        self._set(instance, overrides or Settings(), epsilon, {}, fit=True)

    def set_parameters(self, overrides: Settings, epsilon: Fraction | None = None) -> None:
        """If `overrides` has both an L and a gauge limit, the one that is new holds."""
        if overrides.size_limit is not None and overrides.gauge_limit is not None:
            if overrides.gauge_limit == self.overrides.gauge_limit:
                overrides = overrides._replace(gauge_limit=None)
            elif overrides.size_limit == self.overrides.size_limit:
                overrides = overrides._replace(size_limit=None)
        epsilon = self.run.parameters.epsilon if epsilon is None else epsilon
        fitted = self.fitted if _limit(overrides) == _limit(self.overrides) else None
        self._set(self.instance, overrides, epsilon, self.forced, fit=self.fitting or bool(self.fitted), fitted=fitted)

    def use_default_limit(self) -> None:
        """In place of a fitted one, however long that takes."""
        self._set(self.instance, self.chosen, self.run.parameters.epsilon, self.forced)

    def force(self, forced: Mapping[int, int]) -> None:
        """Run again with these values in place of the guide's."""
        self._set(self.instance, self.overrides, self.run.parameters.epsilon, forced, fitted=self.fitted)

    def go(self, cursor: Cursor) -> None:
        """Move the player. Its own moves set `cursor` and leave `jump` alone."""
        self.cursor = cursor
        self.jump += 1

    def take_fit(self) -> bool:
        """Take a fitted limit, once it is found. True if that replaced the run, so that the page must start again."""
        with self._lock:
            epsilon = self.run.parameters.epsilon
            found = self._facts.fits.get((self.overrides, epsilon)) if self.fitting else None
            if found is None:
                return False
            self.fitting = False
            if found.gauge_limit != self.run.parameters.gauge_limit(self.instance):
                self.fitted, self.overrides = found, self.overrides.with_limit(found.gauge_limit, self.instance.degree)
                self._renew(Run(self.instance, choose_parameters(self.instance, self.overrides, epsilon), self.forced))
            return self.fitted is not None

    def resume(self) -> None:
        """Go on with a run that was cancelled or over budget, with twice the time."""
        if not self.job.running:
            self._start(min(2 * self.job.seconds, 10 * TIME_LIMIT))

    def pause(self) -> None:
        """End all work. What was unfinished starts again when it is next asked for."""
        with self._lock:
            if self._job and self._job.running:
                self._job = None
            for key, job in list(self.side_jobs.items()):
                if job.running:
                    self.side_jobs.pop(key, None)
            for job in list(self.jobs):
                job.cancel()

    def stop(self) -> None:
        self.pause()
        self.side_jobs.clear()

    def release(self) -> None:
        """Free all that can be worked out again. The instance, the parameters and the place stay."""
        with self._lock:
            old = self.run
            self._renew(Run(self.instance, old.parameters, self.forced))
            # Streamlit holds on to the page's callbacks, and any of them may refer to the old run.
            vars(old).update(vars(self.run))
            self.kept.clear()

    def _set(
        self,
        instance: Instance,
        overrides: Settings,
        epsilon: Fraction,
        forced: Mapping[int, int],
        *,
        fit: bool = False,
        fitted: Fitted | None = None,
    ) -> None:
        run = Run(instance, choose_parameters(instance, overrides, epsilon), dict(forced))
        with self._lock:
            if not self._instance_key or instance is not self.instance:
                self._instance_key = secrets.token_urlsafe(16)
                self._facts: _Facts = _facts.setdefault(instance, _Facts())
            self.overrides, self.forced, self.fitted = overrides, dict(forced), fitted
            self.fitting = fit and _limit(overrides) == _limit(instance.settings) == (None, None)
            self._renew(run)
            self.go(Cursor())
            self.take_fit()

    def _renew(self, run: Run) -> None:
        self.stop()
        self.run, self.subject = run, Subject.of(run, self.forced)
        self.run_key, self._job = secrets.token_hex(6), None
        self._forecasts: list[Forecast] = []

    def _start(self, seconds: float) -> Job[None]:
        # A script that Streamlit has overtaken may still be running, and a run needs only one job.
        with self._lock:
            if self.exact is not None and not self.fitting and (news := _sample_runs.get(self.subject)):
                news.tell(self.run)
                self._job = Job(None)
            elif self._job is None or not self._job.running:
                work = partial(work_on, self.run, self.overrides if self.fitting else None, count=self.exact is None)
                note = partial(_note, self._facts, (self.overrides, self.run.parameters.epsilon), self._forecasts)
                self._job = Job(work, seconds, self, extends=True, on_note=note)
            job = self._job
        job.wait(_FIRST_WAIT)
        self._share_run()
        return job

    def _share_run(self) -> None:
        with self._lock:
            run, untouched = self.run, self.chosen == Settings() and not self.forced
            if run.result and untouched and run.parameters.epsilon == DEFAULT_EPSILON and _is_sample(run.instance):
                _sample_runs.setdefault(self.subject, News.between(run, Mark(), Mark.of(run)))


def _note(
    facts: _Facts, asked: tuple[Settings, Fraction], forecasts: list[Forecast], found: Counted | Fitted | Forecast
) -> None:
    """In a job's thread. It leaves the lab alone, which may have gone on to another run."""
    if isinstance(found, Counted):
        facts.solutions = found.solutions
    elif isinstance(found, Fitted):
        facts.fits[asked] = found
    else:
        forecasts.append(found)


def _is_sample(instance: Instance) -> bool:
    """The very object that all users share, and not a copy."""
    name = sample_name(instance)
    return name is not None and instance is samples()[name]


def _limit(settings: Settings) -> tuple[int | None, int | None]:
    return settings.size_limit, settings.gauge_limit
