"""Opening a Parquet file, and the checksum by which a worker confirms that it reads the caller's data."""

import contextlib
import hashlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from slank.catalogue.errors import InputError

_BLOCK = 1 << 20


@contextlib.contextmanager
def parquet_errors(path: Path) -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError) as error:
        raise InputError(f"{path}: cannot be read as Parquet ({error!s:.100})") from None


def open_parquet(path: Path, **options: Any) -> Any:
    import pyarrow.fs
    import pyarrow.parquet as pq

    return pq.ParquetFile(str(path.absolute()), filesystem=pyarrow.fs.LocalFileSystem(), **options)


def _add(digest: Any, file: BinaryIO, start: int, size: int) -> None:
    file.seek(start)
    while size > 0 and (block := file.read(min(size, _BLOCK))):
        digest.update(block)
        size -= len(block)


def checksum(path: Path, metadata: Any, group: int) -> bytes:
    """A hash of the footer and one row group. Two files of equal size and date can hold different forces."""
    digest, chunks = hashlib.sha256(), metadata.row_group(group)
    with path.open("rb") as file:
        footer = metadata.serialized_size + 8
        _add(digest, file, file.seek(0, os.SEEK_END) - footer, footer)
        for chunk in map(chunks.column, range(chunks.num_columns)):
            start = min(filter(None, (chunk.dictionary_page_offset, chunk.data_page_offset)), default=0)
            _add(digest, file, start, chunk.total_compressed_size)
    return digest.digest()
