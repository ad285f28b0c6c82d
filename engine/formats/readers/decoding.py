"""From a file's bytes to text with plain line ends."""

import codecs
import re

from engine.errors import InputError
from engine.formats.limits import MAX_BYTES

# UTF-32's mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (b"\x1f\x8b", b"PK\x03\x04", b"\xfd7zXZ", b"BZh91AY", b"\x28\xb5\x2f\xfd")
_NOT_TEXT = re.compile("[\x00\ud800-\udfff]")
_SAVE_AS_TEXT = "Save it as plain text in UTF-8."


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is too large: the limit is {MAX_BYTES // 2**20} MB.")


def decode(data: bytes | str) -> tuple[str, list[str]]:
    r"""The text of `data`, and a warning if its encoding had to be guessed.

    >>> decode("p cnf 1 0\r\n".encode("utf-16"))
    ('p cnf 1 0\n', [])
    """
    check_size(len(data))
    text, warnings = (data, []) if isinstance(data, str) else _from_bytes(data)
    if _NOT_TEXT.search(text):
        raise InputError("The file holds binary data, not text.", hint=_SAVE_AS_TEXT)
    # DOS editors end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), warnings


def _from_bytes(data: bytes) -> tuple[str, list[str]]:
    if data.startswith(_ARCHIVES):
        raise InputError("The file is compressed.", hint="Unpack it first.")
    encoding = _encoding(data)
    try:
        return data.decode(encoding), []
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError("The file holds binary data or damaged text.", hint=_SAVE_AS_TEXT) from None
        line = data.count(b"\n", 0, error.start) + 1
    # Latin-1 fills the five holes of Windows-1252, so that different names stay different.
    letters = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))
    warning = f"Line {line} is not UTF-8, so the file was read as Windows-1252. If names look wrong, save it as UTF-8."
    return data.removeprefix(codecs.BOM_UTF8).decode("latin-1").translate(letters), [warning]


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
