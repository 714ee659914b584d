"""A goal's score and total as one number for each option, so that one bound covers both."""

import math
from functools import cached_property

import numpy as np

from fairness_core.formulations.bounds import WHOLE_FLOATS
from fairness_core.formulations.interface import Formulation, Goal, Merit, Score, alpha_terms
from fairness_core.formulations.knapsack import Knapsack, Offer
from fairness_core.formulations.scaling import Scale, denominator

_ONE_SOLVE_RANGE = 1e6


def score_parts(score: Score, scale: Scale) -> int | None:
    """A number n such that every score is a multiple of 1/n, if there is one."""
    if score.alpha is not None or not scale.whole:
        return None
    weights = [denominator(score.level_weight), denominator(score.excess_weight)]
    threshold = denominator(score.threshold)
    if threshold is None or None in weights:
        return None
    return threshold * math.lcm(*filter(None, weights))


class Valuation:
    """value = factor·score + total, with a factor so large that the total only breaks ties.

    With `whole`, values are whole numbers that floats hold exactly, so a bound can prove a tie.
    Otherwise bounds leave a margin, and HiGHS settles whatever lies within it.
    """

    def __init__(self, formulation: Formulation, offer: Offer, goal: Goal, bar: Merit) -> None:
        self.formulation, self.offer, self.goal, self.bar = formulation, offer, goal, bar
        self.tolerance = formulation.tolerance(goal, bar)
        score, top = goal.score, float(formulation.highest.max())
        most_total = float(formulation.sizes @ formulation.highest)
        parts = score_parts(score, formulation.scale)
        self.factor = parts or 1 / max(self.tolerance.score, 1e-200)
        if goal.by_total:
            self.factor *= most_total + 1
        most_score = score.level_part(top) + score.excess_weight * most_total
        self.whole = parts is not None and self.factor * most_score + most_total < WHOLE_FLOATS

    def _scores(self, options: np.ndarray, floor: float) -> np.ndarray:
        score, level = self.goal.score, self.offer.options.level[options]
        if score.alpha is not None:
            party = self.offer.options.party[options]
            return alpha_terms(self.formulation, score.alpha, party, level)
        excess = np.maximum(level - score.threshold_at(floor), 0)
        return score.excess_weight * self.offer.people[options] * excess

    @cached_property
    def _totals(self) -> np.ndarray:
        return self.offer.people * self.offer.options.level * self.goal.by_total

    def _scaled(self, score: float) -> float:
        return float(round(self.factor * score)) if self.whole else self.factor * score

    def values(self, options: np.ndarray, floor: float) -> np.ndarray:
        """Values that, with `constant`, overstate no outcome at this floor and understate none
        below it."""
        values = self.factor * self._scores(options, floor)
        return (np.rint(values) if self.whole else values) + self._totals[options]

    def constant(self, floor: float) -> float:
        return self._scaled(self.goal.score.level_part(floor))

    def needed_to_beat(self, bar: Merit, level: float) -> float:
        """The least value with which an outcome at this level or below might beat the bar."""
        value = self._scaled(bar.score) + bar.total
        if self.whole:
            return value if level > bar.level else value + 1
        return value - 2 * self.factor * self.tolerance.score - self.tolerance.total

    def score_at_most(self, bound: float) -> float:
        return bound / self.factor

    def objectives(self, core: Knapsack, floor: float) -> list[tuple[np.ndarray, float]]:
        """What HiGHS maximises in turn: the value, or its parts if it is too large to resolve."""
        spread = np.abs(core.value - core.value[core.starts][core.group]).max(initial=0)
        if self.whole and spread <= _ONE_SOLVE_RANGE:
            return [(core.value, 0.0)]
        by_score = (self._scores(core.open, floor), self.tolerance.score)
        return [by_score, (self._totals[core.open], 0.0)]
