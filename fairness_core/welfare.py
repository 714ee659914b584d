"""The welfare functions, in plain NumPy.

Each takes utilities along the last axis, so a grid of distributions is scored in one call.
Where `sizes` is given, entry i stands for `sizes[i]` people.
"""

import numpy as np
from numpy.typing import ArrayLike


def _with_sizes(utilities: ArrayLike, sizes: ArrayLike | None) -> tuple[np.ndarray, np.ndarray]:
    values = np.asarray(utilities, dtype=float)
    return values, np.ones(values.shape[-1]) if sizes is None else np.asarray(sizes, dtype=float)


def total(utilities: ArrayLike, sizes: ArrayLike | None = None) -> np.ndarray:
    """Σ uᵢ."""
    values, people = _with_sizes(utilities, sizes)
    return values @ people


def excess(
    utilities: ArrayLike, threshold: ArrayLike, sizes: ArrayLike | None = None
) -> np.ndarray:
    """G(u) = Σ (uᵢ − T)⁺, the utility above the fair region."""
    values, people = _with_sizes(utilities, sizes)
    return np.maximum(values - np.asarray(threshold)[..., None], 0) @ people


def hooker_williams(
    utilities: ArrayLike, delta: float, sizes: ArrayLike | None = None
) -> np.ndarray:
    """F₁(u) = N·u⟨1⟩ + (N−1)·Δ + Σ (uᵢ − u⟨1⟩ − Δ)⁺."""
    values, people = _with_sizes(utilities, sizes)
    worst, count = values.min(axis=-1), people.sum()
    return count * worst + (count - 1) * delta + excess(values, worst + delta, people)


def chen_hooker(utilities: ArrayLike, delta: float, stage: int) -> np.ndarray:
    """Fₖ(u) = Σ_{i≤k} u⟨i⟩ + (N−k)(u⟨1⟩ + Δ) + Σ_{i>k} (u⟨i⟩ − u⟨1⟩ − Δ)⁺, one entry a person."""
    ordered = np.sort(np.asarray(utilities, dtype=float), axis=-1)
    top = ordered[..., 0] + delta
    later = ordered[..., stage:]
    return ordered[..., :stage].sum(axis=-1) + later.shape[-1] * top + excess(later, top)


def stage_score(utilities: ArrayLike, threshold: float, stage: int, weight: float) -> np.ndarray:
    """wₖ·min(u⟨k⟩, T) + G(u), what stage k ≥ 2 maximises. One entry a person."""
    ordered = np.sort(np.asarray(utilities, dtype=float), axis=-1)
    return weight * np.minimum(ordered[..., stage - 1], threshold) + excess(ordered, threshold)


def alpha_value(utilities: ArrayLike, alpha: float) -> np.ndarray:
    """u^(1−α)/(1−α) for each utility, and log u at α = 1."""
    values = np.asarray(utilities, dtype=float)
    return np.log(values) if alpha == 1 else values ** (1 - alpha) / (1 - alpha)


def alpha_fairness(
    utilities: ArrayLike, alpha: float, sizes: ArrayLike | None = None
) -> np.ndarray:
    """Σ uᵢ^(1−α)/(1−α). Utilities must be positive."""
    return total(alpha_value(utilities, alpha), sizes)


def weighted_sum(utilities: ArrayLike, weight: float, sizes: ArrayLike | None = None) -> np.ndarray:
    """(1−λ)·mean + λ·u⟨1⟩."""
    values, people = _with_sizes(utilities, sizes)
    return (1 - weight) * total(values, people) / people.sum() + weight * values.min(axis=-1)


def lorenz(utilities: ArrayLike, sizes: ArrayLike | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The share of people, poorest first, and their share of the total. Both start at 0."""
    values, people = _with_sizes(utilities, sizes)
    order = np.argsort(values)
    heads = np.concatenate([[0], np.cumsum(people[order])])
    held = np.concatenate([[0], np.cumsum((values * people)[order])])
    return heads / heads[-1], held / held[-1]


def gini(utilities: ArrayLike, sizes: ArrayLike | None = None) -> float:
    """Σᵢⱼ |uᵢ − uⱼ| / (2N²·mean). NaN where it has no meaning: a negative utility, or all zero."""
    values, people = _with_sizes(utilities, sizes)
    if values.min() < 0 or values.max() == 0:
        return float("nan")
    heads, held = lorenz(values, people)
    return max(0.0, float(1 - 2 * np.trapezoid(held, heads)))
