"""The paper's two-person example: what is affordable, and which point each rule picks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fairness_core import welfare
from fairness_core.errors import InputError


def smooth_welfare(utilities: ArrayLike, delta: float) -> np.ndarray:
    """u₁ + u₂ + Δ·exp(−|u₁ − u₂|/Δ). The paper sketches such contours; the formula is ours."""
    total = welfare.total(utilities)
    if delta == 0:
        return total
    return total + delta * np.exp(-np.ptp(np.asarray(utilities), axis=-1) / delta)


@dataclass(frozen=True)
class FeasibleSet:
    """The utilities with (u₁/a)ᵖ + (u₂/b)ᵖ ≤ 1, where (a, b) is `reach` and p is `bulge`.

    Along its edge, each unit for person 1 costs person 2 more than the one before.
    """

    reach: tuple[float, float]
    bulge: float

    def __post_init__(self) -> None:
        if not (min(self.reach) > 0 and self.bulge > 1):
            raise InputError("A feasible set needs a positive reach and a bulge above 1.")

    def edge(self, count: int = 200) -> np.ndarray:
        """Points from (0, b) to (a, 0), one a row."""
        share = np.linspace(0, 1, count)
        rays = np.column_stack([share, 1 - share])
        return self.reach * rays / np.linalg.norm(rays, self.bulge, axis=1, keepdims=True)

    @property
    def utilitarian(self) -> np.ndarray:
        """The point with the greatest total, where the edge has slope −1."""
        dual = self.bulge / (self.bulge - 1)
        reach = np.array(self.reach)
        return reach * (reach / np.linalg.norm(reach, dual)) ** (dual - 1)

    @property
    def maximin(self) -> np.ndarray:
        """The point with the best worst-off, where the edge crosses u₁ = u₂."""
        return np.ones(2) / np.linalg.norm(1 / np.array(self.reach), self.bulge)

    @property
    def threshold(self) -> float:
        """The Δ above which the optimum is the maximin point: the total that equality costs."""
        return max(0.0, round(float(self.utilitarian.sum() - self.maximin.sum()), 12))

    def optimum(self, delta: float) -> np.ndarray:
        """The point with the greatest F₁, and the greater total on a tie.

        For two people F₁ = max(u₁ + u₂, 2·min(u₁, u₂) + Δ), so only two points can win.
        """
        return self.maximin if delta > self.threshold else self.utilitarian
