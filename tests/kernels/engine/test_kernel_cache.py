"""The cache loads only what it wrote, and only for the compiler and processor that it was written for."""

import llvmlite.binding
import pytest
from test_compilation import AREA, finish, start

from slank.kernels.engine import cache


def test_a_zeroed_block_is_compiled_again(tmp_path):
    finish(start(AREA, SLANK_CACHE_DIR=str(tmp_path)))
    for stored in tmp_path.rglob("*.nbc"):
        content = stored.read_bytes()
        # Within the machine code, where pickle notices nothing.
        stored.write_bytes(content[:1024] + bytes(512) + content[1536:])
    assert finish(start(AREA, SLANK_CACHE_DIR=str(tmp_path))) == ("6836.0\n", True)
    assert finish(start(AREA, SLANK_CACHE_DIR=str(tmp_path))) == ("6836.0\n", False)


def test_any_changed_byte_or_a_swapped_file_is_a_miss(tmp_path):
    files = cache._Files(str(tmp_path), "kernel", None)
    files.save(["a"], b"machine code")
    (stored,) = tmp_path.iterdir()
    content = stored.read_bytes()
    assert files.load(["a"]) == b"machine code"
    for i in range(len(content)):
        stored.write_bytes(content[:i] + bytes([content[i] ^ 1]) + content[i + 1 :])
        assert files.load(["a"]) is None
    files._path(["b"]).write_bytes(content)
    assert files.load(["b"]) is None


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [(llvmlite, "__version__", "0.0"), (llvmlite.binding, "get_host_cpu_name", lambda: "another")],
)
def test_the_key(module, name, value, monkeypatch):
    before = cache.cache_folder.__wrapped__()
    monkeypatch.setattr(module, name, value)
    assert cache.cache_folder.__wrapped__() != before
