"""Invented tables of any size, for trying other seeds and decimal data."""

import numpy as np
import pandas as pd

from fairness_core.problem import Problem

_BUDGET_SHARE = 0.5


def synthetic(count: int, seed: int, decimals: int = 0) -> Problem:
    """As in the paper's example, the worse-off tend to gain less and to cost more per point."""
    rng = np.random.default_rng(seed)
    base = rng.uniform(3, 35, count)
    gain = np.clip(4 * base + rng.normal(10, 25, count), 15, 160)
    cost = gain * (6 + (35 - base) / 3 + rng.uniform(0, 6, count))
    frame = pd.DataFrame({"base": base, "gain": gain, "cost": cost}).round(decimals)
    frame["project"] = [str(number) for number in range(1, count + 1)]
    return Problem.from_frame(frame, round(_BUDGET_SHARE * cost.sum()))
