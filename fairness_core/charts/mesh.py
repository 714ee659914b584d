"""Surfaces made of triangles, from which contours and creases are read without blurring."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np


def square_grid(low: float, high: float, step: float) -> np.ndarray:
    """Points (x, y), indexed [row of y, column of x]."""
    ticks = np.linspace(low, high, round((high - low) / step) + 1)
    return np.stack(np.meshgrid(ticks, ticks), axis=-1)


def as_path(lines: Iterable[np.ndarray]) -> np.ndarray:
    """One row of coordinates an axis, with the gaps between lines that Plotly expects."""
    gap = np.full((1, 3), np.nan)
    return np.concatenate([gap, *(part for line in lines for part in (line, gap))]).T


@dataclass(frozen=True)
class Mesh:
    """`points` has a row (x, y, z) a vertex, and `triangles` a row of three vertex numbers."""

    points: np.ndarray
    triangles: np.ndarray

    @classmethod
    def over_grid(cls, points: np.ndarray) -> "Mesh":
        """Split each cell of a square grid along its rising diagonal.

        The welfare functions bend only where x, y or x − y is constant, so their kinks fall on
        the triangles' edges and the mesh is exact.
        """
        side = len(points)
        corner = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
        halves = np.array([[0, 1, side + 1], [0, side + 1, side]])
        return cls(points.reshape(-1, 3), np.concatenate([corner + half for half in halves]))

    @property
    def centres(self) -> np.ndarray:
        return self.points[self.triangles].mean(axis=1)

    def part(self, keep: np.ndarray) -> "Mesh":
        """The triangles where `keep` is true."""
        used, renumbered = np.unique(self.triangles[keep], return_inverse=True)
        return Mesh(self.points[used], renumbered.reshape(-1, 3))

    def _edges(self) -> np.ndarray:
        return self.triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)

    @cached_property
    def _edge_ends(self) -> np.ndarray:
        return self.points[self._edges().T]

    def contour(self, level: float) -> np.ndarray:
        """The points, in order, of the line where z equals `level`.

        z must never fall as x or y rises, so that x − y grows along the line.
        """
        start, end = self._edge_ends
        crossed = (start[:, 2] > level) != (end[:, 2] > level)
        start, end = start[crossed], end[crossed]
        line = start + (level - start[:, 2:]) / (end - start)[:, 2:] * (end - start)
        _, order = np.unique((line[:, 0] - line[:, 1]).round(9), return_index=True)
        return line[order]

    def creases(self) -> np.ndarray:
        """The segments where two triangles meet at an angle."""
        first, second, third = self.points[self.triangles.T]
        normals = np.cross(second - first, third - first)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        edges = np.sort(self._edges(), axis=1)
        order = np.lexsort(edges.T)
        edges, normals = edges[order], normals[order // 3]
        shared = (edges[1:] == edges[:-1]).all(axis=1)
        bent = ~np.isclose(normals[1:], normals[:-1]).all(axis=1)
        return self.points[edges[1:][shared & bent]]
