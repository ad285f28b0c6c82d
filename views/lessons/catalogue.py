"""The lessons, and the lab that each of their stops sets up."""

import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from engine.model.instance import Settings
from engine.trace.cursor import Cursor
from views.lab import Lab
from views.samples import samples


class Stop(NamedTuple):
    """A paragraph, and where the player stands for it. `force` lists positions of variables and values."""

    text: str
    sample: str
    at: str = Cursor().token
    spotlight: str = ""
    L: int | None = None
    force: Sequence[tuple[int, int]] = ()
    predict: bool = False

    def lab(self) -> Lab:
        lab = Lab(samples()[self.sample], Settings(size_limit=self.L), forced=dict(self.force))
        lab.go(Cursor.parse(self.at))
        return lab


class Lesson(NamedTuple):
    title: str
    stops: tuple[Stop, ...]


@cache
def lessons() -> tuple[Lesson, ...]:
    documents = (
        tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted(Path(__file__).parent.glob("*.toml"))
    )
    return tuple(Lesson(found["title"], tuple(Stop(**stop) for stop in found["stops"])) for found in documents)
