"""Kept districts and whole areas, from the flags to the stored plans."""

import json
import random
import shlex
import shutil
from dataclasses import replace

import pytest

from mcpen import InputError, NoAnswerError, Study
from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.model.rules import Rules
from mcpen.model.scoring import Scorer
from mcpen.services.solve.service import solve_instance
from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import (
    enriched,
    grid,
    keeping,
    naive_front,
    random_map,
    write_counties,
    write_folder,
)
from tests.legal_plans import every_national_plan, every_regional_plan
from tests.processes import archived_plans
from tests.services.test_interruptions import StopsAfter


def rows_of(plan):
    return [(unit, d.label, d.seats) for d in plan.districts for unit in sorted(d.units)]


def vector(scores):
    return tuple(criterion.sign * scores[criterion.column] for criterion in PAPER_CRITERIA)


def random_case(rng):
    """A map, rules, and a plan to keep parts of. The plan may have other totals than the rules."""
    sizes, seed = rng.choice([[7], [7], [5, 3], [4, 3, 1]]), rng.randrange(10**6)
    instance = enriched(random_map(seed, sizes, rng.choice([60, 10**6])), seed)
    names = [rng.choice(["a", "b", unit.id, unit.id]) + unit.region for unit in instance.units]
    units = (replace(u, subdivision=name) for u, name in zip(instance.units, names, strict=True))
    instance = replace(instance, units=tuple(units))

    def rules():
        districts = len(sizes) + rng.randint(1, 3)
        return Rules(districts, rng.randint(districts, 3 * districts), 1, 3)

    current = rng.choice(every_national_plan(instance, rules()))
    labels = rng.sample([district.label for district in current.districts], rng.randint(0, 2))
    areas = rng.sample(sorted(set(names)), rng.randint(0 if labels else 2, 2))
    return *keeping(instance, current, labels, areas), rules(), current


def test_refusals_fronts_and_the_lowest_mal_match_brute_force(request, tmp_path):
    solved = 0
    for seed in range(request.config.getoption("--maps") // 6):
        instance, flags, rules, current = random_case(random.Random(seed))
        folder = write_folder(tmp_path / str(seed), instance, plans={"current": rows_of(current)})
        scorer, plans = Scorer(instance, rules.seats), every_national_plan(instance, rules)
        try:
            run = solve_into(folder / "mcpen.db", folder, effort=0.01, **vars(rules), **flags)
        except (InputError, NoAnswerError):
            assert not plans, seed
            continue
        solved += bool(plans)
        assert run.mal_best == min((scorer.score(p)["mal"] for p in plans), default=None), seed
        assert not plans or run.mal_bound <= run.mal_best, seed
        with Database(folder / "mcpen.db") as database:
            stored = archived_plans(database, run)
            for archive in filter(lambda archive: archive.exact, database.archives(run)):
                key = archive.region, archive.quota
                front = naive_front(
                    vector(scorer.score(plan))
                    for plan in every_regional_plan(instance, rules, *key)
                )
                assert {vector(p.scores) for p in stored if (p.region, p.quota) == key} == front, (
                    seed
                )
            assert not verify_database(database).faults, seed
    assert solved


@pytest.fixture
def counties(tmp_path):
    return write_counties(tmp_path / "counties")


@pytest.fixture
def no_enumeration(monkeypatch):
    monkeypatch.setattr("mcpen.solver.phase2.hybrid.start_if_short", lambda *_: None)
    monkeypatch.setattr("mcpen.solver.pen.tradeoff_share", lambda *_: 0)


def front_of(path):
    with Database(path) as database:
        assert not verify_database(database).faults
        return {vector(plan.scores) for plan in archived_plans(database, database.run())}


@pytest.mark.parametrize("method", [pytest.param("hybrid", marks=pytest.mark.slow), "paper"])
def test_a_search_moves_whole_areas_and_finds_the_enumerated_front(tmp_path, request, method):
    instance = enriched(grid(6, 6), 0)
    units = (
        replace(u, subdivision=f"{int(u.id[:3]) // 2}{int(u.id[3:]) // 2}") for u in instance.units
    )
    folder = write_folder(tmp_path, replace(instance, units=tuple(units)))
    flags = {"districts": 3, "seats": 7, "keep_whole": "province", "effort": 0.03}
    solve_into(tmp_path / "exact.db", folder, **flags)
    request.getfixturevalue("no_enumeration")
    solve_into(tmp_path / "found.db", folder, method=method, **flags)
    exact = front_of(tmp_path / "exact.db")
    assert len(exact & front_of(tmp_path / "found.db")) >= 0.9 * len(exact) > 9


@pytest.mark.slow
def test_a_search_shifts_districts_between_the_zones_of_a_kept_district(counties, request):
    flags = {"districts": 5, "keep_district": "mid,north", "effort": 0.2}
    solve_into(counties / "exact.db", counties, **flags)
    request.getfixturevalue("no_enumeration")
    solve_into(counties / "found.db", counties, **flags)
    with Database(counties / "found.db") as database:
        plans = database.load_plans(p.plan_id for p in archived_plans(database, database.run()))
    in_west = {sum(min(d.units)[3:] < "002" for d in plan.districts) for plan in plans.values()}
    assert len(in_west) > 1
    exact = front_of(counties / "exact.db")
    assert len(exact & front_of(counties / "found.db")) >= 0.9 * len(exact)


def test_a_run_resumes_and_repeats_with_what_it_keeps(mcpen, counties, tmp_path, no_enumeration):
    flags = {"keep_district": ["east"], "keep_whole": "county=far,C01", "effort": 0.02}
    shutil.copytree(counties, tmp_path / "gone")
    assert solve_instance("gone", flags, "mcpen.db", StopsAfter(1)).run.status == "interrupted"
    shutil.rmtree(tmp_path / "gone")
    assert "The county Far must stay whole" not in mcpen("solve", "--resume").output
    resumed = front_of(tmp_path / "mcpen.db")
    with Study(tmp_path / "mcpen.db") as study:
        rows = study.sql(
            "SELECT count(DISTINCT district) AS n FROM v_assignments JOIN v_plans USING (plan_id)"
            " WHERE kind = 'archive' AND unit_id IN ('000000', '003001') GROUP BY plan_id"
        )
    assert len(rows) > 5 and {row["n"] for row in rows} == {1}
    counties.rename(tmp_path / "gone")
    (line,) = (s for s in mcpen("report").stdout.splitlines() if s.startswith("Repeat: "))
    mcpen(*shlex.split(line)[2:])
    assert front_of(tmp_path / "mcpen.db") == resumed


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--keep-district Wets", 2, "no district 'Wets'; did you mean West?"),
        ("--keep-district Mid", 2, "did you mean Mid, North?"),
        ("--keep-whole count", 2, "no column 'count'; did you mean county?"),
        ("--keep-whole county=C01,Fra", 2, "no value 'Fra'; did you mean Far?"),
        ("--keep-whole county=", 2, "names no value"),
        (
            "--keep-district West --max-seats 2 --districts 5",
            2,
            "West cannot be kept: it has 3 seats",
        ),
        (
            "--keep-district West --region-column county --link-islands --districts 7",
            2,
            "it lies in C00, C10, Far",
        ),
        (
            "--keep-whole region --region-column county --link-islands --districts 7",
            2,
            "region R0 cannot stay whole",
        ),
        ("--keep-district West --keep-whole region", 2, "only part of the region R0"),
        (
            "--keep-district West --pairs pairs.csv",
            2,
            "West cannot be kept: Cell 000000 (000000) and",
        ),
        ("--keep-whole county=Far --pairs pairs.csv", 2, "Far cannot stay whole: Cell 000000"),
        ("--keep-district Mid,North --districts 2 --seats 6", 1, "leaves 2 separate pieces"),
        ("--keep-whole county --districts 8", 1, "leaves pieces for at most 7 districts, not 8"),
        ("--keep-district West,East --seats 7", 1, "takes 6 seats, and the other 2 districts"),
        ("--keep-district West --require deviation<=0.01", 1, "district West is kept with"),
        (
            "--keep-whole county=C01 --districts 9 --require deviation<=5 --max-seats 1",
            1,
            "county C01 stays whole with",
        ),
    ],
)
def test_what_cannot_be_met_is_refused_by_name(mcpen, counties, tmp_path, flags, status, message):
    (tmp_path / "pairs.csv").write_text("000000,003001,apart")
    refusal = mcpen("solve", counties, *flags.split(), status=status).stderr
    assert message in " ".join(refusal.split()) and not (tmp_path / "mcpen.db").exists()


def test_a_list_that_reads_in_two_ways_needs_quotes(mcpen, tmp_path):
    instance = grid(1, 4)
    rows = zip(instance.by_id, ["A", "B", "A,B", "C"], strict=True)
    write_folder(tmp_path / "row", instance, "districts = 4", {"current": list(rows)})
    assert "could mean" in mcpen("check", "row", "--keep-district", "A,B", status=1).stdout
    mcpen("solve", "row", "--keep-district", '"A,B",C')
    kept = mcpen("sql", "SELECT unit_id FROM v_kept ORDER BY 1", "--format", "csv").stdout
    assert kept.split()[1:] == ["000002", "000003"]


def test_evaluate_and_check_word_one_breach_for_each_district_or_area(mcpen, counties, tmp_path):
    ids = sorted(grid(4, 6).by_id)
    shifted = [f"{u},{'a' if u[3:] < '003' else 'b' if u[3:] < '004' else 'c'}" for u in ids]
    seats = {"a": 4, "b": 1, "c": 4}
    text = "\n".join(["id,district,seats", *(f"{row},{seats[row[-1]]}" for row in shifted)])
    (counties / "shifted-plan.csv").write_text(text)
    flags = "--keep-district", "West,East", "--keep-whole", "county=C01"
    result = mcpen(
        "evaluate",
        "shifted",
        "--instance",
        counties,
        "--districts",
        3,
        *flags,
        "--format",
        "json",
        status=1,
    )
    breaches = json.loads(result.stdout)[0]["breaches"]
    assert [sentence.split(" Cell")[0] for sentence in breaches] == [
        "Today's district West must be kept, but district a also has",
        "Today's district Éast must keep its 3 seats, but has 4.",
        "The county C01 must stay whole, but is in districts a, b; outside a:",
    ]
    checked = mcpen("check", counties, *flags, "--format", "json").stdout
    assert {f"shifted: {b}" for b in breaches} <= set(
        json.loads(checked)[0]["breaches"].split("\n")
    )
    mcpen("solve", counties, "--districts", 3, *flags)
    mcpen("evaluate", counties / "shifted-plan.csv", "--save", "again", status=1)
    with Database(tmp_path / "mcpen.db") as database:
        saved = database.references(database.run())["again"]
        names = [breach.name for breach in database.breaches(saved)]
    assert names == ["West", "Éast", "county C01"]


def test_the_editor_keeps_both_and_moves_an_area_as_one(mcpen, counties):
    mcpen(
        "solve",
        counties,
        "--districts",
        3,
        "--keep-district",
        "West",
        "--keep-whole",
        "county=C01",
        "--effort",
        0.01,
    )

    def edit(move, status):
        return " ".join(mcpen("edit", "current", "--move", move, status=status).output.split())

    assert "district West must be kept as it is" in edit("003002=West", 1)
    assert "district West must be kept as it is" in edit("000001=Mid, North", 1)
    assert "must stay whole. To move all of the county C01" in edit("000003=East", 1)
    moved = edit("county C01=East", 0)
    assert "Moved the county C01 to district Éast" in moved and "district West from" not in moved


@pytest.mark.slow
def test_an_area_far_too_large_leaves_countless_seatings_tied_and_still_a_plan(tmp_path):
    run = solve_into(tmp_path / "mcpen.db", keep_whole="province", effort=0.05)
    assert run.mal_best == run.mal_bound > 25
