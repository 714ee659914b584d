"""Choosing Δ on the budget example, whose outcomes are known by enumeration."""

import itertools

import pytest

from fairness_core import solve, sweep
from fairness_core.analysis import changes, choice, robustness
from fairness_core.analysis.paper import falling_floor_problem
from fairness_core.samples import load_sample

PROBLEM = load_sample("budget-example").problem


@pytest.fixture(scope="module")
def swept():
    return sweep(PROBLEM, [0, 49, 50, 90, 91, 95, 97, 98, 102, 103, 129, 130, 150]).outcomes


@pytest.fixture(scope="module")
def decisions(swept):
    return choice.menu(swept)


def test_the_menu(decisions):
    assert [(d.label, d.where, d.outcome.worst_off, d.dominated) for d in decisions] == [
        ("A", "Δ = 0–49", 3, False),
        ("B", "Δ = 50–90", 3, True),
        ("C", "Δ = 91–97", 7, False),
        ("D", "Δ = 98–102", 9, False),
        ("E", "Δ = 103–129", 16, False),
        ("F", "Δ = 130–150", 18, False),
    ]
    assert decisions[2].delta == 95


def test_the_price_of_a_step(decisions):
    change = changes.change_between(PROBLEM, *(d.outcome.shares.to_numpy() for d in decisions[1:3]))
    assert change.gainers == {"17": 40, "14": 30, "16": 20}
    assert change.losers == {"2": -110, "9": -100}
    assert change.price == (1192 - 1072) / (7 - 3)


@pytest.mark.parametrize(("loss", "label"), [(0, "A"), (0.116, "A"), (0.117, "C"), (1, "F")])
def test_the_best_within_a_loss(decisions, swept, loss, label):
    assert choice.best_within_loss(decisions, swept[0], loss).label == label


@pytest.mark.parametrize(("floor", "label"), [(-5, "A"), (7, "C"), (7.1, "D"), (18.1, None)])
def test_the_least_loss_for_a_floor(decisions, floor, label):
    found = choice.least_loss_for_floor(decisions, floor)
    assert (found and found.label) == label


def test_a_floor_is_found_even_where_the_next_delta_loses_it():
    decisions = choice.menu(sweep(falling_floor_problem(), [4, 5, 6]).outcomes)
    assert choice.least_loss_for_floor(decisions, 6).ranges[0].start == 4


def test_consistent_answers_end_at_the_favourite(decisions):
    for favourite in (d for d in decisions if not d.dominated):
        answers = []
        while len(remaining := choice.still_in_question(decisions, answers)) > 1:
            fairer = choice.next_pair(remaining)[1]
            answers.append(fairer.outcome.worst_off <= favourite.outcome.worst_off)
        assert remaining == [favourite]
        assert len(answers) <= 3


def test_robustness(swept):
    words = robustness.stability_in_words(robustness.stability(solve(PROBLEM, 93.5), swept))
    assert words == "This decision holds at Δ = 91–97. It is different at Δ = 90 and at 98."
    groups = robustness.dependence(PROBLEM, list(itertools.islice(swept, 4)))
    assert groups.always == ["2", "3", "4", "7", "8", "9"]
    assert groups.depends == ["1", "5", "6", "13"]
    assert robustness.where_funded("4", swept) == [(0, 97), (130, 150)]
    assert robustness.where_funded("10", swept) == []
