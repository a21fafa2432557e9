"""The disk cache of compiled kernels.

numba watches only the file that defines a cached function, so it would serve old code after an edit
to a rule elsewhere. Here the folder is named by a hash of every kernel source and of the compiler's
set-up. numba writes by atomic rename, so concurrent first runs are safe.
"""

import hashlib
import os
import pickle
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import platformdirs
from numba.core import caching

_CHECKSUM_BYTES = hashlib.sha256().digest_size


@cache
def cache_folder() -> Path:
    digest = hashlib.sha256()
    kernels = Path(__file__).parents[1]
    for source in sorted(kernels.rglob("*.py")):
        digest.update(source.relative_to(kernels).as_posix().encode() + source.read_bytes())
    flags = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    flags = [item for item in flags if item[0] not in ("NUMBA_NUM_THREADS", "NUMBA_CACHE_DIR")]
    cpu = llvmlite.binding.get_host_cpu_name(), llvmlite.binding.get_host_cpu_features().flatten()
    digest.update(repr((numba.__version__, llvmlite.__version__, sys.version, cpu, flags)).encode())
    root = os.environ.get("SLANK_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    return Path(root or platformdirs.user_cache_dir("slank")) / digest.hexdigest()[:20]


def can_store() -> bool:
    with suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
    return cache_folder().is_dir() and os.access(cache_folder(), os.W_OK)


class _Locator(caching._CacheLocator):
    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return cache_folder().name

    def get_disambiguator(self) -> str:
        return "0"

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Locator":
        return cls()


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Files(caching.IndexDataCacheFile):
    """A file for each signature. With numba's numbered files, two first runs could swap two builds.

    Each starts with a checksum, since damaged machine code unpickles well and then crashes or miscalculates.
    """

    def _path(self, key: Any) -> Path:
        name = f"{self._index_name}.{hashlib.sha256(repr(key[0]).encode()).hexdigest()[:16]}.nbc"
        return Path(self._data_path(name))

    def save(self, key: Any, data: Any) -> None:
        path, content = self._path(key), self._dump(data)
        with self._open_for_write(str(path)) as file:
            file.write(_checksum(path, content) + content)

    def load(self, key: Any) -> Any:
        stored = (path := self._path(key)).read_bytes()
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return pickle.loads(content) if checksum == _checksum(path, content) else None


def _checksum(path: Path, content: bytes) -> bytes:
    """It covers the names too, so that an intact file under the wrong name is not loaded."""
    return hashlib.sha256(f"{path.parent.name}/{path.name}".encode() + content).digest()


class KernelCache(caching.Cache):
    """A cache that never fails a run: what cannot be read or written is compiled again."""

    _impl_class = _Storage

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = _Files(self._cache_path, self._impl.filename_base, None)

    def holds(self, sig: Any) -> bool:
        with suppress(OSError):
            return bool(self._cache_file._path((sig,)).exists())
        return False

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # Not the public method, which first imports every numba extension: that takes 0.3 s.
            return self._load_overload(sig, target_context)
        except Exception:  # a missing file, or a build that numba cannot restore
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)
