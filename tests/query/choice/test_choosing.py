"""Shortlists and what is settled, against looking at every plan."""

import csv
import json
from collections import Counter
from functools import cache
from itertools import combinations, product
from operator import attrgetter

import pytest

from mcpen import InputError, NoAnswerError, Study
from mcpen.errors import ReadOnlyError
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import grid, write_folder
from tests.query.oracle import moved, national_candidates, regional_candidates


class Town:
    """Every plan of the solved town, and queries with the plans that pass them."""

    def __init__(self, database):
        run = database.run()
        self.instance = database.instance(run)
        self.archive = max(database.archives(run), key=lambda a: a.plans + a.found)
        self.plans = {
            str(self.archive): regional_candidates(database, self.archive),
            None: national_candidates(database, run),
        }
        self.distance = cache(lambda a, b: moved(self.instance, a, b, attrgetter("population")))

    def cases(self, region):
        plans = self.plans[region]

        def bounded(**shares):
            limits = {
                column: sorted(c.scores[column] for c in plans)[int(share * len(plans))]
                for column, share in shares.items()
            }
            text = " and ".join(f"{column} <= {limit:.25f}" for column, limit in limits.items())
            return f"where {text}", [
                c for c in plans if all(c.scores[k] <= v for k, v in limits.items())
            ]

        lowest = min(c.scores["d"] for c in plans)
        a, b = sorted(plans[0].plan.districts[0].units)[:2]
        return {
            "all": ("", plans),
            "bound": bounded(mal=0.3),
            "bounds": bounded(mal=0.5, d=0.5, g=0.7),
            "range": bounded(deviation_range=0.4, d=0.6),
            "hold": ("given D* within 25%", [c for c in plans if c.scores["d"] <= 1.25 * lowest]),
            "pair": (
                f"where together({a}, {b})",
                [c for c in plans if c.plan.assignment[a] == c.plan.assignment[b]],
            ),
        }

    def widest(self, plans, count):
        """Find the most that the nearest two of so many plans can be apart."""
        return max(
            min(self.distance(a.plan, b.plan) for a, b in combinations(chosen, 2))
            for chosen in combinations(plans, count)
        )

    def check(self, shortlist, passing, count):
        """Check that the plans pass and that their distances are true, and give the least."""
        by_fingerprint = {c.plan.fingerprint: c.plan for c in passing}
        plans = [by_fingerprint[plan.fingerprint] for plan in shortlist.plans]
        assert len(set(plans)) == len(plans) == min(count, len(passing))
        assert shortlist.between == [[self.distance(a, b) for b in plans] for a in plans]
        nearest = [min(self.distance(a, b) for b in plans if b != a) for a in plans]
        assert shortlist.distances == nearest
        return min(nearest)


@pytest.fixture(scope="module")
def known(solved_town):
    with Database(solved_town) as database:
        return Town(database)


@pytest.fixture
def study(town, monkeypatch):
    monkeypatch.setattr("mcpen.query.choice.shortlist._WORK", 60_000)
    with Study(town.path) as opened:
        yield opened


@pytest.fixture
def unlisted(monkeypatch):
    """Treat the town's combinations as too many to list."""
    monkeypatch.setattr("mcpen.query.choice.passing._MAX_LISTED", 0)


def slow(*values):
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]


CASES = ["bound", "bounds", *slow("hold", "all", "range", "pair")]


@pytest.mark.parametrize("case", CASES)
def test_no_three_plans_of_a_small_archive_differ_more(known, study, case):
    text, passing = known.cases(str(known.archive))[case]
    shortlist = study.shortlist(text, 3, region=str(known.archive))
    assert shortlist.passing == len(passing)
    assert known.check(shortlist, passing, 3) == known.widest(passing, min(3, len(passing)))


@pytest.mark.parametrize("case", CASES)
def test_nations_that_are_built_come_close_to_those_chosen_from_a_list(known, study, case, request):
    text, passing = known.cases(None)[case]
    from_list = known.check(study.shortlist(text, 4), passing, 4)
    request.getfixturevalue("unlisted")
    assert known.check(study.shortlist(text, 4), passing, 4) >= 0.75 * from_list > 0


def test_no_three_of_the_best_nations_differ_more(known, study):
    best = {plan.fingerprint for plan in study.query("min D top 12").plans}
    passing = [c for c in known.plans[None] if c.plan.fingerprint in best]
    answer = study.plan("min D").fingerprint
    (first,) = (c for c in passing if c.plan.fingerprint == answer)
    widest = max(known.widest([first, *pair], 3) for pair in combinations(passing, 2))
    assert known.check(study.shortlist("min D top 12", 3), passing, 3) == widest


@pytest.mark.parametrize("goal", ["max T", *slow("closest to current", "compromise")])
@pytest.mark.parametrize("in_region", [False, True])
def test_a_goals_answer_comes_first(known, study, goal, in_region, unlisted):
    region = str(known.archive) if in_region else None
    shortlist, answer = study.shortlist(goal, 3, region=region), study.query(goal, region=region)
    known.check(shortlist, known.plans[region], 3)
    assert shortlist.plans[0] == answer.plans[0]
    assert (shortlist.proven_by_plan()[0], shortlist.bound) == (answer.proven, answer.bound)


def test_each_plan_is_said_to_be_best_only_where_it_is(study):
    shortlist = study.shortlist(region="R0")
    for name, column, best in (("MAL", "mal", min), ("T", "t", max), ("moved", "moved", min)):
        values = [plan.scores[column] for plan in shortlist.plans]
        assert [name in names for names in shortlist.best_at] == [v == best(values) for v in values]


def test_fewer_plans_than_asked_for_are_all_given(known, study, unlisted):
    text, passing = known.cases(None)["bounds"]
    floor = sorted(c.scores["t"] for c in passing)[-6]
    few = [c for c in passing if c.scores["t"] >= floor]
    known.check(study.shortlist(f"{text} and T >= {floor!r}", 30), few, 30)
    assert f"Only {len(few)} stored plans match" in study.notes[1]


def test_the_command_gives_the_rows_of_a_query_with_distances(town, study, mcpen):
    def rows(*words):
        return json.loads(mcpen(*words, "--format", "json").stdout)

    (answer,), listed = rows("query", "min D"), rows("shortlist", "min D top 9", "-n", 3)
    assert listed[0] == answer | {"distance": listed[0]["distance"]}
    assert (
        min(
            rows("compare", listed[0]["plan_id"], other["plan_id"])["moved_population"]
            for other in listed[1:]
        )
        == listed[0]["distance"]
    )
    assert rows("shortlist", "min D top 9", "-n", 1) == [answer | {"distance": None}]
    assert "is best here on" in mcpen("shortlist", "--region", "R0").stdout
    assert "1 or more" in mcpen("shortlist", "-n", 0, status=2).stderr
    assert "No stored plan passes" in mcpen("shortlist", "where MAL < 0", status=1).stderr


def test_a_read_only_database_gives_plans_without_ids(known, study, monkeypatch):
    def refuse(*_):
        raise ReadOnlyError("It is read-only.")

    monkeypatch.setattr("mcpen.store.plans.store_national", refuse)
    shortlist = study.shortlist("min T top 8")
    known.check(shortlist, known.plans[None], 5)
    assert shortlist.plans[0].plan_id == 0 and "read-only" in study.notes[-1]


def regional_plans(instance, passing):
    """List each region's distinct plans, each as its districts' units and seats."""
    return {
        region: {
            frozenset((d.units, d.seats) for d in c.plan.districts if d.units <= ids)
            for c in passing
        }
        for region, units in instance.regions.items()
        if (ids := {unit.id for unit in units}) <= passing[0].plan.assignment.keys()
    }


def check_settled(instance, found, passing):
    by_region = regional_plans(instance, passing)
    assert {r["region"]: r["plans"] for r in found["regions"]} == {
        region: len(plans) for region, plans in by_region.items()
    }
    homes = {
        unit.id: [units for plan in plans for units, _ in plan if unit.id in units]
        for region, plans in by_region.items()
        for unit in instance.regions[region]
    }
    assert {frozenset((p["unit_id"], p["other_id"])) for p in found["pairs"]} == {
        frozenset(border) for region in by_region for border in instance.inner_borders[region]
    }
    for pair in found["pairs"]:
        joined = [pair["other_id"] in home for home in homes[pair["unit_id"]]]
        assert (pair["plans"], pair["share"]) == (sum(joined), sum(joined) / len(joined))
        assert (pair["together"] == "always", pair["together"] == "never") == (
            all(joined),
            not any(joined),
        )
    assert {unit["unit_id"] for unit in found["units"]} == homes.keys()
    for unit in found["units"]:
        counts = Counter(homes[unit["unit_id"]])
        both = sum(
            m * n * instance.people(a & b) for (a, m), (b, n) in product(counts.items(), repeat=2)
        )
        one = counts.total() * sum(m * instance.people(a) for a, m in counts.items())
        assert unit["settled"] == pytest.approx(both / one)
        mates = {other["unit_id"] for other in found["units"] if other["group"] == unit["group"]}
        assert mates == frozenset.intersection(*counts)
    assert {frozenset(d["unit_ids"]): d["plans"] for d in found["districts"]} == {
        units: count
        for plans in by_region.values()
        for units, count in Counter(units for plan in plans for units, _ in plan).items()
        if count >= max(min(2, len(plans)), len(plans) / 100)
    }


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("in_region", [False, True])
def test_what_is_settled_is_what_the_plans_show(known, study, case, in_region, monkeypatch):
    monkeypatch.setattr("mcpen.analysis.settled._GROUPS_AT_ONCE", 5)
    region = str(known.archive) if in_region else None
    text, passing = known.cases(region)[case]
    check_settled(known.instance, study.settled(text, region=region), passing)
    assert "no random sample" in " ".join(study.notes)


@pytest.mark.parametrize("case", CASES)
def test_unlisted_nations_count_every_plan_that_takes_part(known, study, case, unlisted):
    text, passing = known.cases(None)[case]
    found = study.settled(text)
    assert found["exact"] == (case not in ("bounds", "range"))
    if found["exact"]:
        check_settled(known.instance, found, passing)
        return
    assert "not checked all at once" in " ".join(study.notes)
    counted = {region["region"]: region["plans"] for region in found["regions"]}
    for region, plans in regional_plans(known.instance, passing).items():
        assert len(plans) <= counted[region]
    for pair in (pair for pair in found["pairs"] if pair["share"] in (0, 1)):
        a, b = pair["unit_id"], pair["other_id"]
        assert {c.plan.assignment[a] == c.plan.assignment[b] for c in passing} == {pair["share"]}


def test_one_unit_is_set_against_all_of_its_region(known, study):
    region = str(known.archive)
    unit, *others = known.instance.regions[known.archive.region]
    homes = [c.plan.assignment for c in known.plans[region]]
    found = study.settled(unit=unit.name, region=region)
    assert {pair["other_id"]: pair["plans"] for pair in found["pairs"]} == {
        other.id: sum(home[other.id] == home[unit.id] for home in homes) for other in others
    }
    assert all(unit.id in district["unit_ids"] for district in found["districts"])
    elsewhere = next(u for u in known.instance.units if u.region != unit.region)
    with pytest.raises(InputError, match=f"is in {elsewhere.region}"):
        study.settled(unit=elsewhere.id, region=region)


def test_the_command_prints_what_the_library_gives(town, study, mcpen):
    found = study.settled("min D top 7")
    assert json.loads(mcpen("settled", "min D top 7", "--format", "json").stdout) == found
    for by in ("pairs", "units", "districts"):
        text = mcpen("settled", "min D top 7", "--by", by, "--format", "csv").stdout
        assert len(list(csv.DictReader(text.splitlines()))) == len(found[by])
        assert "\x1b" not in mcpen("settled", "--by", by, "--region", "R0").stdout
    assert "Districts that recur" in mcpen("settled", "given MAL* within 50%").stdout
    assert (
        "In one district with [/x]" in mcpen("settled", "--unit", "[/x]", "--region", "R0").stdout
    )
    with pytest.raises(NoAnswerError, match="No stored plan passes"):
        study.settled("where MAL < 0")
    with pytest.raises(InputError, match="at most 20"):
        study.settled("where MAL < 99 top 21")


def test_the_notes_fit_a_map_with_no_regions_and_no_plan_of_todays(mcpen, tmp_path):
    folder = write_folder(tmp_path / "plain", grid(3, 4), "districts = 2\n")
    solve_into(tmp_path / "mcpen.db", folder)
    assert "no limit on unequal votes" in mcpen("shortlist", "min MAL").stderr
    assert "no limit" not in mcpen("shortlist", "where MAL <= 50").stderr
    (count,) = json.loads(mcpen("settled", "--format", "json").stdout)["regions"]
    assert f"Shares are of the {count['plans']} stored plans." in mcpen("settled").stderr
