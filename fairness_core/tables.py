"""Outcomes as tables with readable headers, for pages, files and the command alike."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fairness_core.formatting import number
from fairness_core.outcome import SHARE_NOISE, Outcome
from fairness_core.problem import Problem
from fairness_core.ranges import ranges_frame


def allocation_table(problem: Problem, outcome: Outcome) -> pd.DataFrame:
    """A row for every project. Columns that would say nothing are left out."""
    party, shares = problem.party_of, outcome.shares.to_numpy()
    table = pd.DataFrame(
        {
            "Project": problem.projects,
            "Group": outcome.utilities.index[party],
            "People": problem.size[party],
            "Funded": shares > 0,
            "Share": shares,
            "Status": problem.status,
            "Cost": problem.cost,
            "Spent": problem.cost * shares,
            "Base": problem.base[party],
            "Gain": problem.gain,
            "Utility": outcome.utilities.to_numpy()[party],
            "In fair region": outcome.utilities.index.isin(outcome.fair_region)[party],
        }
    )
    needed = {
        "Group": problem.has_parties,
        "People": problem.has_sizes,
        "Share": problem.divisible.any(),
        "Spent": problem.divisible.any(),
        "Status": any(problem.status),
    }
    return table.drop(columns=[column for column, shown in needed.items() if not shown])


def funded_table(problem: Problem, outcome: Outcome) -> pd.DataFrame:
    """The funded projects, under their parties if they share them."""
    table = allocation_table(problem, outcome)
    table = table[table.pop("Funded")]
    return table.sort_values(["Utility", "Group"], kind="stable") if "Group" in table else table


def ranges_table(problem: Problem, outcomes: Sequence[Outcome]) -> pd.DataFrame:
    headers = {
        "from": "Δ from",
        "to": "Δ to",
        "worst_off": "Worst-off",
        "mean": "Mean",
        "cost": "Spent",
        "proven_optimal": "Proven optimal",
        "funded": "Funded",
        "funded_in_fair_region": "Funded and in fair region",
    }
    table = ranges_frame(outcomes, problem).reindex(columns=list(headers))
    for column in ("funded", "funded_in_fair_region"):
        table[column] = table[column].map("; ".join)
    return table.rename(columns=headers)


def readable_cell(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return number(float(value)) if isinstance(value, int | float | np.number) else str(value)


def comparison_of_shares(problem: Problem, allocations: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """The projects on which some named allocations differ, with each one's share."""
    table = pd.DataFrame({"Project": problem.projects, "Gain": problem.gain, "Cost": problem.cost})
    for name, shares in allocations.items():
        table[name] = shares if problem.divisible.any() else shares > 0
    return table[np.ptp(list(allocations.values()), axis=0) > SHARE_NOISE]
