import pytest

from fairness_core import InputError
from fairness_core.problem import Units
from fairness_core.reading import read_projects
from tests.reading.helpers import faults_of, notes_of, places, rows_of

ELECTION = b"""META
key;value
num_projects;2
budget;5000,50
currency;EUR
PROJECTS
project_id;cost;votes;name;district
1;4000.0;38;Hedges;North
2;1.125;20;"Benches; bins";North
VOTES
voter_id;vote
9;1,2
"""


def test_projects_budget_and_units_come_from_the_file():
    problem = read_projects(ELECTION)
    assert rows_of(problem) == [["Hedges", 0, 38, 4000], ["Benches; bins", 0, 20, 1.125]]
    assert (problem.budget, problem.units) == (5000.5, Units("votes", "€"))


def test_a_given_budget_wins_even_at_zero():
    problem = read_projects(ELECTION, 0)
    assert problem.budget == 0
    assert "replaces the file's own, 5,000.5" in notes_of(problem)


def test_the_district_is_a_party_only_on_request():
    assert not read_projects(ELECTION).has_parties
    assert read_projects(ELECTION, columns={"party": "district"}).parties == ("North",)


def test_a_score_serves_as_the_gain():
    assert read_projects(ELECTION.replace(b";votes;", b";score;")).gain.tolist() == [38, 20]


def test_ballots_do_not_count_towards_the_limit():
    assert len(read_projects(ELECTION + b"9;1\n" * 20_000).projects) == 2


def test_faults_have_their_row_in_the_whole_file():
    assert places(faults_of(ELECTION.replace(b";38;", b";many;"))) == [(8, "votes", "many")]


@pytest.mark.parametrize("cut_at", [b"PROJECTS", b"2;1.125"])
def test_a_truncated_file_is_refused(cut_at):
    with pytest.raises(InputError, match="cut short"):
        read_projects(ELECTION[: ELECTION.index(cut_at)])
