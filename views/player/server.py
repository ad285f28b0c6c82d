"""The player's other half: it answers the component's requests with windows of frames."""

import json
import math
from collections.abc import Mapping
from itertools import islice
from typing import Any

from engine.budget import Budget
from engine.errors import InputError, OverBudget
from engine.trace.cursor import Cursor, Line
from engine.trace.moves import GOALS, move
from engine.trace.script import Trace
from engine.trace.timeline import Timeline
from views.lab import Lab
from views.player.frames import FrameMaker
from views.player.nodes import Allowance
from views.player.overview import overview

_WHOLE_RUN, _BEHIND, _AHEAD = 320, 50, 110
_UNFOLD, _WHOLE_TREE = 12, 1500
_EXTRAS_SECONDS, _REQUEST_SECONDS = 0.35, 10


class PlayerServer:
    """One lab's player. `payload` is cheap when nothing has changed, so a report of the cursor costs little."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self._reply: dict[str, Any] = {}
        self._state: object = None
        self._window, self._serial = "null", 0
        self._held: set[Cursor] = set()
        self._overview: dict[str, Any] = {}

    def handle(self, request: Mapping[str, Any]) -> bool:
        """Act on a request from the component. False if it was seen before, or is about a place the lab has left."""
        lab = self.lab
        if request.get("id") == self._reply.get("id") or request.get("visit") != self._visit:
            return False
        self._reply = {"id": request.get("id")}
        try:
            with Budget(_REQUEST_SECONDS):
                self._refresh()
                if "at" in request:
                    lab.cursor = self._checked(request["at"])
                self._act(request)
        except (InputError, OverBudget) as error:
            self._reply["message"] = str(error)
        return True

    def payload(self) -> dict[str, Any]:
        lab = self.lab
        self._refresh()
        trace, cursor = self._timeline.trace, lab.cursor
        # A cursor from a link may lie in a part of the run that is not done yet.
        awaited = cursor.variable >= trace.done and trace.result is None and cursor != Cursor()
        try:
            with Budget(_REQUEST_SECONDS):
                if not trace.holds(cursor):
                    cursor = trace.last if awaited else Cursor()
                if cursor not in self._held:
                    self._fill(cursor)
        except OverBudget as error:
            self._reply["message"], cursor = str(error), Cursor()
            self._fill(cursor, alone=True)
        if not awaited:
            lab.cursor = cursor
        return {
            "run": lab.run_key,
            "visit": self._visit,
            "cursor": cursor.token,
            "awaited": awaited and lab.job.running,
            "running": lab.job.running,
            "reply": self._reply,
            "serial": self._serial,
            "window": self._window,
        }

    @property
    def _visit(self) -> str:
        return f"{self.lab.run_key}/{self.lab.jump}"

    def _refresh(self) -> None:
        lab = self.lab
        state = (lab.run_key, lab.job.running, len(lab.run.steps), lab.run.prepared, lab.run.result is None, lab.exact)
        if state != self._state:
            self._timeline, self._overview, self._held, self._state = Timeline(Trace(lab.run)), {}, set(), state

    def _checked(self, token: object) -> Cursor:
        cursor = Cursor.parse(str(token))
        if not self._timeline.trace.holds(cursor):
            raise InputError("This run has no such step.")
        return cursor

    def _act(self, request: Mapping[str, Any]) -> None:
        lab, timeline = self.lab, self._timeline
        if request.get("goal") in GOALS:
            found = move(
                timeline.trace, self._checked(lab.cursor.token), request["goal"], forward=bool(request.get("forward"))
            )
            lab.cursor, self._reply["found"] = found or lab.cursor, found is not None
        elif "go" in request:
            lab.cursor = self._checked(request["go"])
        elif isinstance(position := request.get("position"), int | float) and math.isfinite(position):
            lab.cursor = timeline.at_position(position)
        elif str(request.get("number")).isdecimal():
            lab.cursor = timeline.at_number(int(str(request["number"])[:200]))
        elif "unfold" in request:
            cursor, maker = (
                self._checked(request["unfold"]),
                self._maker(1.5 if request.get("whole") else _EXTRAS_SECONDS),
            )
            maker.unfold(
                timeline.trace.node(cursor.variable, cursor.path), _WHOLE_TREE if request.get("whole") else _UNFOLD
            )
            self._reply["nodes"] = maker.nodes
        elif "force" in request:
            self._force(request["force"])
        elif request.get("ahead"):
            self._held = set()

    def _force(self, value: object) -> None:
        """Take `value` at the cursor's choice. None gives every choice back to the guide."""
        lab, variable = self.lab, self.lab.cursor.variable
        if value is None:
            first = min(lab.forced, default=0)
            lab.force({})
            lab.go(Cursor(first, Line.CHOOSE))
            return
        choice = lab.run.steps[variable].choice if variable < len(lab.run.steps) else None
        if choice is None or not isinstance(value, int) or not 0 <= value < lab.instance.sizes[variable]:
            raise InputError("There is no such value to force here.")
        earlier = {other: taken for other, taken in lab.forced.items() if other < variable}
        lab.force(earlier if value == choice.guided else {**earlier, variable: value})
        lab.go(Cursor(variable, Line.DIVIDE))

    def _maker(self, seconds: float) -> FrameMaker:
        return FrameMaker(self._timeline, self.lab.exact, counting=self.lab.job.running, allowance=Allowance(seconds))

    def _fill(self, cursor: Cursor, *, alone: bool = False) -> None:
        trace, length = self._timeline.trace, self._timeline.length
        behind, ahead = (_WHOLE_RUN, _WHOLE_RUN) if length is not None and length <= _WHOLE_RUN else (_BEHIND, _AHEAD)
        before = [] if alone else list(islice(trace.scan(cursor, forward=False), behind))
        after = [] if alone else list(islice(trace.scan(cursor, forward=True), ahead))
        cursors = [*reversed(before), cursor, *after]
        self._overview = self._overview or overview(self._timeline)
        window = {**self._maker(_EXTRAS_SECONDS).window(cursors, cursor), "overview": self._overview}
        self._window = json.dumps(window, ensure_ascii=False, separators=(",", ":"))
        self._held = set(cursors)
        self._serial += 1
