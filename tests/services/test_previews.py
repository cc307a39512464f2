"""The national plans that a run stores early for someone who is watching it."""

from contextlib import suppress

import pytest

from mcpen import InputError, Study
from mcpen.model.progress import SearchObserver
from mcpen.query.national.highlights import keep_highlights
from mcpen.services.drafts import DraftKeeper, find_drafts
from mcpen.services.editor import PlanEditor
from mcpen.services.solve import solve_instance
from mcpen.services.solve.previews import Previews
from mcpen.store.plans import delete_plans, drop_unneeded_plans
from mcpen.store.session import transaction
from tests.conftest import CITY_FLAGS, solve_into
from tests.processes import ask
from tests.services.test_interruptions import check_sound

FLAGS = CITY_FLAGS | {"effort": 0.03}


class Watcher(SearchObserver):
    wants_previews = True

    def __init__(self, path):
        self.path, self.seen, self.picked = path, [], None

    def saved(self, run_id):
        rows = ask(self.path, "SELECT plan_id FROM plans WHERE kind = 'national'")
        self.seen.append({plan_id for (plan_id,) in rows})
        if rows and not self.picked:
            with Study(self.path) as study:
                self.picked = study.pick(rows[0][0], "early").plan


@pytest.mark.slow
def test_previews_come_early_and_leave_nothing_behind_but_a_pick(city, tmp_path, monkeypatch):
    monkeypatch.setattr("mcpen.services.solve.execution._FIRST_PREVIEW_SECONDS", 0.01)
    watched, plain = tmp_path / "watched.db", tmp_path / "plain.db"
    solve_instance(city, FLAGS, watched, watcher := Watcher(watched))
    solve_into(plain, city, **FLAGS)
    assert not watcher.seen[0] and watcher.seen[-1] and watcher.seen[-1] != watcher.seen[1]
    plans = "SELECT kind, fingerprint FROM plans"
    pick = f"""{plans} WHERE plan_id IN
        (SELECT plan_id FROM picks UNION
         SELECT part_id FROM plan_parts JOIN picks USING (plan_id))"""
    assert len(ask(watched, pick)) == 3
    assert set(ask(watched, plans)) == {*ask(plain, plans), *ask(watched, pick)}
    check_sound(watched)


def with_previews(database):
    run, previews = database.run(1), Previews(database, 1)
    drop_unneeded_plans(database, {plan.plan_id for plan in database.national_plans(run)})
    previews.refresh()
    return previews, database.national_plans(run)


def with_a_move(database, plan):
    editor = PlanEditor(database, plan)
    units = (editor.instance.by_id[unit] for unit in sorted(editor.original.assignment))
    for unit, target in ((own, to) for own in units for to in editor.targets(own)):
        with suppress(InputError):
            editor.move(unit, target)
            return editor
    raise AssertionError("No move is legal.")


def test_a_preview_keeps_its_id_while_it_is_among_the_best_or_has_a_draft(town):
    previews, plans = with_previews(town)
    previews.drop_all_but(keep_highlights(town, town.run(1), True))
    assert len(town.stored_ids(plan.plan_id for plan in plans)) == len(plans) > 1
    DraftKeeper(with_a_move(town, plans[0])).update()
    previews.drop_all_but([])
    assert town.stored_ids(plan.plan_id for plan in plans) == {plans[0].plan_id}


def test_a_draft_finds_its_plan_under_a_new_id(town):
    _, (plan, *_) = with_previews(town)
    DraftKeeper(with_a_move(town, plan)).update()
    with_previews(town)
    (draft,) = find_drafts(town)
    assert draft.plan.fingerprint == plan.fingerprint and draft.plan.plan_id != plan.plan_id


@pytest.mark.parametrize("region", [None, "R0"])
def test_an_edit_is_saved_though_its_original_was_dropped(town, region):
    _, plans = with_previews(town)
    part = town.parts(plans[0])["R0"]
    editor = with_a_move(town, original := part if region else plans[0])
    with transaction(town) as session:
        delete_plans(session, [plan.plan_id for plan in plans])
        delete_plans(session, [part.plan_id])
    parent = town.plan(editor.save(editor.state).plan.parent_id)
    assert (parent.fingerprint, parent.kind) == (
        original.fingerprint,
        "retired" if region else "national",
    )
    assert parent.scores == pytest.approx(original.scores)
    assert town.load_labelled(parent) == editor.original
