"""A saved plan that covers several regions, but not the nation."""

import json
import shutil

import pytest

from mcpen.errors import InputError
from mcpen.model.plan import Plan
from mcpen.query.listing import Listing
from mcpen.query.parts import require_one_row
from mcpen.query.rescoring import rescore_pair, rescore_plan
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import find_scope
from mcpen.services.common.lookup import NoteCollector, find_plan
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import grid, write_folder
from tests.query.oracle import moved, national_candidates

INSTANCE = grid(9, 2, seed=5, regions=3)
COLUMNS = [(u.id, f"{u.region}-{u.id[3:]}", 3) for u in INSTANCE.units]
RULES = "districts = 6\nseats = 18\nmin_seats = 2\nmax_seats = 4\n"


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = write_folder(tmp_path_factory.mktemp("three"), INSTANCE, RULES, {"current": COLUMNS})
    solve_into(folder / "mcpen.db", folder, allocation="current")
    return folder / "mcpen.db"


@pytest.fixture
def database(solved, tmp_path, mcpen):
    """The run, with today's districts saved as `two` for R0 and R2, and `east` for R1 and R2."""
    shutil.copy(solved, tmp_path / "mcpen.db")
    for name, left_out in [("two", "R1"), ("east", "R0")]:
        rows = (f"{u},{label},{seats}\n" for u, label, seats in COLUMNS if left_out not in label)
        (tmp_path / "plan.csv").write_text("id,district,seats\n" + "".join(rows))
        mcpen("evaluate", "plan.csv", "--save", name)
    with Database(tmp_path / "mcpen.db") as database:
        yield database


def test_its_name_gives_all_its_regions(database):
    two = find_plan(database, "two", None, None)
    parts = [find_plan(database, "current", None, region) for region in ("R0", "R2")]
    assert two.regions == ("R0", "R2")
    assert (two.districts, two.seats) == (4, 12)
    assert two.scores["g"] == sum(part.scores["g"] for part in parts)
    assert two.scores["mal_max"] == max(part.scores["mal_max"] for part in parts)
    assert database.load_plan(two).assignment == {u: j for u, j, _ in COLUMNS if "R1" not in j}
    assert rescore_plan(database, two, database.run(), None).lacks_regions


@pytest.mark.parametrize("command", [("export", "two", "-o", "-"), ("show", "two")])
def test_commands_give_all_its_regions(database, mcpen, command):
    printed = mcpen(*command).stdout
    assert "R0-001" in printed and "R2-001" in printed and "R1-" not in printed


def test_a_region_narrows_it(database):
    assert find_plan(database, "two", None, "R2").region == "R2"
    with pytest.raises(InputError, match=r"is for R0.* R2, not R1"):
        find_plan(database, "two", None, "R1")


def test_the_id_of_one_row_says_what_it_leaves_out(database):
    notes = NoteCollector()
    row = find_plan(database, find_plan(database, "two").part_ids[0], None, None, notes)
    assert row.region and "only the part of 'two'" in notes.lines[0]


@pytest.mark.parametrize(("other", "shared"), [("current", ["R0", "R2"]), ("east", ["R2"])])
def test_a_pair_is_scored_where_both_have_districts(database, other, shared):
    plans = [find_plan(database, name, None, None) for name in ("two", other)]
    first, second = rescore_pair(database, *plans, database.run(), None)
    assert first.regions == second.regions == shared
    assert first.scores == second.scores


@pytest.mark.parametrize("test", ["MAL < two", "dominates two"])
def test_its_values_are_no_bounds_for_the_nation(database, test):
    with pytest.raises(InputError, match="not for one region or the whole nation"):
        QueryRunner(find_scope(database, None, None), f"min D where {test}")


def test_one_row_cannot_stand_for_it(database):
    with pytest.raises(InputError, match="--region R0"):
        require_one_row(find_plan(database, "two", None, None), "pick")


def test_closest_counts_all_its_regions(database):
    run, target = database.run(), database.load_plan(find_plan(database, "two", None, None))
    nearest = min(
        moved(
            INSTANCE,
            Plan(tuple(d for d in plan.districts if d.units <= target.assignment.keys())),
            target,
            lambda unit: unit.population,
        )
        for plan, *_ in national_candidates(database, run)
    )
    answer = QueryRunner(find_scope(database, None, None), "closest to two").answer
    assert answer.distances == [nearest]


def test_a_listing_keeps_it_whole(database):
    two = find_plan(database, "two", None, None)
    listing = Listing.of(find_scope(database, None, None)).with_plan(two).reloaded()
    assert listing[1] and listing[listing.row_of(two)] == two


def test_its_range_spans_its_regions(database):
    two = find_plan(database, "two")
    people = {unit.id: unit.population for unit in INSTANCE.units}
    per_seat = [sum(map(people.get, d.units)) / d.seats for d in database.load_plan(two).districts]
    ideal = INSTANCE.population / database.nation_seats(two)
    expected = 100 * (max(per_seat) - min(per_seat)) / ideal
    assert two.scores["deviation_range"] == pytest.approx(expected) and expected > 0


def test_each_id_that_is_printed_gives_its_figures_back(database, mcpen):
    def show(plan):
        return json.loads(mcpen("show", plan, "--format", "json").stdout)[0]

    whole = show("two")
    assert (whole["plan_id"], whole["region"]) == (None, "R0, R2")
    assert mcpen("show", "two").stdout.startswith("Plan 'two' of run 1: R0 and R2")
    for district in whole["district_rows"]:
        assert district in show(district["plan_id"])["district_rows"]
    part = whole["district_rows"][0]["plan_id"]
    assert "Wrote two (R0) of run 1" in mcpen("export", part, "-o", "part.csv").stderr


def test_its_gaps_are_measured_against_the_nations_seats(database):
    assert database.nation_seats(find_plan(database, "two")) == 18


def test_a_listing_keeps_two_of_them_apart(database):
    plans = [find_plan(database, name) for name in ("two", "east")]
    listing = Listing.of(find_scope(database, None, None)).with_plan(plans[0]).with_plan(plans[1])
    assert [listing[listing.row_of(plan)] for plan in plans] == plans


def test_its_name_outlives_its_run(database, solved, mcpen):
    flags = "--only", "R0", "--reference", "two", "--criteria", "MAL,moved"
    for _ in range(2):
        mcpen("solve", solved.parent, *flags)
    two = find_plan(database, "TWO")
    assert (database.run().run_id, two.run_id, two.regions) == (3, 1, ("R0", "R2"))
    mcpen("compare", "min MAL", "two", "--region", "R0")

    mcpen("evaluate", "plan.csv", "--save", "two", "--run", 2)  # The file holds `east`.
    assert find_plan(database, "two", 2).regions == ("R1", "R2")
    with pytest.raises(InputError, match="Runs 1, 2 have different plans named 'two'"):
        find_plan(database, "two")


def test_saving_it_gives_no_id_of_a_part(database, mcpen):
    printed = mcpen("evaluate", "plan.csv", "--save", "again", "--format", "json")
    (row,) = json.loads(printed.stdout)
    assert (row["plan_id"], row["region"]) == (None, "R1, R2")
    assert "Saved as 'again': a plan of run 1." in printed.stderr
