"""Which of two distributions a rule would choose if offered only those two, and why."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from fairness_core import welfare
from fairness_core.errors import InputError
from fairness_core.formatting import exact, number

MOST_PEOPLE = 30
LARGEST_UTILITY = 1e12
# Relative to the utilities' size. It makes 0.1 + 0.2 and 0.3 the same level.
_NOISE = 1e-14
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Step:
    """One comparison. `winner` is the distribution that it favours, or None for neither."""

    label: str
    values: tuple[float, float]
    arithmetic: tuple[str, str]
    winner: int | None


@dataclass(frozen=True)
class Preference:
    """`choice` is 0 for the first distribution, 1 for the second and None for a tie."""

    choice: int | None
    reason: str
    steps: tuple[Step, ...]


def parse_distribution(text: str) -> tuple[float, ...]:
    """Utilities separated by commas, semicolons or spaces, with or without brackets."""
    words = re.findall(r"[^\s,;]+", text.replace("−", "-").strip().strip("()[]"))
    if not words:
        raise InputError("Type one utility for each person, such as 1, 4, 9.")
    if len(words) > MOST_PEOPLE:
        raise InputError(f"Type at most {MOST_PEOPLE} utilities; this has {len(words):,}.")
    for word in words:
        shown = word if len(word) <= 20 else f"{word[:20]}…"
        if not _NUMBER.fullmatch(word):
            raise InputError(f"“{shown}” is not a number. Type utilities such as 1, 4.5, 9.")
        if re.match(r"0\d", word):
            raise InputError(
                f"“{shown}” looks like part of a number. Commas separate people, "
                "so write 1000 for a thousand and 1.05 for a decimal."
            )
        if abs(float(word)) > LARGEST_UTILITY:
            raise InputError(f"“{shown}” is too large. The limit is {exact(LARGEST_UTILITY)}.")
    return tuple(float(word) for word in words)


def prefer(
    rule: str,
    first: ArrayLike,
    second: ArrayLike,
    *,
    delta: float,
    alpha: float = 1.0,
    weight: float = 0.5,
    names: tuple[str, str] = ("the first", "the second"),
) -> Preference:
    """What `rule` chooses between two outcomes, each given as one utility a person.

    `names` are what the reason calls the two.
    Raises InputError if the rule is unknown or does not apply, or if the lengths differ.
    """
    if rule not in _PROCEDURES:
        raise InputError(f"There is no two-way comparison for the rule “{rule}”.")
    for name, setting in (("Δ", delta), ("α", alpha)):
        if not 0 <= setting < math.inf:
            raise InputError(f"{name} must be a finite number, 0 or more.")
    if not 0 <= weight <= 1:
        raise InputError("The weight on the worst-off must be between 0 and 1.")
    verdict = _PROCEDURES[rule](_Offer(ordered_pair(first, second), delta, alpha, weight))
    reason = verdict.reason
    if verdict.choice is not None:
        reason = reason.format(winner=names[verdict.choice], loser=names[1 - verdict.choice])
    return replace(verdict, reason=f"{reason[0].upper()}{reason[1:]}.")


def ordered_pair(first: ArrayLike, second: ArrayLike) -> np.ndarray:
    """The two distributions as the rows of one array, each with the worst-off first."""
    try:
        rows = [np.asarray(utilities, dtype=float) for utilities in (first, second)]
    except (TypeError, ValueError) as error:
        raise InputError("A distribution must be a list of numbers.") from error
    if any(row.ndim != 1 or row.size == 0 or not np.isfinite(row).all() for row in rows):
        raise InputError("A distribution must be a list of one or more finite numbers.")
    if len(rows[0]) != len(rows[1]):
        raise InputError(
            "Both distributions must cover the same people, but the first has "
            f"{len(rows[0])} and the second has {len(rows[1])}."
        )
    return np.sort(rows)


@dataclass(frozen=True)
class _Offer:
    """Two sorted distributions, and each comparison that a rule can make between them."""

    rows: np.ndarray
    delta: float
    alpha: float
    weight: float

    @property
    def people(self) -> int:
        return self.rows.shape[1]

    @property
    def noise(self) -> float:
        return _NOISE * self.people * float(np.abs(self.rows).max())

    def _step(self, label: str, values: np.ndarray, working: Callable[[np.ndarray], str]) -> Step:
        return _worked(label, values, map(working, self.rows), _greater(values, self.noise))

    def _above(self, row: np.ndarray, top: float) -> list[str]:
        return [f"({exact(value)} − {_term(top)})" for value in row if value > top + self.noise]

    def total(self) -> Step:
        return self._step("Total", welfare.total(self.rows), _added)

    def level(self, rank: int) -> Step:
        label = "Worst-off" if rank == 1 else f"{_ordinal(rank)} lowest utility"
        return self._step(label, self.rows[:, rank - 1], lambda row: "")

    def levels(self) -> list[Step]:
        return [self.level(rank) for rank in range(1, self.people + 1)]

    def stage_one(self) -> Step:
        def working(row: np.ndarray) -> str:
            fair = f"{self.people} × {_term(row[0])} + {self.people - 1} × {exact(self.delta)}"
            return " + ".join([fair, *self._above(row, row[0] + self.delta)])

        # Past the widest spread Δ only adds a constant, which could swamp the difference.
        capped = welfare.hooker_williams(self.rows, min(self.delta, np.ptp(self.rows)))
        values = welfare.hooker_williams(self.rows, self.delta)
        return _worked(
            "Stage 1 score", values, map(working, self.rows), _greater(capped, self.noise)
        )

    def later_stage(self, stage: int, top: float, weight: int) -> Step:
        def working(row: np.ndarray) -> str:
            times = f"{weight} × " if weight > 1 else ""
            lowest = f"{times}min({exact(row[stage - 1])}, {exact(top)})"
            return " + ".join([lowest, *self._above(row, top)])

        values = welfare.stage_score(self.rows, top, stage, weight)
        return self._step(f"Stage {stage} score", values, working)

    def blend(self) -> Step:
        def working(row: np.ndarray) -> str:
            mean = f"{exact(1 - self.weight)} × ({_added(row)})/{self.people}"
            return f"{mean} + {exact(self.weight)} × {_term(row[0])}"

        values = welfare.weighted_sum(self.rows, self.weight)
        return self._step("Blend of mean and worst-off", values, working)

    def alpha_score(self) -> Step:
        if self.rows.min() <= 0:
            raise InputError(
                f"α-fairness needs every utility above 0, and one is {exact(self.rows.min())}."
            )

        def working(row: np.ndarray) -> str:
            if self.alpha == 1:
                return " + ".join(f"ln {exact(value)}" for value in row)
            power = _term(1 - self.alpha)
            return f"({' + '.join(f'{exact(value)}^{power}' for value in row)})/{power}"

        with np.errstate(over="ignore"):
            values = welfare.alpha_fairness(self.rows, self.alpha)
        return _worked("Score under α-fairness", values, map(working, self.rows), self._by_alpha())

    def _by_alpha(self) -> int | None:
        # At a large α the smallest terms drown the rest or overflow: drop those shared, rescale.
        first, second = (Counter(float(f"{value:.14g}") for value in row) for row in self.rows)
        rest = np.array([list((first - second).elements()), list((second - first).elements())])
        if rest.size == 0:
            return None
        terms = welfare.alpha_value(rest / rest.min(), self.alpha)
        return _greater(terms.sum(axis=1), _NOISE * self.people * float(np.abs(terms).max()))


def _greater(values: np.ndarray, noise: float) -> int | None:
    return None if abs(values[0] - values[1]) <= noise else int(values.argmax())


def _term(value: float) -> str:
    return f"({exact(value)})" if value < 0 else exact(value)


def _added(row: np.ndarray) -> str:
    return " + ".join(map(_term, row))


def _ordinal(rank: int) -> str:
    suffix = "th" if rank % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10)
    return f"{rank}{suffix or 'th'}"


def _shown(values: Iterable[float], winner: int | None) -> list[str]:
    """Short numbers, unless it takes more digits to see the difference."""
    short = [number(value, digits=6) for value in values]
    return (
        [exact(value) for value in values] if winner is not None and short[0] == short[1] else short
    )


def _worked(label: str, values: np.ndarray, working: Iterable[str], winner: int | None) -> Step:
    first, second = (
        f"{sum_} = {result}" if sum_ else result
        for sum_, result in zip(working, _shown(values, winner), strict=True)
    )
    return Step(label, (float(values[0]), float(values[1])), (first, second), winner)


def _uncapitalised(text: str) -> str:
    return text[0].lower() + text[1:]


def _first_difference(tests: Sequence[Step]) -> Preference:
    """The first comparison that separates the two decides. `prefer` fills in the names."""
    for count, step in enumerate(tests, start=1):
        if step.winner is None:
            continue
        shown = _shown(step.values, step.winner)
        margin = f"{shown[step.winner]} against {shown[1 - step.winner]}"
        if count == 1:
            opening = "{winner} wins"
        elif count == 2:
            opening = f"they tie on the {_uncapitalised(tests[0].label)}, and {{winner}} wins"
        else:
            opening = "they tie until {winner} wins"
        reason = f"{opening} on the {_uncapitalised(step.label)}, {margin}"
        return Preference(step.winner, reason, tuple(tests[:count]))
    return Preference(None, "they tie on everything this rule looks at", tuple(tests))


def _hooker_williams(offer: _Offer) -> Preference:
    return _first_difference([offer.stage_one(), offer.total(), offer.level(1)])


def _floor_then_total(offer: _Offer) -> Preference:
    opening, worst_off = _hooker_williams(offer), offer.level(1)
    if opening.choice is None:
        return opening
    floor = exact(worst_off.values[opening.choice])
    if worst_off.winner == opening.choice:
        reason = f"{{winner}} wins stage 1 and sets a floor of {floor}, which {{loser}} misses"
        fixed = _fixing("Stage 1 sets the floor", worst_off, opening.choice)
        return Preference(opening.choice, reason, (*opening.steps, fixed))
    closing = _first_difference([offer.total(), worst_off])
    fixed = _fixing(f"Stage 1 sets the floor at {floor}", worst_off, None)
    reason = f"both reach the floor of {floor}; {closing.reason}"
    return Preference(closing.choice, reason, (*opening.steps, fixed, *closing.steps))


def _fixing(label: str, level: Step, survivor: int | None) -> Step:
    """A stage's winner fixes a level. `survivor` is None when both distributions meet it."""
    first, second = (
        text if survivor in (None, side) else f"{text}, so it drops out"
        for side, text in enumerate(level.arithmetic)
    )
    return Step(label, level.values, (first, second), survivor)


def _sequential(offer: _Offer, weighted: bool) -> Preference:
    """Both stay in the running for as long as they share the level that each stage fixes.

    The top-up cannot change the choice: of just two outcomes, one that is at least as good for
    everyone already wins or ties every stage's score, and then wins on its total.
    """
    top = offer.rows[0, 0] + offer.delta
    steps: list[Step] = []
    for stage in range(1, offer.people + 1):
        weight = offer.people - stage + 1 if weighted else 1
        score = offer.stage_one() if stage == 1 else offer.later_stage(stage, top, weight)
        level = offer.level(stage)
        verdict = _first_difference([score, offer.total(), level])
        steps += verdict.steps
        if stage == offer.people or level.values[verdict.choice or 0] > top + offer.noise:
            break
        survivor = None if level.winner is None else verdict.choice
        label = f"Stage {stage} fixes the {_uncapitalised(level.label)}"
        steps.append(_fixing(label, level, survivor))
        if survivor is not None:
            break
    reason = verdict.reason
    if stage > 1 and verdict.choice is not None:
        shared = "worst-off" if stage == 2 else f"{stage - 1} lowest utilities"
        reason = f"with the same {shared}, {reason}"
    return Preference(verdict.choice, reason, tuple(steps))


_PROCEDURES: dict[str, Callable[[_Offer], Preference]] = {
    "sequential": lambda offer: _sequential(offer, weighted=False),
    "sequential-weighted": lambda offer: _sequential(offer, weighted=True),
    "hooker-williams": _hooker_williams,
    "floor-then-total": _floor_then_total,
    "hooker-williams-leximax": lambda offer: _first_difference(
        [offer.stage_one(), *offer.levels()]
    ),
    "utilitarian": lambda offer: _first_difference([offer.total(), offer.level(1)]),
    "maximin": lambda offer: _first_difference([offer.level(1), offer.total()]),
    "leximax": lambda offer: _first_difference(offer.levels()),
    "alpha": lambda offer: _first_difference([offer.alpha_score()]),
    "weighted-sum": lambda offer: _first_difference([offer.blend(), offer.total()]),
}
