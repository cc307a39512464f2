"""The national plans that a run stores early for someone who is watching it."""

import pytest

from mcpen import Study
from mcpen.model.progress import SearchObserver
from mcpen.services.solve import solve_instance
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
