"""Which ensemble a plan gets, and what is said of a plan that is outside it."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from mcpen import Study
from mcpen.analysis.audit.findings import _place
from mcpen.analysis.audit.measures import GALLAGHER, AuditMeasure, MeasureKind, Series
from mcpen.analysis.audit.mixing import Mixing, judge_mixing
from mcpen.errors import InputError
from mcpen.model.ensemble import RegionSamples
from mcpen.model.whole_ensemble import Ensemble, EnsemblePart

OUTSIDE = "is not itself a plan of this ensemble"


def said(study):
    return "\n".join(study.notes)


@pytest.mark.parametrize("plan", ["current", "rows", "north", "fewer", "min MAL"])
def test_a_plan_is_inside_its_default_ensemble(valley, plan):
    rows = valley.audit(plan)
    assert all(row["share_equal"] > 0 for row in rows if row["exact"])
    assert OUTSIDE not in said(valley)
    scores = valley.plan(plan).scores
    assert all(r["value"] == scores[r["measure"]] for r in rows if r["kind"] == "criterion")


def test_the_default_tolerance_is_the_worst_deviation_from_the_region(valley):
    valley.audit()
    due = valley.sql(
        """SELECT region, 100 * (max(population) / avg(population) - 1) AS tolerance
           FROM v_districts WHERE plan_id = (SELECT plan_id FROM v_plans
               WHERE name = 'current' AND region IS NULL) GROUP BY region"""
    )
    stored = valley.sql("SELECT region, tolerance FROM v_ensemble_regions")
    assert stored == [row | {"tolerance": pytest.approx(row["tolerance"])} for row in due]


@pytest.mark.parametrize(
    ("plan", "flags", "reason"),
    [
        ("current", {"tolerance": 5}, "worst district is beyond the tolerance, at"),
        ("rows", {"tolerance": 45, "require": "cut_edges < 4"}, "fails cut_edges < 4 in R0, R1"),
        ("crossing", {}, "lies in 2 regions"),
        ("crossing", {"region": "R1"}, "No district holds"),
    ],
)
def test_a_plan_outside_its_ensemble_is_said_to_be(valley, plan, flags, reason):
    valley.audit(plan, **flags)
    (note,) = (line for line in valley.notes if OUTSIDE in line)
    assert reason in note


def test_require_holds_in_each_region(valley):
    valley.audit(tolerance=45, require="cut_edges >= 4")
    assert "Every plan has cut_edges >= 4, in each region by itself." in said(valley)
    assert valley.sql("SELECT min(cut_edges) AS fewest FROM v_samples") == [{"fewest": 8}]


def test_require_does_not_bind_a_region_of_one_district(chile_path, tmp_path):
    with Study(shutil.copy(chile_path, tmp_path / "mcpen.db")) as study:
        rows = study.audit(region="Tarapacá", require="cut_edges >= 1", workers=1)
        assert OUTSIDE not in said(study) and "Every plan has" not in said(study)
        assert "does not bind a region that is one district: Tarapacá." in said(study)
        assert {row["unusual"] for row in rows} == {None}


@pytest.mark.parametrize(
    ("below", "borderline"), [(30, False), (40, True), (60, True), (70, False)]
)
def test_a_sampled_share_near_5_percent_is_borderline(below, borderline):
    """Among 1,000 independent draws, two standard errors are 13.8 plans."""
    series = Series(GALLAGHER, below - 0.5, np.arange(1000.0))
    ensemble = Ensemble([EnsemblePart(RegionSamples("R", (), {}), np.arange(1000))])
    placement = _place(series, ensemble, Mixing({}, {}, ()), [])
    assert (placement.unusual, placement.borderline) == (below < 50, borderline)


def test_a_plan_gets_no_verdict_on_a_yardstick_that_it_sets(valley):
    def unjudged(plan, **flags):
        return [row["measure"] for row in valley.audit(plan, **flags) if row["unusual"] is None]

    assert unjudged("current", tolerance=45) == ["moved"]
    assert unjudged("rows", tolerance=45) == []
    assert unjudged("rows") == ["mal", "mal_max", "deviation", "deviation_range"]
    bounded = "cut_edges <= rows and D <= rows and MAL <= rows and splits <= 99"
    assert unjudged("rows", tolerance=45, require=bounded) == ["mal", "d", "cut_edges"]
    assert "which --require bounds at the plan's value" in said(valley)


def test_the_table_marks_what_gets_no_verdict(valley, mcpen):
    lines = mcpen("audit", "rows", "--region", "R0", "--workers", 1).stdout.splitlines()
    marked = {line.split(" ~")[0] for line in lines if " ~ " in line}
    assert marked == {"MAL_j*", "deviation", "dev.range"}  # MAL is the same in every plan.


def test_a_verdict_counts_only_the_measures_that_vary(valley, tmp_path):
    rows = valley.audit("rows", region="R0", tolerance=45, national_threshold=40)
    notes = said(valley)
    (varying,) = valley.sql(
        "SELECT (SELECT count(*) FROM (SELECT 1 FROM v_sample_seats GROUP BY list "
        "HAVING min(seats) < max(seats))) + "
        + " + ".join(
            f"(min({r['measure']}) < max({r['measure']}))" for r in rows if r["kind"] != "seats"
        )
        + " AS n, max(weight) AS likeliest FROM v_samples"
    )
    assert varying["n"] < len(rows)
    assert f" {varying['n']} measures" in notes.splitlines()[0]
    assert f"One plan alone has {100 * varying['likeliest']:.1f}%" in notes
    valley.brief("rows", tmp_path / "brief.html", region="R0")
    assert f"alone has {100 * varying['likeliest']:.1f}%" in (tmp_path / "brief.html").read_text()


def test_an_ensemble_of_one_plan_gives_no_verdict(valley, tmp_path):
    valley.audit(
        "rows", region="R0", tolerance=45, require="D >= rows and D <= rows and MAL <= rows"
    )
    assert "no verdict" in valley.notes[0] and "only one plan" in valley.notes[0]
    valley.brief("rows", tmp_path / "brief.html", region="R0")
    page = (tmp_path / "brief.html").read_text()
    assert "There is no verdict" in page and "D &gt;= rows" in page


@pytest.mark.parametrize(
    ("plan", "flags", "message"),
    [
        ("wide", {}, "1 district of at most 4 seats holds 4, not 6"),
        ("single", {}, "no district of its own in R"),
        ("current", {"samples": 0}, "--samples is 0"),
        ("current", {"samples": 2.5}, "must be a whole number"),
        ("current", {"tolerance": float("nan")}, "--tolerance is nan"),
        ("current", {"tolerance": 0}, "tolerance"),
        ("current", {"method": "chains"}, "did you mean chain"),
        ("current", {"ensemble": 1, "seed": 2}, "do not go together"),
        ("current", {"workers": 0}, "workers"),
        ("current", {"require": "min D"}, "min D"),
        ("current", {"swing": {"Green": 1}}, "No list 'Green'"),
    ],
)
def test_bad_input_is_refused_and_stores_nothing(valley, plan, flags, message):
    with pytest.raises(InputError, match=message):
        valley.audit(plan, **flags)
    assert valley.sql("SELECT * FROM v_ensembles") == []


def test_a_slow_region_is_not_hidden_by_the_others():
    rng = np.random.default_rng(1)
    regions = {"slow": np.tile([0.0, 0, 1, 1], 1000), "quick": rng.normal(0, 1000, 4000)}
    parts = [EnsemblePart(RegionSamples(name, (), {}, chains=4)) for name in regions]
    measure = AuditMeasure("Red", MeasureKind.SEATS)
    series = Series(measure, 0, sum(regions.values()), regions)
    mixing = judge_mixing(Ensemble(parts), [series], lambda: None)
    assert (mixing.mixed, mixing.unmixed_regions) == (False, ["slow"])
    whole_only = [replace(series, by_region={"quick": regions["quick"]})]
    assert judge_mixing(Ensemble(parts), whole_only, lambda: None).mixed
    parts[1] = EnsemblePart(replace(parts[1].samples, stuck=True))
    assert judge_mixing(Ensemble(parts), whole_only, lambda: None).unmixed_regions == ["quick"]
