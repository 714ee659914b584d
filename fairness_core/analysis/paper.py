"""The paper's printed tables and open questions, and checks of them against computed outcomes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fairness_core import welfare
from fairness_core.outcome import Outcome
from fairness_core.problem import Problem

LAST_DELTA = 150
CITATION = (
    "Violet (Xinying) Chen and J. N. Hooker. 2020. A Just Approach Balancing Rawlsian Leximax "
    "Fairness and Utilitarianism. Proceedings of the AAAI/ACM Conference on AI, Ethics, and "
    "Society (AIES '20). doi:10.1145/3375627.3375844"
)


@dataclass(frozen=True)
class PrintedRow:
    start: int
    end: int
    funded: tuple[int, ...]
    worst_off: float
    mean: float

    def covers(self, delta: float) -> bool:
        return self.start <= delta <= self.end

    def matches(self, outcome: Outcome) -> bool:
        return (
            outcome.funded == [str(project) for project in self.funded]
            and outcome.worst_off == self.worst_off
            and round(outcome.mean, 2) == self.mean
        )


_LAST_TEN = tuple(range(11, 21))
TABLE_2 = (
    PrintedRow(0, 51, (1, 2, 3, 4, 5, 7, 8, 9), 3, 60.7),
    PrintedRow(52, 90, (2, 3, 4, 6, 7, 8, 9, 13), 3, 59.6),
    PrintedRow(91, 97, (3, 4, 6, 7, 8, 13, 14, 16, 17), 7, 53.6),
    PrintedRow(98, 102, (3, 6, 7, 8, 13, 14, 16, 17, 18, 20), 9, 50.05),
    PrintedRow(103, 105, (2, 8, *_LAST_TEN), 16, 43.4),
    PrintedRow(106, 129, (2, 8, *_LAST_TEN), 16, 43.4),
    PrintedRow(130, LAST_DELTA, (2, 4, *_LAST_TEN), 18, 41.9),
)
TABLE_3 = (
    PrintedRow(0, 90, (1, 2, 3, 4, 5, 7, 8, 9), 3, 60.7),
    PrintedRow(91, 97, (1, 2, 3, 4, 7, 8, 13, 14, 16, 17), 7, 56.85),
    PrintedRow(98, 102, (1, 2, 3, 4, 7, 13, 14, 16, 17, 18, 20), 9, 51.8),
    PrintedRow(103, 105, (1, 2, 9, *_LAST_TEN), 16, 45.65),
    PrintedRow(106, 108, (1, 2, 9, *_LAST_TEN), 16, 45.65),
    PrintedRow(109, 129, (1, 2, 9, *_LAST_TEN), 16, 45.65),
    PrintedRow(130, LAST_DELTA, (2, 4, *_LAST_TEN), 18, 41.9),
)


def table_3_row(delta: float) -> PrintedRow:
    """The printed row for the whole Δ at or below this one. The last row has no upper end."""
    return [row for row in TABLE_3 if row.start <= delta][-1]


def differs_from_table_3(outcome: Outcome) -> bool:
    """Between two printed rows the paper says nothing, so either will do."""
    rows = (table_3_row(np.floor(outcome.delta)), table_3_row(np.ceil(outcome.delta)))
    return not any(row.matches(outcome) for row in rows)


@dataclass(frozen=True)
class RowCheck:
    """`example` is a computed outcome in the row's range: one that differs, if any does."""

    row: PrintedRow
    matched: int
    tried: int
    example: Outcome | None

    @property
    def expected(self) -> int:
        return self.row.end - self.row.start + 1


def check_table(table: Sequence[PrintedRow], outcomes: Sequence[Outcome]) -> list[RowCheck]:
    checks = []
    for row in table:
        inside = [o for o in outcomes if row.covers(o.delta) and o.proven_optimal]
        differing = [outcome for outcome in inside if not row.matches(outcome)]
        example = next(iter(differing or inside), None)
        checks.append(RowCheck(row, len(inside) - len(differing), len(inside), example))
    return checks


@dataclass(frozen=True)
class Parting:
    """The first stage at which two outcomes differ. Pairs are (printed, computed)."""

    stage: int
    shared: list[float]
    top: float
    levels: tuple[float, float]
    excesses: tuple[float, float]
    scores: tuple[float, float]


def parting_from_table_3(problem: Problem, computed: Outcome) -> Parting:
    printed_shares = np.isin(problem.projects, list(map(str, table_3_row(computed.delta).funded)))
    pair = np.sort([problem.utilities_of(printed_shares), computed.utilities.to_numpy()])
    stage = int(np.flatnonzero(pair[0] != pair[1])[0]) + 1
    top = float(pair[0, 0] + computed.delta)
    levels, excesses = pair[:, stage - 1], welfare.excess(pair, top)
    scores = welfare.stage_score(pair, top, stage, weight=1)
    return Parting(
        stage,
        pair[0, : stage - 1].tolist(),
        top,
        *((float(both[0]), float(both[1])) for both in (levels, excesses, scores)),
    )


@dataclass(frozen=True)
class TransferExample:
    """The best-off gives `gifts[i]` to person i + 2, and the rule prefers things as they were."""

    rule: str
    delta: float
    before: tuple[float, ...]
    gifts: tuple[float, ...]

    def after(self, gifts: Sequence[float]) -> tuple[float, ...]:
        worst, *middle, best = self.before
        raised = (utility + gift for utility, gift in zip(middle, gifts, strict=True))
        return (worst, *raised, best - sum(gifts))

    def is_pigou_dalton(self, gifts: Sequence[float]) -> bool:
        """Something is given, and the giver ends no poorer than any receiver."""
        after = self.after(gifts)
        return sum(gifts) > 0 and after[-1] == max(after)


TRANSFER_EXAMPLES = (
    TransferExample("hooker-williams", 3, (0, 1, 10), (1,)),
    TransferExample("sequential", 3, (0, 1, 2, 10), (1, 1)),
    TransferExample("sequential-weighted", 10, (0, 1, 2, 20), (1, 7)),
)


def falling_floor_problem() -> Problem:
    """An invented table on which the worst-off falls as Δ rises from 4 to 5."""
    rows = [(12, 6, 250), (12, 12, 200), (5, 34, 400), (4, 8, 300), (6, 19, 400)]
    frame = pd.DataFrame(rows, columns=["base", "gain", "cost"]).assign(project=list("ABCDE"))
    return Problem.from_frame(frame, budget=900)
