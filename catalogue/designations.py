"""Sections from names that hold their dimensions: those that slank generates, and manufacturers' hats."""

import re
from collections.abc import Callable
from functools import cache

from slank.catalogue.angles import Angle, DoubleAngle
from slank.catalogue.boxes import RHS, Finish, WeldedBox
from slank.catalogue.flanged import Channel, TaperedI, Tee
from slank.catalogue.i_and_hat import Hat, RolledI, WeldedI
from slank.catalogue.rounds import CHS, RectangularBar, RoundBar
from slank.catalogue.shapes import Section, weld_mark

# The section classes that can be built from plain numbers.
_OPEN = (RolledI, WeldedI, TaperedI, Channel, Tee, Angle, DoubleAngle)
CLASSES = (*_OPEN, Hat, CHS, RHS, WeldedBox, RoundBar, RectangularBar)

_N = r"(\d{1,6}(?:\.\d+)?(?:E-\d+)?)"
_PLATES, _LEGS = f"{_N}X{_N}-{_N}X{_N}", f"{_N}X{_N}X{_N}"
_RADII, _WELD = f"R{_N}(?:/{_N})?", f"(?:A{_N})?"
_HAT = f"{_N}[X-]{_N}-{_PLATES}{_WELD}"
_FINISH: dict[str, Finish] = {"HF": "hot-finished", "CF": "cold-formed"}


def _hat(series: str) -> Callable[..., Section]:
    def make(h: float, tw: float, p: float, q: float, r: float, s: float, a: float) -> Section:
        # Makers differ on which comes first, but a flange is always wider than it is thick.
        (t_top, b_top), (t_bot, b_bot) = sorted((p, q)), sorted((r, s))
        name = {
            "THP": f"THP {h:g}x{tw:g}-{b_top:g}x{t_top:g}-{b_bot:g}x{t_bot:g}",
            "WQ": f"WQ {h:g}-{tw:g}-{t_top:g}x{b_top:g}-{t_bot:g}x{b_bot:g}",
            "HSQ": f"HSQ {h:g}x{tw:g}-{t_top:g}x{b_top:g}-{t_bot:g}x{b_bot:g}",
        }[series]
        # The height starts on top of the bottom flange. THP and WQ have the top flange between the webs.
        box = b_top if series == "HSQ" else b_top + 2 * tw
        return Hat(h + t_bot, tw, box, t_top, b_bot, t_bot, a, name=name + weld_mark(a))

    return make


def _hollow(mark: str, finish: Finish) -> dict[str, Callable[..., Section]]:
    return {
        f"CHS{_N}X{_N}{mark}": lambda d, t: CHS(d, t, finish),
        f"[RS]HS{_LEGS}{mark}": lambda h, b, t: RHS(h, b, t, finish),
        f"[RS]HS{_LEGS}R{_N}{mark}": lambda h, b, t, r: RHS(h, b, t, finish, r),
    }


@cache
def _forms() -> dict[str, Callable[..., Section]]:
    forms: dict[str, Callable[..., Section]] = {
        f"TI{_PLATES}{_RADII}S{_N}": lambda h, tw, b, tf, *rest: TaperedI(h, b, tw, tf, *rest),
        f"U{_PLATES}{_RADII}(?:S{_N})?": lambda h, tw, b, tf, *rest: Channel(h, b, tw, tf, *rest),
        f"WU{_PLATES}{_WELD}": lambda h, tw, b, tf, a: Channel(h, b, tw, tf, a=a, process="welded"),
        f"CFU{_LEGS}R{_N}": lambda h, b, t, r: Channel(h, b, t, t, r, process="cold-formed"),
        f"T{_PLATES}{_RADII}": lambda h, tw, b, tf, *rest: Tee(h, b, tw, tf, *rest),
        f"WT{_PLATES}{_WELD}": lambda h, tw, b, tf, a: Tee(h, b, tw, tf, a=a, process="welded"),
        f"L{_LEGS}{_RADII}": Angle,
        f"WL{_LEGS}{_WELD}": lambda h, b, t, a: Angle(h, b, t, a=a, process="welded"),
        f"CFL{_LEGS}R{_N}": lambda h, b, t, r: Angle(h, b, t, r, process="cold-formed"),
        f"WB{_PLATES}{_WELD}": WeldedBox,
        f"(?:RB|RD|Ø|\N{DIAMETER SIGN}){_N}": RoundBar,
        f"(?:FB|FL){_N}X{_N}": RectangularBar,
    }
    for mark, finish in _FINISH.items():
        forms |= _hollow(mark, finish)
    return forms | {series + _HAT: _hat(series) for series in ("THP", "WQ", "HSQ")}


def from_designation(text: str) -> Section | None:
    """`text` is in upper case, without spaces."""
    for pattern, make in _forms().items():
        if match := re.fullmatch(pattern, text):
            return make(*(float(value or 0) for value in match.groups()))
    return None
