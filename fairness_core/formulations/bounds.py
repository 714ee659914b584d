"""Upper bounds on a knapsack, in NumPy.

They decide what need not be solved: a challenger whose bound falls short is dismissed, and so is
any option that would drag the bound below the target. Any prices give a valid bound; better
prices only give a tighter one.
"""

import math
from dataclasses import dataclass

import numpy as np

from fairness_core.formulations.knapsack import Knapsack

_ROUNDING = 2e-14
_BRACKET_FACTORS = (1.1, 1.5, 4.0, *[64.0] * 14)
_MOST_REFINEMENTS = 10
_COUPLED_PASSES = 3
_MOST_STATES = 400_000
_MOST_WORK = 4_000_000
WHOLE_FLOATS = 2.0**50


@dataclass(frozen=True)
class Prices:
    """A price on money and one on a place at each fixed level, with the bound that they give."""

    money: float
    places: np.ndarray
    bound: float
    margin: float  # the most that rounding can have taken off the bound
    worth: np.ndarray  # of each open option, net of both prices
    best: np.ndarray  # each party's option of greatest worth
    unspent: float  # the bound's slope in the price of money

    def regrets(self, knapsack: Knapsack) -> np.ndarray:
        """How far each option would pull the bound down."""
        return self.worth[self.best][knapsack.group] - self.worth

    def within_reach(self, knapsack: Knapsack, target: float) -> np.ndarray:
        return self.regrets(knapsack) <= self.bound + self.margin - target


def priced_bound(knapsack: Knapsack, target: float, start: Prices | None) -> Prices:
    """The Lagrangian bound, tightened until it is below `target` or at its least."""
    market = _Market(knapsack, start)
    money = start.money if start else 0.0
    if money == 0:
        least = market.at(0.0)
        if least.unspent >= 0 or least.bound + least.margin < target:
            return least
        spread = np.abs(knapsack.value - knapsack.value[knapsack.starts][knapsack.group]).sum()
        money = (float(spread) or 1.0) / float(knapsack.cost.sum())
    else:
        least = None

    cheap, dear = least, None
    factors, refinements = iter(_BRACKET_FACTORS), 0
    while True:
        prices = market.at(money)
        if least is None or prices.bound + prices.margin < least.bound + least.margin:
            least = prices
        if least.bound + least.margin < target or prices.unspent == 0:
            return least
        cheap, dear = (prices, dear) if prices.unspent < 0 else (cheap, prices)
        if cheap and dear:
            refinements += 1
            rise = cheap.bound - dear.bound + dear.unspent * (dear.money - cheap.money)
            money = cheap.money + rise / (dear.unspent - cheap.unspent)
            lowest = cheap.bound + cheap.unspent * (money - cheap.money)
            if least.bound - lowest <= least.margin or refinements > _MOST_REFINEMENTS:
                return least
            if not cheap.money < money < dear.money:
                money = (cheap.money + dear.money) / 2
        else:
            factor = next(factors, None)
            if factor is None or money == 0:
                return least
            money = money * factor if cheap else money / factor if factor < 64 else 0.0


class _Market:
    """Finds, for a price on money, the prices on places that fill each level to its quota."""

    def __init__(self, knapsack: Knapsack, start: Prices | None) -> None:
        self.knapsack = knapsack
        self.places = np.zeros(len(knapsack.most))
        self.magnitude = abs(knapsack.constant) + _sum_of_largest(knapsack, knapsack.value)
        self.outlay = knapsack.offer.budget + _sum_of_largest(knapsack, knapsack.cost)
        binding = knapsack.binding
        if len(binding) == 0:
            return
        self.coupled = np.bincount(knapsack.group[knapsack.counted]).max(initial=0) > 1
        if start and len(start.places) == len(self.places):
            self.places[binding] = start.places[binding]
        # Where each quota's two limits fall when all hopefuls queue, level after level.
        hopefuls = knapsack.hopefuls[binding]
        limits = np.stack([knapsack.most[binding], knapsack.fewest[binding]])
        either_side = limits[:, None, :] + np.array([-0.5, 0.5])[:, None]
        self.marks = np.cumsum(hopefuls) - hopefuls + np.clip(either_side, 0.5, hopefuls - 0.5)
        self.slack = np.stack([limits[0] >= hopefuls, limits[1] <= 0])

    def at(self, money: float) -> Prices:
        knapsack = self.knapsack
        worth = knapsack.value - money * knapsack.cost
        bound = knapsack.constant + money * knapsack.budget
        magnitude = self.magnitude + money * self.outlay
        if len(knapsack.binding):
            for _ in range(_COUPLED_PASSES if self.coupled else 1):
                self._clear(worth)
            worth = worth - self.places[knapsack.quota] * knapsack.people
            bound += _quota_income(knapsack, self.places)
            magnitude += 2 * float(np.abs(self.places) @ knapsack.hopefuls)
        best = knapsack.best_of_each(worth)
        bound += float(worth[best].sum())
        unspent = knapsack.budget - float(knapsack.cost[best].sum())
        return Prices(money, self.places, bound, _ROUNDING * magnitude, worth, best, unspent)

    def _clear(self, worth: np.ndarray) -> None:
        knapsack, counted = self.knapsack, self.knapsack.counted
        net = worth - self.places[knapsack.quota] * knapsack.people
        best = knapsack.best_of_each(net)
        otherwise = net[best][knapsack.group]
        net[best] = -np.inf
        otherwise[best] = np.maximum.reduceat(net, knapsack.starts)
        people = knapsack.people[counted]
        bids = (worth - otherwise)[counted] / people
        queue = np.lexsort((-bids, knapsack.quota[counted]))
        marginal = bids[queue][np.searchsorted(people[queue].cumsum(), self.marks)]
        clearing = np.where(self.slack, 0.0, (marginal[:, 0] + marginal[:, 1]) / 2)
        self.places = np.zeros(len(self.places))
        self.places[knapsack.binding] = np.maximum(clearing[0], 0) + np.minimum(clearing[1], 0)


def _sum_of_largest(knapsack: Knapsack, amounts: np.ndarray) -> float:
    return float(np.maximum.reduceat(np.abs(amounts), knapsack.starts).sum())


def _quota_income(knapsack: Knapsack, places: np.ndarray) -> float:
    binding = knapsack.binding
    limit = np.where(places[binding] > 0, knapsack.most[binding], knapsack.fewest[binding])
    return float(places[binding] @ limit)


@dataclass(frozen=True)
class BudgetBound:
    """A bound, and the option for each party that brought it about, quotas met or not."""

    bound: float
    choice: np.ndarray


def budget_bound(knapsack: Knapsack, prices: Prices, target: float, whole: bool) -> BudgetBound:
    """A tighter bound, which still prices the places but holds the budget exactly.

    It is -inf if the target is out of reach. With `whole`, all values are whole numbers.
    """
    places = np.rint(prices.places) if whole else prices.places
    value = knapsack.value - places[knapsack.quota] * knapsack.people
    worth = value - prices.money * knapsack.cost
    best = knapsack.best_of_each(worth)
    base = knapsack.constant + _quota_income(knapsack, places) + float(value[best].sum())
    if 2 * float(np.abs(places) @ knapsack.hopefuls) > WHOLE_FLOATS:
        whole = False
    margin = 0.0 if whole else prices.margin
    search = _Exchanges(knapsack, prices, value, best)

    need, found = target - base - margin, None
    for breadth in (40, 400, math.inf) if knapsack.has_wide_menus else (math.inf,):
        finished, better = search.run(need, breadth, step=1.0 if whole else margin)
        if better:
            found, need = better, better[0] + (1.0 if whole else margin)
        if finished:
            break
    if found:
        best[knapsack.group[found[1]]] = found[1]
    if not finished:
        return BudgetBound(prices.bound + prices.margin, best)
    return BudgetBound(base + found[0] + 2 * margin if found else -math.inf, best)


class _Exchanges:
    """Changes to each party's best-priced option, tried least regretted first.

    A state is a set of changes. It is dropped if another adds as much value for no more money,
    or if its regret leaves no room for one more change.
    """

    def __init__(
        self, knapsack: Knapsack, prices: Prices, value: np.ndarray, best: np.ndarray
    ) -> None:
        self.money, self.group = prices.money, knapsack.group
        self.room = knapsack.budget - float(knapsack.cost[best].sum())
        self.ceiling = prices.money * self.room + prices.margin
        self.gain = value - value[best][self.group]
        self.cost = knapsack.cost - knapsack.cost[best][self.group]
        self.regret = self.money * self.cost - self.gain
        self.regret[best] = np.inf
        self.order = np.argsort(self.regret, kind="stable")[: len(value) - len(best)]

    def run(
        self, need: float, breadth: float, step: float
    ) -> tuple[bool, tuple[float, list[int]] | None]:
        """Whether every change that matters was tried, and the best gain of `need` or more."""
        found: tuple[float, list[int]] | None = None
        if self.room >= 0 >= need:
            found, need = (0.0, []), step
        changes = self.order[self.regret[self.order] <= self.ceiling - need]
        omitted = self.regret[changes[int(breadth)]] if breadth < len(changes) else math.inf
        by_party: dict[int, list[int]] = {}
        changes = changes[: int(min(breadth, len(changes)))]
        for change, party in zip(changes.tolist(), self.group[changes].tolist(), strict=True):
            by_party.setdefault(party, []).append(change)

        cost, gain, work = np.zeros(1), np.zeros(1), 0
        history: list[tuple[np.ndarray, int, list[int]]] = []
        origin = np.zeros(1, dtype=int)
        for party_changes in by_party.values():
            slack = self.ceiling - need - self.regret[party_changes[0]]
            alive = self.money * cost - gain <= slack
            cost, gain = cost[alive], gain[alive]
            if history:
                history[-1] = (origin[alive], *history[-1][1:])
            size = len(cost)
            if size == 0:
                break
            work += size * len(party_changes)
            if size * len(party_changes) > _MOST_STATES or work > _MOST_WORK:
                return False, found
            cost = np.concatenate([cost, (self.cost[party_changes, None] + cost).ravel()])
            gain = np.concatenate([gain, (self.gain[party_changes, None] + gain).ravel()])
            origin = cost.argsort(kind="stable")
            record = np.maximum.accumulate(gain[origin])
            unbeaten = np.ones(len(origin), dtype=bool)
            unbeaten[1:] = record[1:] > record[:-1]
            origin = origin[unbeaten]
            cost, gain = cost[origin], gain[origin]
            history.append((origin, size, party_changes))
            affordable = int(cost.searchsorted(self.room, "right")) - 1
            if affordable >= 0 and gain[affordable] >= need:
                found = (float(gain[affordable]), _changes_made(history, affordable))
                need = found[0] + step
        return omitted > self.ceiling - need, found


def _changes_made(history: list[tuple[np.ndarray, int, list[int]]], state: int) -> list[int]:
    made = []
    for origin, size, changes in reversed(history):
        which, state = divmod(int(origin[state]), size)
        if which:
            made.append(changes[which - 1])
    return made
