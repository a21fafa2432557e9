"""National annexes, and the buckling curves that follow from one."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from slank.catalogue.errors import InputError
from slank.kernels import fields

ALPHA = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}  # Tables 6.1 and 6.3

# Table 6.2: the curves about y and z, then the same for S460.
_FLEXURAL = {
    fields.TALL_THIN: "a b a0 a0",
    fields.TALL_THICK: "b c a a",
    fields.WIDE: "b c a a",
    fields.JUMBO: "d d c c",
    fields.WELDED_THIN: "b c b c",
    fields.WELDED_THICK: "c d c d",
    fields.BOX: "b b b b",
    fields.BOX_THICK_WELDS: "c c c c",
    fields.HOT_FINISHED: "a a a0 a0",
    fields.COLD_FORMED: "c c c c",
    fields.U_T_SOLID: "c c c c",
    fields.L_SECTION: "b b b b",
    fields.UNLISTED: "d d d d",
}
# Table 6.4, for h/b up to 2, up to 3.1 and above.
_GENERAL = {
    fields.ROLLED_I: ("rolled_I", "abb"),
    fields.WELDED_I: ("welded_I", "cdd"),
    fields.ANGLE: ("other_rolled", "ddd"),
    fields.HOT_HOLLOW: ("hot_hollow", "ddd"),
    fields.COLD_HOLLOW: ("cold_hollow", "ddd"),
}


@dataclass(frozen=True)
class Annex:
    """The choices of one national annex: see data/annexes.toml."""

    name: str
    gamma_M0: float
    gamma_M1: float
    gamma_M2: float
    eta: float
    eta_up_to: float
    interaction: list[str]
    table_3_1: bool
    f_modification: bool
    k_c_from_C1: bool
    gamma_0: bool
    s460_z_curves: list[str]
    rolled_case: dict[str, tuple[float, float, str]]

    def flexural_curves(self, row: int, s460: bool) -> tuple[float, float]:
        """alpha about y and z for a row of Table 6.2."""
        curves = _FLEXURAL[row].split()
        y, z = curves[2:] if s460 else curves[:2]
        if s460 and row <= fields.WIDE:
            z = self.s460_z_curves[row]
        return ALPHA[y], ALPHA[z]

    def lateral_curve(self, kind: int, band: int, method: str) -> dict[str, float]:
        """The fields of a `LateralCurve`, for `Settings.ltb` = `method`."""
        name, general = _GENERAL.get(kind, ("other", "ddd"))
        lambda_0, beta, curves = self.rolled_case.get(name, (0.4, 0.75, "---"))
        wanted = method == "rolled" or (method == "auto" and kind == fields.ROLLED_I)
        rolled = wanted and curves[band] != "-"
        return {
            "alpha": ALPHA[(curves if rolled else general)[band]],
            "lambda_0": lambda_0 if rolled else 0.2,
            "beta": beta if rolled else 1.0,
            "rolled_case": rolled,
            "negligible": lambda_0,
        }


@cache
def find_annex(name: str) -> Annex:
    annexes = tomllib.loads(files("slank.catalogue").joinpath("data/annexes.toml").read_text())
    key = name.strip().upper()
    if key not in annexes:
        raise InputError(f"unknown annex {name!r}. Choose from {', '.join(annexes)}.")
    return Annex(key, **annexes["EN"] | annexes[key])
