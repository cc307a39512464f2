"""An unproven answer says so if its run never aimed at what was asked."""

import pytest

from mcpen import Study


@pytest.mark.parametrize(("text", "is_noted"), [("min cut_edges", True), ("min D", False)])
def test_a_criterion_that_the_run_did_not_optimise_is_named(chile_path, text, is_noted):
    with Study(chile_path) as study:
        assert not study.query(text, region="Metropolitana").proven
        assert any("--criteria left out" in note for note in study.notes) == is_noted
