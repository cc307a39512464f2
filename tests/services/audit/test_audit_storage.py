"""Stored ensembles: what SQL shows of them, and when one is reused."""

import json
import shlex
import signal
import sqlite3
from contextlib import closing

import pytest

from mcpen import Study
from mcpen.errors import DamagedError, InputError, ReadOnlyError
from mcpen.services.audit import AuditSettings, audit_plan, stored_audit
from mcpen.store.database import Database
from mcpen.store.ensembles import store_ensemble
from mcpen.support.progress import Observer

CHAINS = {"tolerance": 45, "method": "chain", "samples": 1000, "workers": 1}


def ensemble_of(study, *plan, **flags):
    return study.audit(*plan, **flags)[0]["ensemble_id"]


def said(study):
    return "\n".join(study.notes)


@pytest.mark.parametrize("valley", ["single"], indirect=True)
@pytest.mark.parametrize("flags", [{"region": "R0", "tolerance": 45}, CHAINS])
def test_plain_sql_gives_the_audit_s_means(valley, tmp_path, flags):
    rows = [row for row in valley.audit(**flags) if row["kind"] != "share"]
    with closing(sqlite3.connect(tmp_path / "mcpen.db")) as plain:
        means = dict(
            plain.execute("SELECT list, sum(weight * seats) FROM v_sample_seats GROUP BY 1")
        )
        for name in {row["measure"] for row in rows} - means.keys():
            (means[name],) = plain.execute(f"SELECT sum(weight * {name}) FROM v_samples").fetchone()
    assert means == pytest.approx({row["measure"]: row["mean"] for row in rows})
    (stored,), is_exact = valley.sql("SELECT * FROM v_ensembles"), "region" in flags
    (seen,) = valley.sql("SELECT count(*) AS n, count(DISTINCT chain) AS chains FROM v_samples")
    assert (stored["samples"], stored["chains"]) == (seen["n"], seen["chains"])
    assert (stored["exact"], stored["chains"]) == ((1, 0) if is_exact else (0, 4))
    assert (stored["region"], stored["tolerance"]) == (flags.get("region"), 45)
    assert stored["election"] == "--rule dhondt"


def test_draws_stand_for_a_very_long_list(valley, monkeypatch):
    monkeypatch.setattr("mcpen.analysis.audit.sample_table._MAX_LISTED_ROWS", 3)
    (row,) = (r for r in valley.audit(region="R0", tolerance=45) if r["measure"] == "cut_edges")
    (seen,) = valley.sql("SELECT count(*) AS n, avg(cut_edges) AS mean FROM v_samples")
    assert row["exact"]
    assert seen == {"n": 10_000, "mean": pytest.approx(row["mean"], abs=0.05)}


def test_another_plan_reuses_what_fits_and_nothing_else(valley):
    first = valley.audit(**CHAINS, seed=7)
    assert ensemble_of(valley, "rows", tolerance=45, method="chain") == 1
    assert "Stored ensemble 1 is reused" in said(valley)
    assert valley.audit(**CHAINS) == first
    changes = [{"seed": 1}, {"samples": 900}, {"method": None}, {"require": "cut_edges <= 3"}]
    assert [ensemble_of(valley, **CHAINS | change) for change in changes] == [2, 3, 4, 5]
    assert ensemble_of(valley, **CHAINS | {"require": "cut_edges < 4"}) == 5
    assert ensemble_of(valley, **CHAINS) == 2  # The default seed comes first.


def test_a_near_miss_says_how_to_reuse(valley):
    valley.audit(tolerance=45.5)
    assert ensemble_of(valley) == 2
    assert "give --tolerance 45.5 or --ensemble 1." in said(valley)
    assert ensemble_of(valley, "rows") == 3
    assert "give --ensemble 2." in said(valley)
    assert ensemble_of(valley, "rows", ensemble=2) == 2
    valley.audit(tolerance=44)  # Whoever gives a tolerance is not led to another.
    assert "To reuse it" not in said(valley)
    valley.audit(require="cut_edges <= 9")
    assert "To reuse it" not in said(valley)
    with pytest.raises(InputError, match="is for R0, R1, and the plan for R0"):
        valley.audit("north", ensemble=2)
    with pytest.raises(InputError, match=r"no ensemble 9.\nThose that suit this plan are 1, 2, 3"):
        valley.audit(ensemble=9)


@pytest.mark.parametrize(
    "flags",
    [
        "rows --region R1 --rule hare --swing Red=-2.5 --lists Red,Blue --threshold 3",
        "'min MAL' --method chain --samples 500 --seed 3 --require 'D <= current' --tolerance 45.1",
    ],
)
def test_the_repeat_line_gives_the_same_figures_afresh(valley, mcpen, tmp_path, flags):
    first = mcpen("audit", *shlex.split(flags), "--workers", 1, "--format", "json")
    with closing(sqlite3.connect(tmp_path / "mcpen.db")) as plain, plain:
        plain.execute("UPDATE ensembles SET status = 'interrupted'")
    command = shlex.split(first.stderr.split("Repeat: mcpen ")[1])
    again = json.loads(mcpen(*command, "--workers", 2, "--format", "json").stdout)
    assert again == [row | {"ensemble_id": 2} for row in json.loads(first.stdout)]


def test_unmixed_chains_give_no_verdict_and_block_nothing(valley, mcpen):
    flags = "--tolerance", 45, "--method", "chain", "--samples", 40
    table = mcpen("audit", *flags).stdout
    assert table.startswith("The chains have not mixed in R0, R1")
    assert "middle 90% on" not in table
    assert "0% is none of the 40 drawn" in table
    rows = valley.audit(**CHAINS | {"samples": 40})
    assert {(row["mixed"], row["unusual"], row["ensemble_id"]) for row in rows} == {
        (False, None, 1)
    }
    assert {row["share_below"] for row in rows} <= {count / 40 for count in range(41)}
    assert valley.audit(**CHAINS | {"samples": 3})[0]["rhat"] is None
    assert ensemble_of(valley, **CHAINS | {"samples": None}) == 3
    statuses = [row["status"] for row in valley.sql("SELECT status FROM v_ensembles")]
    assert statuses == ["unmixed", "unmixed", "finished"]


def test_chains_that_were_to_mix_and_do_not_exit_1(valley, mcpen, monkeypatch):
    monkeypatch.setattr("mcpen.analysis.audit.convergence.MIN_ESS", 10**6)
    monkeypatch.setattr("mcpen.solver.sampling.rounds._MAX_WORK", 0)
    flags = "--region", "R0", "--method", "chain", "--workers", 1, "--format", "json"

    def ensemble_given_up(*more):
        return json.loads(mcpen("audit", *flags, *more, status=1).stdout)[0]["ensemble_id"]

    # Another election might take the chains another way, so only the same one reuses the failure.
    assert [ensemble_given_up(), ensemble_given_up(), ensemble_given_up("--rule", "hare")] == [
        1,
        1,
        2,
    ]
    valley.audit("min MAL", region="R0", method="chain", samples=40, workers=1)
    assert valley.notes[0].startswith("The chains have not mixed")  # Before those on the query.


def test_an_interrupted_ensemble_is_shown_and_kept_but_not_reused(valley, tmp_path):
    class StopsWhileSampling(Observer):
        sampling = False

        def stage(self, text):
            self.sampling = text.startswith("Sampling")

        def progress(self, fraction):
            self.stopping = self.stopping or (self.sampling and fraction > 0)

    settings = AuditSettings(**CHAINS | {"samples": 4400})
    with Database(tmp_path / "mcpen.db") as database:
        result = audit_plan(database, "current", settings, observer=StopsWhileSampling())
    assert result.interrupted
    assert 0 < result.audit.plans < 4400
    assert "--ensemble 1" in result.repeat
    assert valley.audit(ensemble=1) == result.as_json()
    assert "stopped early" in said(valley)
    assert ensemble_of(valley, **CHAINS | {"samples": 4400}) == 2


def test_ctrl_c_while_it_stores_still_shows_the_audit(valley, mcpen, monkeypatch, request):
    # A shell's background job starts with SIGINT ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))

    def interrupted(*given):
        signal.raise_signal(signal.SIGINT)
        return store_ensemble(*given)

    monkeypatch.setattr("mcpen.services.audit.drawing.store_ensemble", interrupted)
    shown = mcpen("audit", "--region", "R0", "--workers", 1, status=130).stdout
    assert "middle 90% on" in shown and "stored as number 1" in shown
    assert valley.sql("SELECT status FROM v_ensembles") == [{"status": "finished"}]


def test_a_brief_gets_only_a_stored_ensemble_that_could_hold_the_plan(valley, tmp_path):
    with Database(tmp_path / "mcpen.db") as database:
        valley.audit(tolerance=45, require="cut_edges > current")
        assert stored_audit(database, "current") is None
        valley.audit(**CHAINS | {"samples": 20})
        assert not stored_audit(database, "current").audit.mixed
        rows = valley.audit(tolerance=45)
        assert stored_audit(database, "current").as_json() == rows


def test_a_read_only_database_still_gives_an_audit(town, monkeypatch):
    def refuse(_):
        raise ReadOnlyError("It can only be read.")

    monkeypatch.setattr(Database, "check_writable", refuse)
    with Study(town.path) as study:
        rows = study.audit("max D")
        assert (rows[0]["ensemble_id"], rows[0]["plan_id"]) == (None, None)
        assert "could not be stored. It can only be read." in said(study)
        assert study.audit(shlex.split(study.notes[-1])[3]) == rows  # As the Repeat line names it.


@pytest.mark.parametrize("table", ["ensemble_blocks", "ensemble_arrays"])
def test_a_damaged_ensemble_is_passed_over(valley, tmp_path, table):
    valley.audit(region="R0")
    with closing(sqlite3.connect(tmp_path / "mcpen.db")) as plain, plain:
        plain.execute(f"UPDATE {table} SET data = substr(data, 1, length(data) - 1)")
    assert ensemble_of(valley, region="R0") == 2
    assert "Ensemble 1 cannot be read" in said(valley)
    assert "Ensemble 1 cannot be read" in valley.verify()[0]["fault"]
    with pytest.raises(DamagedError):
        valley.audit(region="R0", ensemble=1)


def test_ensembles_go_with_their_run(valley, tmp_path):
    valley.audit()
    assert valley.verify() == []
    tables = [row["name"] for row in valley.sql("SELECT name FROM sqlite_master")]
    tables = [name for name in tables if name.startswith("ensemble")]
    assert all(valley.sql(f"SELECT 1 FROM {name} LIMIT 1") for name in tables)
    valley.delete_run(1)
    with Study(tmp_path / "mcpen.db") as study:
        assert [name for name in tables if study.sql(f"SELECT 1 FROM {name}")] == []


def test_chains_that_kept_districts_hold_apart_say_so(valley, monkeypatch):
    monkeypatch.setattr("mcpen.solver.sampling.zones.ZoneWatch.is_frozen", True)
    monkeypatch.setattr("mcpen.solver.sampling.rounds._MAX_WORK", 0)
    rows = valley.audit(region="R0", tolerance=45, method="chain", samples=1000, workers=1)
    assert {row["unusual"] for row in rows} == {None}
    assert "kept districts cut the rest into pieces" in valley.notes[0]
    assert valley.notes[0].endswith("does not keep the districts between the pieces.")
