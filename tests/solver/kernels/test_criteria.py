"""The kernels' criteria against arithmetic done by hand."""

import numpy as np
import pytest

from mcpen.model.criteria import find_criterion
from mcpen.model.rules import Rules
from mcpen.solver.kernels.arrays import position
from mcpen.solver.region import Region, score
from tests.worked_example import VALUES, worked_example


@pytest.mark.parametrize("column", VALUES)
def test_a_criterion_that_is_the_only_goal_has_the_value_worked_out_by_hand(column):
    (instance, plan), criterion = worked_example(), find_criterion(column)
    region = Region(instance, Rules(3, 6, 1, 4), "R", plan.quota)
    number = {unit: at for at, district in enumerate(plan.districts) for unit in district.units}
    labels = np.array([[number[unit.id] for unit in region.units]], np.int16)
    ticks, seats = score(region.problem([criterion]), labels)
    assert seats.tolist() == [[3, 2, 1]]
    value = criterion.sign * ticks[0, position(criterion)]
    assert value == pytest.approx(VALUES[column], rel=1e-12)
