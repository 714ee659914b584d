import math

import numpy as np
import pytest

from fairness_core import welfare


@pytest.mark.parametrize(("utilities", "value"), [((0, 1, 2), 6), ((0, 5, 2), 8)])
def test_f1_check_values(utilities, value):
    assert welfare.hooker_williams(utilities, 3) == value


def test_f2_check_values_in_one_call():
    assert welfare.chen_hooker([(0, 1, 2), (0, 5, 2), (0, 5, 6)], 3, 2).tolist() == [4, 7, 11]


def test_a_party_counts_as_that_many_people():
    utilities, sizes = [2, 9, 4], [3, 2, 1]
    everyone = np.repeat(utilities, sizes)
    assert (
        welfare.hooker_williams(utilities, 3, sizes) == welfare.hooker_williams(everyone, 3) == 35
    )
    assert welfare.weighted_sum(utilities, 0.25, sizes) == pytest.approx(0.75 * 28 / 6 + 0.5)
    assert welfare.alpha_fairness(utilities, 1, sizes) == pytest.approx(math.log(8 * 81 * 4))
    pairwise = np.abs(everyone[:, None] - everyone).sum() / (2 * 36 * everyone.mean())
    assert welfare.gini(utilities, sizes) == pytest.approx(pairwise)


def test_gini_has_no_value_for_negative_or_all_zero_utilities():
    assert math.isnan(welfare.gini([-1, 5]))
    assert math.isnan(welfare.gini([0, 0]))


def test_the_weighted_stage_score_is_not_convex_in_the_threshold():
    # So equal outcomes at two values of Δ prove nothing in between, even stage by stage.
    low, middle, high = (welfare.stage_score([0, 5, 9, 9], t, 2, weight=3) for t in (4, 5, 6))
    assert (low, middle, high) == (23, 23, 21)
    assert middle > (low + high) / 2
