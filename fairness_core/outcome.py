"""What a rule decided, and the stages by which it got there."""

from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

from fairness_core.stage_kinds import StageKind


@dataclass(frozen=True)
class Stage:
    """Stage `first`, or stages `first` to `last` where they all fix the same level.

    Attributes
    ----------
    level, holders
        The utility u⟨k⟩ that the stage settles (the worst-off's, in a stage that settles no
        rank), and the parties at that level in the stage's outcome.
    score, parts
        What stage `first` maximised, and the named terms that add up to it.
    entered, left
        The projects whose share rose or fell from the stage before.
    proven, gap
        Whether no better outcome exists, given the stages before. If one might, `gap` is how much
        higher its score could be, as a fraction; a gap of 0 means that only a tie-break is open.
    """

    first: int
    last: int
    kind: StageKind
    level: float
    holders: tuple[str, ...]
    score: float
    parts: dict[str, float]
    total: float
    entered: tuple[str, ...]
    left: tuple[str, ...]
    proven: bool
    gap: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """A decision. Every figure in it is recomputed from the data, not taken from the solver.

    `funded` names the projects with a share above zero. For a CVXPY problem there are no
    projects: `funded` and `shares` are empty, and `cost` and `budget` are 0.
    """

    rule: str
    delta: float
    funded: list[str]
    worst_off: float
    mean: float
    total: float
    cost: float
    budget: float
    proven_optimal: bool
    parameters: dict[str, float]
    fair_region: list[str] = field(repr=False)
    utilities: pd.Series = field(repr=False)
    shares: pd.Series = field(repr=False)
    stages: list[Stage] = field(repr=False)

    @property
    def gap(self) -> float:
        """The largest gap of any stage."""
        return max(stage.gap for stage in self.stages)

    @property
    def topped_up(self) -> bool:
        """Whether money that the stages left over was spent, leaving nobody worse off."""
        last = self.stages[-1]
        return last.kind is StageKind.TOP_UP and bool(last.entered or last.left or last.proven)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON."""
        return vars(self) | {
            "utilities": self.utilities.to_dict(),
            "shares": self.shares.to_dict(),
            "stages": [asdict(stage) for stage in self.stages],
            "gap": self.gap,
            "topped_up": self.topped_up,
        }
