"""The range of deviations of plans that were stored before there was such a criterion."""

from collections import defaultdict

import pytest

from mcpen.store.database import Database
from tests.processes import ask


def test_every_old_plan_gains_its_range(old_file):
    """The expected values come from the file as the release left it, before it is upgraded."""
    people, seats = ask(old_file, "SELECT population, seats FROM v_runs")[0]
    per_seat = defaultdict(list)
    for plan_id, population, held in ask(
        old_file, "SELECT plan_id, population, seats FROM v_districts"
    ):
        per_seat[plan_id].append(population / held)
    totals = dict(ask(old_file, "SELECT plan_id, nation_seats FROM plans"))
    assert seats in totals.values()

    Database(old_file).close()
    plans = ask(old_file, "SELECT plan_id, kind, region IS NULL, deviation_range FROM v_plans")
    for plan_id, _, _, value in plans:
        spread = max(per_seat[plan_id]) - min(per_seat[plan_id])
        assert value == pytest.approx(100 * spread / (people / totals[plan_id]))
    assert {(kind, is_whole) for _, kind, is_whole, value in plans if value > 0} == {
        *(("archive", 0), ("national", 1)),
        *(("reference", 0), ("reference", 1), ("edited", 0), ("edited", 1)),
    }
