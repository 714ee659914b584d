"""Read a table of projects."""

import io
from typing import Any

import pandas as pd

from fairness_core.problem import ROLES, Problem, Units


def read_projects(source: Any, budget: float, *, units: Units | None = None) -> Problem:
    """Read a clean CSV file or DataFrame whose headers are the role names."""
    if isinstance(source, bytes):
        source = io.BytesIO(source)
    if not isinstance(source, pd.DataFrame):
        source = pd.read_csv(source, dtype={"project": str, "party": str})
    frame = source[[role for role in ROLES if role in source]].fillna({"status": ""})
    return Problem.from_frame(frame, budget, units)
