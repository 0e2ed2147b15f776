"""Quadratic triangles over a notch's section: in regular rows beneath the arc, and larger away from it."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree
from skfem import MeshTri1, MeshTri2

from rotabend.mechanics.notch.shape import Notch

Floats = NDArray[np.float64]  # a point is (r, z)
_ROWS = 3
_END_DIAMETERS = 2  # by Saint-Venant, how an end is held no longer matters so far away


class Section(NamedTuple):
    """The mesh over half of the bar's lengthwise section, in mm, and its nodes on the notch's arc."""

    mesh: MeshTri2
    arc: NDArray[np.int_]  # for each edge along it, in order: its first, middle and last node


def section_of(notch: Notch, divisions: int) -> Section:
    """The elements at the arc are `divisions` times shorter than its radius, or than the diameter if less."""
    radius = notch.radius_mm
    angle = notch.angle
    count = math.ceil(divisions * max(1, radius * angle / min(radius, notch.minor_mm)))
    sizes = _Sizes(notch, radius * angle / count, divisions)
    turned = np.linspace(0, angle, count + 1)
    arc = sizes.on_circle(turned, radius)
    between = (turned[1:] + turned[:-1]) / 2
    rows = []
    for row in range(1, _ROWS + 1):
        row_radius = radius + 0.87 * row * sizes.least
        if row % 2:
            rows.append(sizes.on_circle(between, row_radius))
        else:
            rows.append(sizes.on_circle(turned[1:-1], row_radius))
    corners = _corners(notch, arc)
    sides = [sizes.along(start, end) for start, end in pairwise(corners)]
    outline = np.vstack([arc[:-1], *sides])
    beneath = _clear_of(np.vstack(rows), outline, sizes, 0.6)
    fixed = np.vstack([outline, beneath[_inside(notch, beneath)]])
    low = outline.min(axis=0)
    high = outline.max(axis=0)
    loose = np.vstack(list(sizes.filling(low, high)))
    loose = loose[_inside(notch, loose) & (loose > low).all(axis=1) & (loose < high).all(axis=1)]
    points = np.vstack([fixed, _clear_of(loose, fixed, sizes, 0.65)])
    return _curved(notch, points, count)


def _corners(notch: Notch, arc: Floats) -> list[Floats]:
    """From the arc's end round to its start. A groove is cut at its plane of symmetry."""
    small = notch.minor_mm / 2
    large = notch.major_mm / 2
    end = arc[-1, 1] + _END_DIAMETERS * notch.major_mm
    start = 0.0
    if notch.shape == "shoulder":
        start = -_END_DIAMETERS * notch.minor_mm
    corners = np.array(
        [arc[-1], (large, arc[-1, 1]), (large, end), (0, end), (0, start), (small, start), arc[0]]
    )
    apart = np.linalg.norm(np.diff(corners, axis=0), axis=1) > 1e-4 * notch.radius_mm * notch.angle
    return [corners[0], *corners[1:][apart]]


class _Sizes:
    def __init__(self, notch: Notch, least: float, divisions: int) -> None:
        self.least = least
        self._notch = notch
        self._growth = 2.6 / divisions
        self._centre = np.array([notch.minor_mm / 2 + notch.radius_mm, 0])

    def on_circle(self, turned: Floats, radius: float) -> Floats:
        points: Floats = self._centre + radius * np.column_stack([-np.cos(turned), np.sin(turned)])
        return points

    def at(self, points: Floats) -> Floats:
        away = points - self._centre
        nearest = np.clip(np.arctan2(away[:, 1], -away[:, 0]), 0, self._notch.angle)
        distance = np.linalg.norm(points - self.on_circle(nearest, self._notch.radius_mm), axis=1)
        sizes: Floats = np.minimum(self.least + self._growth * distance, self._notch.major_mm / 4)
        return np.where(points[:, 1] <= 0, np.minimum(sizes, self._notch.minor_mm / 4), sizes)

    def along(self, start: Floats, end: Floats) -> Floats:
        """Without its end."""
        half = np.geomspace(1e-7, 0.5, 300)
        shares = np.concatenate([[0], half, 1 - half[-2::-1], [1]])
        density = np.linalg.norm(end - start) / self.at(start + shares[:, None] * (end - start))
        passed = np.concatenate([[0], np.cumsum(np.diff(shares) * (density[1:] + density[:-1]) / 2)])
        steps = np.linspace(0, passed[-1], max(1, round(passed[-1])) + 1)[:-1]
        points: Floats = start + np.interp(steps, passed, shares)[:, None] * (end - start)
        return points

    def filling(self, low: Floats, high: Floats) -> Iterator[Floats]:
        """The centres of squares, each quartered until it is small enough for its place."""
        side = float((high - low).max())
        centres = low[None] + side / 2
        while len(centres):
            coarse = side > 1.3 * self.at(centres)
            yield centres[~coarse]
            side /= 2
            quarters = side / 2 * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
            centres = (centres[coarse, None] + quarters).reshape(-1, 2)
            centres = centres[(centres - side / 2 < high).all(axis=1)]


def _inside(notch: Notch, points: Floats) -> NDArray[np.bool_]:
    return np.array([0 < r < notch.radius_at(z) for r, z in points.tolist()], dtype=bool)


def _clear_of(points: Floats, others: Floats, sizes: _Sizes, share: float) -> Floats:
    kept: Floats = points[KDTree(others).query(points)[0] > share * sizes.at(points)]
    return kept


def _curved(notch: Notch, points: Floats, edges: int) -> Section:
    """The first points are the arc's. The middle nodes of its edges are moved onto it."""
    triangles = Delaunay(points - points[0]).simplices
    (a, b), (c, d) = np.moveaxis(points[triangles[:, 1:]] - points[triangles[:, :1]], 0, 2)
    solid = np.abs(a * d - b * c) > 1e-7 * (a * a + b * b + c * c + d * d)
    solid &= _inside(notch, points[triangles].mean(axis=1)) & (triangles > edges).any(axis=1)
    mesh = MeshTri2.from_mesh(MeshTri1(points.T.copy(), triangles[solid].T.copy()))
    along = np.flatnonzero((mesh.facets <= edges).all(axis=0))
    middles = len(points) + along[np.argsort(mesh.facets[:, along].min(axis=0))]
    turned = (np.arange(edges) + 0.5) * notch.angle / edges
    mesh.doflocs[0, middles] = notch.minor_mm / 2 + notch.radius_mm * (1 - np.cos(turned))
    mesh.doflocs[1, middles] = notch.radius_mm * np.sin(turned)
    return Section(mesh, np.column_stack([np.arange(edges), middles, np.arange(1, edges + 1)]))
