"""Users' file names, and atomic writing: a file is replaced completely or not at all."""

import contextlib
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path

from slank.catalogue.errors import InputError

FilePath = str | os.PathLike[str]
USE_SLASHES = "Write a path with / in place of \\."


def as_path(path: FilePath) -> Path:
    try:
        found = Path(path).expanduser()
    except (TypeError, RuntimeError):
        raise InputError(f"{path!r:.60} is not a file name") from None
    # In quotes, the \r of "data\results.csv" is a carriage return, both in TOML and in Python.
    if (escape := re.search(r"[\x01-\x1f]", str(found))) and not os.path.lexists(found):
        problem = f"a backslash has become the control character {escape[0]!r}"
        raise InputError(f"{str(found)!r:.200}: {problem}. {USE_SLASHES}")
    return found


def check_place(target: Path) -> Path:
    """The file to replace, with links followed."""
    try:
        real = target.resolve()
        if not real.parent.is_dir():
            raise InputError(f"{target}: there is no folder {target.parent}")
        if real.exists() and not real.is_file():
            raise InputError(f"{target}: is {'a folder, ' if real.is_dir() else ''}not a file")
        if not os.access(real.parent, os.W_OK | os.X_OK) or (real.exists() and not os.access(real, os.W_OK)):
            raise InputError(f"{target}: cannot be written (permission denied)")
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{target}: cannot be written ({error})") from None
    return real


def check_target(path: Path, suffixes: tuple[str, ...], what: str) -> None:
    """Refuse a file that could not be written, before the work is done."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name of {what} must end in {' or '.join(suffixes)}")
    check_place(path)


@contextlib.contextmanager
def atomic_path(path: FilePath) -> Iterator[Path]:
    """A temporary path beside `path`, which takes its place if the block succeeds."""
    target = as_path(path)
    real = check_place(target)
    temporary = real.with_name(f".slank-{secrets.token_hex(6)}{target.suffix}")
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        # A full disk may not show until the data is flushed.
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        if real.exists():
            shutil.copymode(real, temporary)
        temporary.replace(real)
    except OSError as error:
        raise InputError(f"{target}: cannot be written ({error.strerror or error})") from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
