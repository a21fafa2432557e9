"""The deflection that an opening adds, against a plane-stress mesh of the beam."""

import numpy as np
import pytest
from naive import shear_lag
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve

import slank

LENGTH, CELL, NU = 4000, 10, 0.3
SECTION = slank.WeldedI(400, 8, 180, 10)


def square_element():
    """The stiffness of a bilinear square of unit thickness, with x and z at each corner in turn."""
    D = 210_000 / (1 - NU**2) * np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]])
    x, z, K = np.array([-1, 1, 1, -1]), np.array([-1, -1, 1, 1]), np.zeros((8, 8))
    for xi, eta in zip(x / 3**0.5, z / 3**0.5, strict=True):
        B = np.zeros((3, 8))
        B[0, ::2] = B[2, 1::2] = x * (1 + z * eta) / 4
        B[1, 1::2] = B[2, ::2] = z * (1 + x * xi) / 4
        K += B.T @ D @ B
    return K


def sag(opening=None):
    """The underside's deflection along a simple span, with 100 kN at midspan."""
    nx, nz = LENGTH // CELL, int(SECTION.h) // CELL
    i, k = np.indices((nx, nz)).reshape(2, -1)
    t = np.where((k == 0) | (k == nz - 1), SECTION.b, SECTION.tw)
    if opening:
        dx, dz = (i + 0.5) * CELL - 1e3 * opening.x, (k + 0.5) * CELL - SECTION.h / 2 - opening.e_o
        inside = (abs(dx) < opening.a_o / 2) & (abs(dz) < opening.h_o / 2)
        t = np.where(inside if opening.rectangular else np.hypot(dx, dz) < opening.h_o / 2, 1e-6, t)
    node = np.arange((nx + 1) * (nz + 1)).reshape(nx + 1, nz + 1)
    corners = np.stack([node[i, k], node[i + 1, k], node[i + 1, k + 1], node[i, k + 1]], 1)
    dofs = (2 * corners[:, :, None] + [0, 1]).reshape(-1, 8)
    places = np.repeat(dofs, 8, 1).ravel(), np.tile(dofs, 8).ravel()
    K = coo_array((np.outer(t, square_element()).ravel(), places)).tocsc()
    force, u = np.zeros((2, 2 * node.size))
    force[2 * node[nx // 2] + 1] = 1e5 / (nz + 1)
    free = np.setdiff1d(np.arange(len(u)), [0, *(2 * node[[0, -1]].ravel() + 1)])
    u[free] = spsolve(K[free][:, free], force[free])
    return u[2 * node[:, 0] + 1]


@pytest.fixture(scope="module")
def solid():
    return sag()


@pytest.mark.parametrize(
    "opening",
    [
        slank.Opening(1.0, 240, 500),
        slank.Opening(1.0, 280, 200),
        slank.Opening(1.5, 160, 400, e_o=60),
        slank.Opening(1.5, 300, 600),
        slank.Opening(1.0, 300, 300, shape="circular"),
    ],
)
def test_added_deflection_is_on_the_safe_side(opening, solid):
    member = slank.Member(4, 0, 0, 0, 0, deflection_limit=300, openings=[opening])
    found = slank.explain(SECTION, {"My_mid": 100, "My_shape": "point", "limit_state": "SLS"}, member)
    added = (sag(opening) - solid).max()
    assert added < found["w_openings"]
    web = SECTION.tw * (SECTION.h - 2 * SECTION.tf) ** 3 / 12
    I_y = web + shear_lag.beta((SECTION.b - SECTION.tw) / 2 / LENGTH, False) * (SECTION.Iy - web)
    bending = 1e5 * LENGTH**3 / (48 * 210_000 * I_y)
    assert found["deflection"] == pytest.approx(bending + found["w_openings"], rel=2e-3)
