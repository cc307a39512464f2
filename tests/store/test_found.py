"""Plans that a search finds beside the archives, and the other tables of format 2."""

import sqlite3
from itertools import combinations

import pytest

from mcpen import Study
from mcpen.model.outcome import FoundArchive, Outcome
from mcpen.model.packing import pack
from mcpen.model.plan import District, Plan
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import ScoredPlan, Scorer
from mcpen.model.validation import PlanValidator
from mcpen.services.verify import verify_database
from mcpen.store.deletion import delete_run
from mcpen.store.found import store_found
from mcpen.store.picks import save_pick
from mcpen.store.runs import RunRecorder
from tests.processes import ask


def legal_plans(database, run, seats):
    """Every legal plan of R0 in two districts, whether or not it follows the seat rule."""
    instance, plans = database.instance(run), {}
    ids = frozenset(unit.id for unit in instance.regions["R0"])
    scorer, validator = Scorer(instance, run.seats), PlanValidator(instance, run.rules)
    for size in range(1, len(ids)):
        for units in map(frozenset, combinations(sorted(ids), size)):
            halves = District("1", units, seats[0]), District("2", ids - units, seats[1])
            plan = Plan.joined(instance, [Plan(halves)])
            if not validator.check(plan, RegionQuota(2, sum(seats))):
                plans[plan.fingerprint] = pack(instance, ScoredPlan(plan, scorer.score(plan)))
    return list(plans.values())


def archive_of(database, run, seats):
    return next(a for a in database.archives(run) if (a.region, *a.quota) == ("R0", 2, seats))


def save(database, run, archives):
    """Save the run again, as if its search now had these archives."""
    leading = database.leading_allocation(run)
    outcome = Outcome(run.mal_bound, [leading], leading, None, archives, 0)
    recorder = RunRecorder.take_over(database, run)
    recorder.save(outcome, {}, None, {})
    recorder.close("interrupted")


def front_of(database, archive):
    return [plan for plan in database.candidates(archive) if plan.kind == "archive"]


def test_found_plans_join_an_archive_once_and_verify(hamlet):
    run = hamlet.run(2)
    archive = next(a for a in hamlet.archives(run) if a.region == "R0" and a.is_leading)
    front, plans = front_of(hamlet, archive), legal_plans(hamlet, run, (2, archive.seats - 2))
    ids = store_found(hamlet, run, "R0", plans + plans[:1])
    assert [hamlet.plan(n).fingerprint for n in ids] == [p.fingerprint for p in plans + plans[:1]]
    assert store_found(hamlet, run, "R0", plans) == ids[:-1]
    after = archive_of(hamlet, run, archive.seats)
    assert (after.plans, after.found) == (len(front), len(plans) - len(front)) and after.found
    assert front_of(hamlet, after) == front
    assert {plan.plan_id for plan in hamlet.candidates(after)} == set(ids)
    assert verify_database(hamlet).faults == []
    with pytest.raises(sqlite3.IntegrityError, match="UNIQUE"):
        twin = f"UPDATE plans SET fingerprint = '{front[0].fingerprint}'"
        ask(hamlet.path, f"{twin} WHERE plan_id = {max(ids)}")


def test_a_new_archive_answers_queries_and_is_checked(hamlet):
    run = hamlet.run(2)
    plans = legal_plans(hamlet, run, (3, 3))
    ids = store_found(hamlet, run, "R0", plans)
    archive = archive_of(hamlet, run, 6)
    assert (archive.plans, archive.found, archive.exact) == (0, len(plans), False)
    with Study(hamlet.path, run=2) as study:
        best = study.query("min D", region="R0:2/6").plans[0]
    assert (best.kind, best.scores["d"]) == ("found", min(plan.scores["d"] for plan in plans))
    assert verify_database(hamlet).faults == []
    ask(hamlet.path, f"UPDATE plan_districts SET seats = 4 WHERE plan_id = {ids[0]}")
    ask(hamlet.path, "DELETE FROM archives WHERE (region, seats) = ('R0', 6)")
    faults = " ".join(fault.fault for fault in verify_database(hamlet).faults)
    assert "at most 3" in faults and "not listed as an archive" in faults


def test_a_later_save_never_retires_a_found_plan(hamlet):
    run, quota = hamlet.run(3), RegionQuota(2, 6)
    first, second, third, *_ = legal_plans(hamlet, run, (3, 3))
    (found,) = store_found(hamlet, run, "R0", [first])
    save(hamlet, run, [FoundArchive("R0", quota, False, False, [first, second])])
    archive = archive_of(hamlet, run, 6)
    assert (archive.plans, archive.found) == (1, 1)
    (picked,) = front_of(hamlet, archive)
    save_pick(hamlet, picked.plan_id, "kept", None, "min D")
    save(hamlet, run, [FoundArchive("R0", quota, False, False, [third])])
    assert (hamlet.plan(found).kind, hamlet.plan(picked.plan_id).kind) == ("found", "retired")
    assert store_found(hamlet, run, "R0", [second]) == [picked.plan_id]
    assert hamlet.plan(picked.plan_id).kind == "found"
    save_pick(hamlet, picked.plan_id, "renamed", None)
    assert ask(hamlet.path, "SELECT query FROM picks WHERE name = 'renamed'") == [("min D",)]
    save(hamlet, run, [])
    assert [(archive.quota, archive.found) for archive in hamlet.archives(run)] == [(quota, 2)]


def test_bounds_and_found_plans_go_with_their_run(hamlet):
    bound = "INSERT INTO bounds VALUES (NULL, {}, NULL, 4, 9, 'min d', '{}', 0, 0, 'relaxation')"
    conditions = '{"ceilings": {}, "pairs": [], "parts": []}'
    for run in hamlet.runs():
        n = run.run_id
        store_found(hamlet, run, "R0", legal_plans(hamlet, run, (3, 3)))
        ask(hamlet.path, bound.format(n, conditions))
    with pytest.raises(sqlite3.IntegrityError, match="UNIQUE"):
        ask(hamlet.path, bound.format(1, conditions))
    for left, run in zip((2, 1, 0), hamlet.runs(), strict=True):
        delete_run(hamlet, run.run_id, hamlet.user_work(run))
        assert ask(hamlet.path, "SELECT count(*) FROM bounds") == [(left,)]
        assert verify_database(hamlet).faults == []
    tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND name <> 'sqlite_sequence'"
    assert [t for (t,) in ask(hamlet.path, tables) if ask(hamlet.path, f"SELECT * FROM {t}")] == []
