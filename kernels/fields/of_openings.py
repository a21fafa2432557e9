"""What web openings add to the job, the section and the pair. The top T comes before the bottom one."""

from typing import Annotated

from slank.kernels.engine.lanes import Fields

MAX_OPENINGS = 32


class Cut(Fields):
    """The shape of one opening."""

    h_o: float
    a_o: float
    e_o: float  # its centre above mid-depth
    a_eff: float
    rectangular: float
    circular: float


class Cuts(Fields):
    """A member's openings."""

    count: float
    close: float  # 1 if any two are closely spaced
    cut: Annotated[list[Cut], MAX_OPENINGS]


class NetSection(Fields):
    """The smallest net section over all openings."""

    A_share: float
    W_share: float
    per_M_o: float  # 0 if all openings are small


class TeeValues(Fields):
    """One T in Vierendeel bending."""

    d_t_eff: float
    N_Ed: float  # compression is positive
    N_Rd: float
    M_Rd: float
    M_NV_Rd: float
    shear_share: float


class OpeningValues(Fields):
    """Working values at one opening. Resistances are design values."""

    x: float
    small: float
    V_pl_Rd: float
    V_Rd: float
    rho: float
    t_w: float  # reduced for shear
    f_yd: float  # reduced for shear and Mz
    M_Rd: float
    bending: float
    a_eff: float
    a_eq: float
    h_eq: float
    plastic: float
    tee: Annotated[list[TeeValues], 2]
    V_vier_Rd: float
    lambda_w: float
    chi_w: float
    N_w_Rd: float
    N_ep_Rd: float
    end_post: float
    N_b_Rd: float
    tee_buckling: float
    deflection: float
