"""Sweeps, and the names of runs."""

import json
import shlex
from itertools import product
from unittest.mock import patch

import pytest

import mcpen as library
from mcpen.model.rules import Rules
from mcpen.services.sweep import SweepRequest, plan_sweep, run_sweep
from mcpen.support.progress import Observer
from tests.conftest import solve_into
from tests.instances import grid, write_folder
from tests.processes import archives, ask

VARY = "--vary", "seats=3,7:11:4", "--vary", "min-seats=1,2"


@pytest.fixture
def strip(tmp_path):
    """Two regions, each a row of four units, so that a plan is a choice of cuts and of seats."""
    return write_folder(tmp_path / "strip", grid(2, 4, regions=2), "districts = 3\nmax_seats = 4\n")


def lowest_mal(rules):
    rows = [[u.population for u in units] for units in grid(2, 4, regions=2).regions.values()]
    total, splits = sum(map(sum, rows)), product([rows, rows[::-1]], range(1, 4))
    return min(
        50 * sum(abs(p / total - s / rules.seats) for p, s in zip(people, seats, strict=True))
        for (split, whole), cut in splits
        for people in [(sum(split[:cut]), sum(split[cut:]), sum(whole))]
        for seats in product(range(rules.min_seats, rules.max_seats + 1), repeat=3)
        if sum(seats) == rules.seats
    )


def test_each_point_is_a_run_with_the_lowest_mal_or_says_why_not(mcpen, strip):
    printed = mcpen("sweep", strip, *VARY, "--format", "json")
    rows = json.loads(printed.stdout)
    assert [(row["seats"], row["min_seats"]) for row in rows] == list(product([3, 7, 11], [1, 2]))
    impossible = rows.pop(1)
    assert impossible["run_id"] is None and "need 6, not 3" in impossible["problem"]
    for row in rows:
        truth = lowest_mal(Rules(3, row["seats"], row["min_seats"], 4))
        assert row["mal_bound"] <= row["mal_best"] == pytest.approx(truth)
        answer = mcpen("query", "min MAL", "--run", row["run_id"], "--format", "json")
        assert json.loads(answer.stdout)[0]["mal"] == row["mal_best"]
    assert "run 5 is now the default" in printed.stderr
    assert "a point of a sweep" in answer.stderr
    assert json.loads(mcpen("sweep", "--run", 2, "--format", "json").stdout) == json.loads(
        printed.stdout
    )
    assert (
        "--seats would have no effect" in mcpen("sweep", "--run", 2, "--seats", 9, status=2).stderr
    )
    assert "MAL by seats:  ● min_seats=1  ○ min_seats=2" in mcpen("sweep", "--run", 2).stdout
    mcpen("verify")


@pytest.mark.slow
def test_a_point_is_repeated_and_solved_in_full_by_its_own_lines(mcpen, city):
    mcpen("sweep", city, "--vary", "seats=28,30", "--effort", 0.05)
    lines = dict(line.split(":", 1) for line in mcpen("runs", "--run", 2).stdout.splitlines()[-2:])
    mcpen(*shlex.split(lines["Repeat"])[1:])
    assert archives("mcpen.db", 2) == archives("mcpen.db", 3) != set()
    assert "--seats 30" in lines["In full"] and "mal,mal_max,d,g,t" in lines["In full"]


def test_a_sweep_starts_from_a_run_and_leaves_it_the_default(mcpen, strip):
    mcpen("solve", strip, "--seats", 7, "--min-seats", 2, "--effort", 0.1, "--name", "Báse")
    printed = mcpen("sweep", "--run", "base", "--vary", "max_seats=3,5", "--name", "cap")
    assert "The default is still run 1." in printed.stderr
    with library.Study("mcpen.db") as study:
        assert study.run.name == "Báse"
        assert study.sweep({"seats": [8]})[0]["run_id"] == 4
    with library.Study("mcpen.db", run="cap max_seats=5") as study:
        assert (study.run.rules, study.run.settings["criteria"]) == (Rules(3, 7, 2, 5), "mal")
    listed = [line.split()[-1] for line in mcpen("runs").stdout.splitlines()[3:6]]
    assert listed == ["max_seats=4", "max_seats=3", "max_seats=5"]


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        ("--vary seats=7,8 --seats 9", 2, "both given and varied"),
        ("--vary population=population,people", 2, "people"),
        ("--vary seats=7,8 --pairs gone.csv", 2, "gone.csv"),
        ("--vary seats=7,8 --name 12", 2, "read as a number"),
        ("--vary seats=1,99", 1, "No point of the sweep has a plan"),
    ],
)
def test_bad_input_stores_nothing(mcpen, strip, tmp_path, flags, status, cause):
    assert cause in mcpen("sweep", strip, *flags.split(), status=status).stderr
    assert not (tmp_path / "mcpen.db").exists()


@pytest.mark.parametrize("pulses", [1, 2, 5])
def test_an_interruption_keeps_the_finished_points(strip, tmp_path, pulses):
    class Impatient(Observer):
        left = None

        def stage(self, text):
            self.left = pulses if text.startswith("1 of") else self.left

        def pulse(self):
            self.left = self.left and self.left - 1
            if self.left == 0:
                raise KeyboardInterrupt

    path = tmp_path / "mcpen.db"
    result = run_sweep(SweepRequest(["seats=7:9"], strip, {}, path), Impatient())
    assert [outcome.run_id for outcome in result.outcomes] == [1]
    assert result.notes[0] == "Stopped after 1 of 3 points."
    assert ask(path, "SELECT run_id FROM v_runs WHERE status <> 'interrupted'") == [(1,)]
    with library.Study(path, run=1) as study:
        assert study.stored_sweep() == result.as_json()
        assert "1 of 3 points" in study.notes[0] and "seats=9" in study.notes[0]


def test_a_point_that_is_stored_when_the_interruption_comes_has_its_row(strip, tmp_path):
    with patch("mcpen.services.solve.result.summarise_run", side_effect=KeyboardInterrupt):
        result = run_sweep(SweepRequest(["seats=7:9"], strip, {}, tmp_path / "a.db"), Observer())
    assert [outcome.run_id for outcome in result.outcomes] == [1] and not result.is_complete


def test_names_are_checked_first_and_can_be_changed(mcpen, strip):
    solve = "solve", strip, "--criteria", "mal", "--name"
    mcpen(*solve, " [/x]  Ñuble ")
    refused = mcpen(*solve, "[/X] nuble", status=2).stderr
    assert "already named '[/x] Ñuble'" in refused and "Phase I" not in refused
    mcpen(*solve, "second")
    assert "did you mean second?" in mcpen("verify", "--run", "secnd", status=2).stderr
    mcpen("runs", "--run", 1, "--name", "SECOND", status=2)
    mcpen("runs", "--run", "second", "--name", "SECOND")
    mcpen("runs", "--run", "[/x] nuble", "--name", "")
    assert ask("mcpen.db", "SELECT name FROM v_runs ORDER BY run_id") == [(None,), ("SECOND",)]
    assert "Deleted run 2." in mcpen("runs", "--delete", "second").stderr


def test_a_sweep_keeps_its_runs_rules_whatever_the_files_now_say(mcpen, strip, tmp_path):
    first, second = grid(2, 4, regions=2).regions["R0"][:2]
    (pairs := tmp_path / "pairs.csv").write_text(f"a,b,rule\n{first.id},{second.id},apart\n")
    (strip / "instance.toml").write_text('require = "MAL < 0.001"\n')
    rules = "--districts", 3, "--seats", 7, "--max-seats", 4, "--pairs", pairs
    mcpen("solve", strip, "--no-defaults", *rules, "--criteria", "mal")
    pairs.unlink()
    mcpen("sweep", "--run", 1, "--vary", "seats=7")
    with library.Study("mcpen.db") as study:
        run, point = study.runs()
    assert (point.instance_digest, point.mal_best) == (run.instance_digest, run.mal_best)
    assert point.settings["require"] is None


def test_a_sweep_keeps_the_votes_without_listing_their_lists(mcpen, strip, tmp_path):
    votes = "".join(f"{unit.id},3,4\n" for unit in grid(2, 4, regions=2).units)
    (strip / "votes.csv").write_text("id,Red,Blue\n" + votes)
    assert "the lists are" not in mcpen("sweep", strip, "--vary", "seats=7").stderr
    assert "Blue" in mcpen("simulate", "min MAL").stdout


def test_an_impossible_first_point_is_stored_and_goes_with_the_last_run(strip):
    rows = library.sweep(strip, vary={"seats": [1, 7]}, db="a.db")
    with library.Study("a.db") as study:
        assert study.stored_sweep() == rows and rows[0]["problem"] and not study.notes
        study.delete_run(1)
    assert ask("a.db", "SELECT * FROM sweep_points") == []


@pytest.mark.slow
def test_seats_follow_the_districts_of_a_single_member_run(town_folder, tmp_path):
    path, single = tmp_path / "single.db", {"districts": 4, "no_defaults": True}
    solve_into(path, town_folder, method="paper", criteria="mal", effort=0.01, workers=1, **single)

    def sizes(*vary):
        points = plan_sweep(SweepRequest(vary, db=path, run=1)).points
        return [(point.settings.districts, point.settings.seats) for point in points]

    assert sizes("districts=3,5") == [(3, 3), (5, 5)]
    assert sizes("districts=3", "max_seats=1,2") == [(3, 3), (3, 4)]
    assert sizes("districts=3", "seats=4") == [(3, 4)]
