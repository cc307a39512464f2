"""mcpen and its caller can each use HiGHS with their own number of threads."""

import highspy
import pulp
import pytest

from mcpen.query.national.relaxation import MasterLP
from mcpen.solver.milp import minimise


def callers_solve(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run()


@pytest.fixture(autouse=True)
def _between_solves_of_the_caller():
    highspy.Highs.resetGlobalScheduler(True)
    assert callers_solve(2) == highspy.HighsStatus.kOk
    yield
    assert callers_solve(2) == highspy.HighsStatus.kOk


def test_an_integer_program():
    model = pulp.LpProblem("least", pulp.LpMinimize)
    number = model.add_variable("number", 0, 9, cat="Integer")
    model += number
    model += 2 * number >= 5
    result = minimise(model)
    assert (result.optimal, result.bound) == (True, 3)


def test_the_linear_program_of_a_query():
    assert MasterLP(goals=1, limits=0).add([7.0])[0] == 7
