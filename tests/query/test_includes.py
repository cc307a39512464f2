"""`includes` with a plan from another run."""

import pytest

from mcpen.errors import InputError
from mcpen.model.scoring import Scorer
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import find_scope
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import enriched, grid, write_folder

INSTANCE = enriched(grid(6, 3, seed=2, regions=2), seed=1)
RULES = "districts = 4\nseats = 12\nmin_seats = 2\nmax_seats = 4\n"
PAIR = "000000", "000001"
PLAIN, PAIRED, OTHER_COLUMNS, OTHER_SEATS = 1, 2, 3, 4


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    plans = {
        "current": [(u.id, f"{u.region}{u.id[3:] == '000'}") for u in INSTANCE.units],
        "rows": [(u.id, f"{u.region}{int(u.id[:3]) % 3 == 0}") for u in INSTANCE.units],
    }
    folder = write_folder(tmp_path_factory.mktemp("runs"), INSTANCE, RULES, plans)
    (folder / "apart.csv").write_text(f"a,b,rule\n{','.join(PAIR)},apart\n")
    for flags in [
        {},
        {"pairs": str(folder / "apart.csv")},
        {"reference": "rows", "split_column": "province"},
        {"seats": 13},
    ]:
        solve_into(folder / "mcpen.db", folder, **flags)
    with Database(folder / "mcpen.db") as database:
        yield database


def ask(database, text, run_id, region=None):
    return QueryRunner(find_scope(database, run_id, region), text).answer.plans[0]


@pytest.mark.parametrize(
    ("home", "asked"),
    [(PAIRED, PLAIN), (PLAIN, OTHER_COLUMNS), (OTHER_COLUMNS, PLAIN), (PAIRED, OTHER_COLUMNS)],
)
def test_a_plan_of_the_same_map_is_included_on_this_runs_figures(database, home, asked):
    part = ask(database, "max D", home, "R0")
    assignment = database.load_plan(part).assignment
    pairing = "together" if assignment[PAIR[0]] == assignment[PAIR[1]] else "apart"
    tests = f"includes({part.plan_id}) and {pairing}({', '.join(PAIR)})"
    answer = ask(database, f"closest to current where {tests}", asked)
    run, plan = database.run(asked), database.load_plan(answer)
    districts = {(district.units, district.seats) for district in plan.districts}
    assert {(d.units, d.seats) for d in database.load_plan(part).districts} < districts
    assert answer.scores == Scorer(database.instance(run), run.seats).score(plan)
    listed = QueryRunner(find_scope(database, asked, None), f"where {tests}").answer.plans
    assert answer in listed


def test_a_plan_that_breaks_this_runs_pairs_is_refused(database):
    part = ask(database, f"min D where together({', '.join(PAIR)})", PLAIN, "R0")
    with pytest.raises(InputError, match=f"breaks the pair .*{PAIR[0]}.*{PAIR[1]}"):
        ask(database, f"min MAL where includes({part.plan_id})", PAIRED)


def test_a_plan_drawn_under_other_rules_is_refused(database):
    part = ask(database, "min D", OTHER_SEATS, "R0")
    with pytest.raises(InputError, match=r"which has --\w*.?seats \d+, not \d+"):
        ask(database, f"min MAL where includes({part.plan_id})", PLAIN)


def test_the_database_stays_sound(database, mcpen):
    part = ask(database, "max G", OTHER_COLUMNS, "R1")
    ask(database, f"min MAL where includes({part.plan_id})", PLAIN)
    mcpen("verify", "--run", PLAIN, "--db", database.path)
