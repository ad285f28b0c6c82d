"""The sample instances. Each is a file that a user could have written, and its description says what to notice."""

from pathlib import Path

from engine.formats import load_instance
from engine.model.instance import Instance

_FOLDER = Path(__file__).resolve().parent.parent / "sample_instances"


_SAMPLES = {path.stem.partition("-")[2]: load_instance(path) for path in sorted(_FOLDER.glob("*-*.*"))}


def samples() -> dict[str, Instance]:
    """By short name: `01-first.json` is `first`. Instances never change, so all users share them."""
    return _SAMPLES


def first_sample() -> Instance:
    return next(iter(samples().values()))
