"""The elastic solution on a notch's section, and the largest principal stress on its arc.

Bending is one harmonic round the bar: the displacements are (U·cos θ, V·sin θ, W·cos θ), with n = 1. Tension
and torsion are n = 0. The unknowns are U, P = V + n·U and W, so that the axis needs only zeros.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementTriP2

from rotabend.mechanics.notch.mesh import Floats, Section, section_of
from rotabend.mechanics.notch.shape import Notch

POISSON = 0.3
# The divisions of the two meshes: see `section_of`.
_COARSE = 9
_FINE = 18
_U, _P, _W = range(3)
_BY_R, _BY_Z, _OVER_R = range(3)
_SHEAR = 1 / (2 + 2 * POISSON)  # Young's modulus is 1
_LAME = POISSON / ((1 + POISSON) * (1 - 2 * POISSON))
_HOOKE = _SHEAR * np.diag([2.0, 2, 2, 1, 1, 1]) + _LAME * np.pad(np.ones((3, 3)), (0, 3))
_GAUSS = np.array([-1, 1]) / np.sqrt(3)


@dataclass(frozen=True, eq=False)
class Concentration:
    """A notch's Kt under each load, and the mesh with its stresses in bending, for drawing."""

    kt: dict[str, float]  # by load, on the nominal stress at the smaller diameter
    change: float  # the largest share by which a Kt moved when the elements were halved
    points: Floats  # (r, z) of the corners
    triangles: Floats
    bending: Floats  # the largest principal stress at each corner, over the nominal


@lru_cache(maxsize=16)
def concentration(notch: Notch) -> Concentration:
    """Solve on a coarse mesh and a fine one, and return the fine result. It is cached: do not change it."""
    rough, _ = _solved(notch, section_of(notch, _COARSE))
    section = section_of(notch, _FINE)
    kt, bending = _solved(notch, section)
    change = max(abs(rough[load] / kt[load] - 1) for load in kt)
    corners = section.mesh.p[:, : len(bending)].T
    return Concentration(kt, change, corners, section.mesh.t.T, bending)


def _strains(n: int) -> Floats:
    """For εr, εθ, εz, γrz, γrθ and γθz: the share of each unknown under each operator."""
    strains = np.zeros((6, 3, 3))  # at first in U, V and W
    strains[0, _U, _BY_R] = strains[2, _W, _BY_Z] = strains[3, _U, _BY_Z] = strains[3, _W, _BY_R] = 1
    strains[1, :2, _OVER_R] = 1, n
    strains[4, :2, _OVER_R] = -n, -1
    strains[4, _P, _BY_R] = strains[5, _P, _BY_Z] = 1
    strains[5, _W, _OVER_R] = -n
    strains[:, _U] -= n * strains[:, _P]
    return strains


def _operated(field: Any, operator: int, r: Floats) -> Any:
    if operator == _OVER_R:
        return field / r
    return field.grad[operator]


def _product(basis: Basis, first: int, second: int) -> Any:
    def integrand(u: Any, v: Any, at: Any) -> Any:
        return _operated(v, first, at.x[0]) * _operated(u, second, at.x[0]) * at.x[0]

    return BilinearForm(integrand).assemble(basis)


def _solved(notch: Notch, section: Section) -> tuple[dict[str, float], Floats]:
    basis = Basis(section.mesh, ElementTriP2(), intorder=4)
    parts = {pair: _product(basis, *pair) for pair in combinations_with_replacement(range(3), 2)}
    parts |= {(second, first): part.T for (first, second), part in parts.items() if first != second}
    r, z = section.mesh.doflocs
    axis = r < 1e-9 * notch.minor_mm
    held = np.isclose(z, z.min(), rtol=0, atol=1e-9 * notch.minor_mm)
    ratio = notch.major_mm / notch.minor_mm
    nothing = np.zeros_like(r)
    linear = _end_forces(section, 1) / (notch.major_mm / 2 * ratio**3)
    even = _end_forces(section, 0) / ratio**2
    bent = _displaced(parts, 1, [axis & held, axis, axis | held], [nothing, nothing, linear])
    # With n = 0, the twist does not act on the stretch: one solution holds both.
    pulled = _displaced(parts, 0, [axis, axis | held, held], [nothing, linear, even])
    along = _surface_stress(section, bent[_U], bent[_W], bent[_P])
    kt = {
        "bending": float(along.max()),
        "axial": float(_surface_stress(section, pulled[_U], pulled[_W], pulled[_U]).max()),
        "torsion": float(np.abs(_surface_shear(section, pulled[_P])).max()),
    }
    field = _principal_stress(basis, bent)
    field[section.arc[:, 0]] = along[:, 0]
    return kt, field


def _end_forces(section: Section, power: int) -> Floats:
    """Of a stress r^power on the far end, by Gauss's rule on each edge."""
    mesh = section.mesh
    r, z = mesh.doflocs
    edges = np.flatnonzero(np.isclose(z[mesh.facets], z.max()).all(axis=0))
    nodes = np.column_stack([mesh.facets[0, edges], mesh.t.max() + 1 + edges, mesh.facets[1, edges]])
    places, weights = np.polynomial.legendre.leggauss(3)
    shapes, _ = _edge_shapes(places)
    forces = ((r[nodes] @ shapes) ** (power + 1) * weights) @ shapes.T * np.ptp(r[nodes], axis=1)[:, None] / 2
    return np.bincount(nodes.ravel(), forces.ravel(), len(r)).astype(float)


def _displaced(parts: dict[Any, Any], n: int, fixed: list[Any], forces: list[Floats]) -> Floats:
    strains = _strains(n)
    shares = np.einsum("sia,st,tjb->abij", strains, _HOOKE, strains)
    stiffness: Any = sum(
        sparse.kron(sparse.csr_matrix(shares[pair]), part, "csr") for pair, part in parts.items()
    )
    free = ~np.concatenate(fixed)
    factors = splu(stiffness[free][:, free].tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0)
    moved = np.zeros(len(free))
    moved[free] = factors.solve(np.concatenate(forces)[free])
    return moved.reshape(3, -1)


def _edge_shapes(places: Floats) -> tuple[Floats, Floats]:
    """An edge's three shape functions, and their slopes."""
    x = places
    shapes = np.array([x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2])
    slopes = np.array([x - 0.5, -2 * x, x + 0.5])
    return shapes, slopes


def _surface_stress(section: Section, u: Floats, w: Floats, hoop: Floats) -> Floats:
    """From the surface's own two strains, at Gauss's points, where they are most exact."""
    r, z = section.mesh.doflocs
    arc = section.arc
    shapes, slopes = _edge_shapes(_GAUSS)
    dr, dz, du, dw = (each[arc] @ slopes for each in (r, z, u, w))
    along = (du * dr + dw * dz) / (dr * dr + dz * dz)
    round_it = (hoop[arc] @ shapes) / (r[arc] @ shapes)
    stress: Floats = (along + POISSON * round_it) / (1 - POISSON**2)
    return stress


def _surface_shear(section: Section, v: Floats) -> Floats:
    r, z = section.mesh.doflocs
    arc = section.arc
    shapes, slopes = _edge_shapes(_GAUSS)
    dr, dz, dv = (each[arc] @ slopes for each in (r, z, v))
    shear: Floats = _SHEAR * (dv - dr * (v[arc] @ shapes) / (r[arc] @ shapes)) / np.hypot(dr, dz)
    return shear


def _principal_stress(basis: Basis, moved: Floats) -> Floats:
    """In the plane of bending, at each corner, as the mean of the elements round it."""
    r = np.asarray(basis.global_coordinates())[0]
    fields = [basis.interpolate(each) for each in moved]
    operated = np.array([[_operated(field, operator, r) for operator in range(3)] for field in fields])
    radial, _, axial, shear, _, _ = np.einsum("st,tia,iae->se", _HOOKE, _strains(1), operated.mean(axis=3))
    largest = (radial + axial) / 2 + np.hypot((radial - axial) / 2, shear)
    corners = basis.mesh.t.ravel()
    means: Floats = np.bincount(corners, np.tile(largest, 3)) / np.bincount(corners)
    return means
