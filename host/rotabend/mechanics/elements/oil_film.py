"""A full journal bearing's film, by finite differences on Reynolds's equation, with no negative pressure."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

# Points inside the film.
_ROUND = 180
_ALONG = 15


class Film(NamedTuple):
    """A film's load and friction, both without units."""

    sommerfeld: float  # η·n/(p·ψ²)
    friction: float  # μ/ψ, with the gap full of oil


def film(eccentricity: float, width_ratio: float) -> Film:
    """The oil enters at the widest gap. Lengths are in radii, and the pressure in 6·η·ω/ψ²."""
    step = 2 * math.pi / (_ROUND + 1)
    dz = 2 * width_ratio / (_ALONG + 1)
    angles = step * np.arange(1, _ROUND + 1)
    midpoints = np.append(angles, 2 * math.pi) - step / 2
    gap = 1 + eccentricity * np.cos(angles)
    between = 1 + eccentricity * np.cos(midpoints)
    flow = between**3 / step**2
    round_it = sparse.diags([-flow[1:-1], flow[:-1] + flow[1:], -flow[1:-1]], [-1, 0, 1])
    along = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(_ALONG, _ALONG)) / dz**2
    matrix = sparse.csr_matrix(
        sparse.kron(round_it, sparse.eye(_ALONG)) + sparse.kron(sparse.diags(gap**3), along)
    )
    squeeze = np.repeat(-np.diff(between) / step, _ALONG)
    pressure = np.zeros(len(squeeze))
    loaded = squeeze > 0
    while True:  # the loaded part only grows, until the pressure leaves it with no slope
        pressure[loaded] = spsolve(matrix[loaded][:, loaded], squeeze[loaded])
        joining = ~loaded & (squeeze - matrix @ pressure > 1e-12)
        if not joining.any():
            break
        loaded |= joining
    simpson = np.resize([4, 2], _ALONG) * dz / 3
    load = complex(pressure.reshape(_ROUND, _ALONG) @ simpson @ np.exp(1j * angles) * step)
    sommerfeld = width_ratio / (3 * math.pi * abs(load))
    shear = 2 * math.pi**2 * sommerfeld / math.sqrt(1 - eccentricity**2)
    return Film(sommerfeld, shear + eccentricity * abs(load.imag) / abs(load) / 2)
