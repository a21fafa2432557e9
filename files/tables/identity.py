"""Checksums by which a worker confirms that it reads the same Parquet data as the caller."""

import hashlib
import os
from pathlib import Path
from typing import Any, BinaryIO

_BLOCK = 1 << 20


def _add(digest: Any, file: BinaryIO, start: int, size: int) -> None:
    file.seek(start)
    while size > 0 and (block := file.read(min(size, _BLOCK))):
        digest.update(block)
        size -= len(block)


def checksum(path: Path, metadata: Any, group: int) -> bytes:
    """Of the footer and one row group. Sizes and dates can agree while the forces differ."""
    digest, chunks = hashlib.sha256(), metadata.row_group(group)
    with path.open("rb") as file:
        footer = metadata.serialized_size + 8
        _add(digest, file, file.seek(0, os.SEEK_END) - footer, footer)
        for chunk in map(chunks.column, range(chunks.num_columns)):
            start = min(filter(None, (chunk.dictionary_page_offset, chunk.data_page_offset)), default=0)
            _add(digest, file, start, chunk.total_compressed_size)
    return digest.digest()
