"""The commands, the library and the terminal UI give the same results, checks and notes."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from mcpen import InputError, NoAnswerError, Study
from mcpen.render.values import shorten_numbers

WITH_CAVEATS = "max D"
"""The run did not optimise this, so its answer comes with notes."""


@pytest.fixture
def study(town, monkeypatch):
    monkeypatch.chdir(town.path.parent)
    with Study() as opened:
        yield opened


def as_json(mcpen, *arguments):
    result = mcpen(*arguments, "--format", "json")
    return json.loads(result.stdout), result.stderr.splitlines()


def notifications(analyst):
    return [notification.message for notification in analyst.app._notifications]


@pytest.mark.parametrize("region", [None, "R0"])
async def test_a_query(launch, mcpen, town, study, region):
    text = f"{WITH_CAVEATS} top 3"
    rows, notes = as_json(mcpen, "query", text, *(["--region", region] if region else []))
    assert len(rows) == 3 and any("Best found" in note for note in notes)

    answer = study.query(text, region=region)
    assert [(row.pop("proven"), row.pop("bound")) for row in rows] == [(False, answer.bound)] * 3
    assert [plan.as_row() for plan in answer.plans] == rows
    assert study.notes == notes

    async with launch(town.path, region=region) as analyst:
        await analyst.ask(text)
        listing = analyst.app.browser.table.listing
        assert [listing[row].as_row() for row in range(3)] == rows
        # The first note is in the headline, and a key stands in for the command that searches.
        assert [notes[1], "F5 searches beyond the stored plans.", *notes[3:]] == listing.remarks


async def test_a_query_that_no_plan_passes(launch, mcpen, town, study):
    text = "min D where MAL < 0"
    printed = mcpen("query", text, "--region", "R0", status=1).stderr.splitlines()
    with pytest.raises(NoAnswerError) as refusal:
        study.query(text, region="R0")
    assert [*study.notes, *str(refusal.value).splitlines()] == printed
    async with launch(town.path, (200, 48), region="R0") as analyst:
        await analyst.ask(text)
        assert all(shorten_numbers(line) in analyst.text for line in printed[1:])


def test_the_library_keeps_the_notes_on_a_plan_that_a_query_chose(mcpen, study):
    (shown,), notes = as_json(mcpen, "show", WITH_CAVEATS)
    assert any("Best found" in note for note in notes)
    assert study.plan(WITH_CAVEATS).plan_id == shown["plan_id"] and study.notes == notes
    districts = [{"plan_id": shown["plan_id"]} | d._asdict() for d in study.districts(WITH_CAVEATS)]
    assert districts == shown["district_rows"] and study.notes == notes
    study.pick(WITH_CAVEATS, "tidy")
    assert study.notes == notes
    study.plan("tidy")
    assert study.notes == []


async def test_a_pick_records_the_query_that_chose_it(launch, mcpen, town, study):
    mcpen("pick", "min D", "--name", "shell")
    mcpen("pick", "shell", "--note", "Asking by its name changes no query.")
    study.pick("max T", "library")
    async with launch(town.path) as analyst:
        await analyst.ask("max D")
        await analyst.press("p")
        await analyst.enter("screen")
    recorded = dict(map(tuple, town.rows("SELECT name, query FROM picks")))
    assert recorded == {"shell": "min D", "library": "max T", "screen": "max D"}


async def test_a_comparison(launch, mcpen, town, study):
    compared, notes = as_json(mcpen, "compare", WITH_CAVEATS)
    assert study.compare(WITH_CAVEATS).as_dict() == compared and study.notes == notes
    async with launch(town.path) as analyst:
        await analyst.ask(WITH_CAVEATS)
        await analyst.press("c")
        assert analyst.app.screen.comparison.as_dict() == compared
        for title in ("matched by overlap", "Districts and seats"):
            await analyst.press("n")
            assert title in analyst.text


async def test_an_export(launch, mcpen, town, study):
    path = Path.cwd() / "plan.csv"
    notes = mcpen("export", WITH_CAVEATS, "-o", path).stderr.splitlines()
    content = path.read_bytes()
    path.unlink()
    study.export(WITH_CAVEATS, path)
    assert (path.read_bytes(), study.notes) == (content, notes)
    path.unlink()
    async with launch(town.path) as analyst:
        await analyst.ask(WITH_CAVEATS)
        await analyst.press("e")
        await analyst.enter(path.name)
        assert (path.read_bytes(), notifications(analyst)) == (content, notes[-1:])


@pytest.mark.parametrize(
    ("name", "refusal"), [("plan.json", "needs outlines"), ("plan.xlsx", "does not write .xlsx")]
)
async def test_a_files_name_chooses_its_kind(launch, mcpen, town, study, name, refusal):
    assert refusal in mcpen("export", "min MAL", "-o", name, status=2).stderr
    with pytest.raises(InputError, match=refusal):
        study.export("min MAL", name)
    async with launch(town.path) as analyst:
        await analyst.press("e")
        await analyst.enter(name)
        assert refusal in analyst.text
    assert not Path(name).exists()


async def test_a_plan_for_some_regions_keeps_them_all(launch, mcpen, chile_path, tmp_path):
    regions = {"Maule", "Araucanía"}
    path = Path(shutil.copy(chile_path, tmp_path / "mcpen.db"))
    today = list(csv.DictReader(mcpen("export", "current", "-o", "-").stdout.splitlines()))
    units = {row["id"] for row in today if row["region"] in regions}
    rows = [f"{r['id']},{r['district']},{r['seats']}\n" for r in today if r["id"] in units]
    Path("two.csv").write_text("id,district,seats\n" + "".join(rows))
    mcpen("evaluate", "two.csv", "--save", "two")

    exported = mcpen("export", "two", "-o", "-")
    assert {row["id"] for row in csv.DictReader(exported.stdout.splitlines())} == units
    assert "covers only Maule and Araucanía" in exported.stderr
    (shown,), _ = as_json(mcpen, "show", "two")
    assert [row["district"] for row in shown["district_rows"]] == [17, 18, 22, 23]
    assert "Maule and Araucanía, 4 districts, 22 seats" in mcpen("show", "two").stdout
    for pair in (("two", "current"), ("current", "two")):
        compared, _ = as_json(mcpen, "compare", *pair)
        assert {row["region"] for row in compared["regions"]} == regions
        assert {row["verdict"] for row in compared["criteria"]} == {"same"}
        assert "Maule and Araucanía only" in compared["notes"][0]
    assert "add --region" in mcpen("pick", "two", "--name", "both", status=2).stderr

    with Study(path) as study:
        assert {district.region for district in study.districts("two")} == regions
    async with launch(path, (160, 48)) as analyst:
        await analyst.press("o", *"two", "enter", "y")
        assert "'two' · Maule and Araucanía" in analyst.text
        assert {line.split(",")[0] for line in analyst.app.clipboard.split()[1:]} == units
        await analyst.press("c")
        assert {row.region for row in analyst.app.screen.comparison.regions} == regions
