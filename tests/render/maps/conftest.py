import csv

import pytest

from mcpen.formats.sources.instance import locate_instance
from mcpen.render.maps.atlas import Atlas
from tests.render.maps.drawing import plan_by


@pytest.fixture(scope="session")
def atlas(chile):
    instance = chile.instance
    return Atlas(instance, {unit.id: unit.outline for unit in instance.units if unit.outline})


@pytest.fixture(scope="session")
def reference(atlas):
    """One of Chile's reference plans, for a region or for the nation."""

    def read(region=None, name="current"):
        with (locate_instance(None) / f"{name}-plan.csv").open(encoding="utf-8") as file:
            labels = {row["id"]: row["district"] for row in csv.DictReader(file)}
        units = atlas.instance.regions[region] if region else atlas.instance.units
        return plan_by(units, lambda unit: labels[unit.id])

    return read
