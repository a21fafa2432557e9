"""slank finds the lightest steel section that satisfies Eurocode 3.

The public names are those of `slank.api`. They load on first use, so that `slank --help` is quick.
"""

import importlib.util
from typing import TYPE_CHECKING

from slank.version import __version__ as __version__

if TYPE_CHECKING:
    from slank.api import *  # noqa: F403
else:

    def __getattr__(name):
        # `from slank import cli` asks here first, and must not load the engine.
        if name == "__all__" or (name[0] != "_" and not importlib.util.find_spec(f"slank.{name}")):
            api = importlib.import_module("slank.api")
            if name == "__all__" or name in api.__all__:
                return globals().setdefault(name, getattr(api, name))
        raise AttributeError(f"module 'slank' has no attribute {name!r}")

    def __dir__():
        return __getattr__("__all__")
