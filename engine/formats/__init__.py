"""Reading and writing instances."""

from engine.formats.graph_reader import DEFAULT_COLOURS
from engine.formats.json_reader import Document, from_document
from engine.formats.reading import load_instance, read_instance
from engine.formats.settings import parse_fraction

__all__ = ["DEFAULT_COLOURS", "Document", "from_document", "load_instance", "parse_fraction", "read_instance"]
