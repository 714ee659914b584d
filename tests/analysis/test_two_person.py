import numpy as np
import pytest

from fairness_core import InputError, welfare
from fairness_core.analysis.two_person import FeasibleSet, smooth_welfare


def test_an_ellipse_worked_by_hand():
    ellipse = FeasibleSet((3, 4), 2)
    assert ellipse.utilitarian == pytest.approx([9 / 5, 16 / 5])
    assert ellipse.maximin == pytest.approx([12 / 5, 12 / 5])
    assert ellipse.threshold == 0.2


def test_a_tie_at_the_threshold_goes_to_the_greater_total():
    ellipse = FeasibleSet((3, 4), 2)
    assert ellipse.optimum(0.2) == pytest.approx([1.8, 3.2])
    assert ellipse.optimum(0.201) == pytest.approx([2.4, 2.4])


@pytest.mark.parametrize("reach", [2, 3, 6.5, 9])
@pytest.mark.parametrize("bulge", [1.25, 2, 4])
def test_no_point_on_the_edge_beats_the_optimum(reach, bulge):
    feasible = FeasibleSet((reach, 9), bulge)
    edge = feasible.edge(5000)
    assert ((edge / (reach, 9)) ** bulge).sum(axis=1) == pytest.approx(1)
    for delta in (0, 1, 3, 4, 8):
        margin = welfare.hooker_williams(feasible.optimum(delta), delta) - max(
            welfare.hooker_williams(edge, delta)
        )
        assert -1e-9 <= margin < 0.01


def test_equality_is_free_when_the_two_are_alike():
    assert FeasibleSet((9, 9), 1.75).threshold == 0


@pytest.mark.parametrize(("reach", "bulge"), [((0, 9), 2), ((3, 9), 1)])
def test_a_shape_with_no_single_optimum_is_refused(reach, bulge):
    with pytest.raises(InputError, match="positive reach"):
        FeasibleSet(reach, bulge)


def test_the_smooth_bonus_fades_with_the_gap():
    assert smooth_welfare([[2, 2], [1, 4]], 3) == pytest.approx([7, 5 + 3 / np.e])
    assert smooth_welfare([[2, 2], [1, 4]], 0) == pytest.approx([4, 5])
