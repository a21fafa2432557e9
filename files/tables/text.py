"""Decodes text files. Every reader uses this module."""

import codecs
import contextlib
import re
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from slank.catalogue.errors import InputError
from slank.runtime.paths import FilePath, as_path

LARGEST_TEXT = 50_000_000  # bytes, for what has to be read whole
ASSUMED = "cp1252"

# UTF-32 first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


class Encoding(NamedTuple):
    name: str
    assumed: bool = False

    def notes(self, path: Path, remedy: str = "give encoding") -> list[str]:
        note = f"{path.name} is not Unicode, so Windows-1252 is assumed. If names look wrong, {remedy}."
        return [note] if self.assumed else []


@contextlib.contextmanager
def reading_errors(path: Path) -> Iterator[None]:
    """Turn the failures of reading and decoding into InputError."""
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror or error})") from None
    except UnicodeError as error:
        name = getattr(error, "encoding", "the expected encoding").replace("charmap", "this code page")
        raise InputError(f"{path}: is not text in {name}. Give its encoding, or save it as UTF-8.") from None
    except ValueError as error:
        raise InputError(f"{path}: cannot be read ({error})") from None


def file_size(path: Path) -> int:
    """Refuses folders, and pipes and devices, which may never end."""
    with reading_errors(path):
        status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path}: is {'a folder, ' if path.is_dir() else ''}not a file")
    return status.st_size


def first_bytes(path: Path, count: int = 4096) -> bytes:
    file_size(path)
    with reading_errors(path), path.open("rb") as file:
        return file.read(count)


def find_encoding(path: Path, encoding: str | None = None) -> Encoding:
    """By priority: a byte-order mark, the user's choice, UTF-16 (by its zero bytes), UTF-8, Windows-1252."""
    head = first_bytes(path)
    if encoding is not None:
        try:
            "a".encode(encoding)
        except (LookupError, TypeError, ValueError):
            raise InputError(f"unknown encoding {encoding!r}. Try 'utf-8', 'utf-16' or 'cp1252'.") from None
    if marked := next((name for mark, name in _MARKS.items() if head.startswith(mark)), None):
        return Encoding(marked)
    if encoding is not None and codecs.lookup(encoding).name != "utf-16":
        return Encoding(encoding)
    even, odd = head[::2].count(0), head[1::2].count(0)
    if encoding is not None or max(even, odd) > len(head) / 4:
        return Encoding("utf-16-be" if even > odd else "utf-16-le")
    decoder = codecs.getincrementaldecoder("utf-8")()
    with reading_errors(path), path.open("rb") as file:
        try:
            while block := file.read(1 << 20):
                decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            if _UTF8_LETTER.search(head + block):
                problem = "is neither UTF-8 nor Windows-1252 throughout"
                raise InputError(f"{path}: {problem}. Give its encoding, or save it as UTF-8.") from None
            return Encoding(ASSUMED, assumed=True)
    return Encoding("utf-8")


def clean(path: Path, text: str) -> str:
    """Refuse binary data. Drop the marks that joining files leaves, and the DOS end-of-file sign."""
    if "\0" in text or _CONTROL.search(text, 0, 1 << 16):
        raise InputError(f"{path}: is not a text file")
    return text.replace("\ufeff", "").rstrip("\x1a")


def decode(path: Path, encoding: str | None = None) -> tuple[str, Encoding]:
    """The whole text, with newlines as \\n, and the encoding that was taken."""
    if (size := file_size(path)) > LARGEST_TEXT:
        raise InputError(f"{path}: is {size / 1e6:.0f} MB, and the limit is {LARGEST_TEXT / 1e6:.0f} MB")
    found = find_encoding(path, encoding)
    with reading_errors(path):
        return clean(path, path.read_text(found.name)), found


def read_text(path: FilePath) -> str:
    """A file's text, whichever way it was saved."""
    return decode(as_path(path), None)[0]
