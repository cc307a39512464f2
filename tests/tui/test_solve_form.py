"""A run that is started from the UI is as one from the shell."""

import shutil
from dataclasses import replace

import pytest

from mcpen import Study, solve
from mcpen.model.settings import SETTINGS
from mcpen.services.solve import inherited_flags, prepare_run
from mcpen.tui.widgets.setting_fields import SettingFields
from tests.instances import grid, write_folder


async def submit(analyst, **texts):
    await analyst.press("R", "n")
    for key, text in texts.items():
        analyst.app.screen.query_one(f"#{key}").value = str(text)
    await analyst.press("enter")
    await analyst.wait_for_run()


@pytest.mark.slow
async def test_every_setting_can_be_reached_and_is_explained_at_80_by_24(launch, tmp_path):
    seen = set()
    async with launch(tmp_path / "new.db") as analyst:
        await analyst.press("down")  # The run's name.
        for _ in SETTINGS:
            await analyst.press("down")
            seen.add(key := analyst.app.focused.id)
            assert f" {key.replace('_', ' ').capitalize():15}" in analyst.text
            assert SETTINGS[key].description[:40] in analyst.text
    assert seen == set(SETTINGS)


async def test_the_grey_values_are_those_of_the_instance(launch, tmp_path, town_folder):
    async with launch(tmp_path / "new.db") as analyst:
        assert "Seats          155" in analyst.text
        for instance, seats in ((town_folder, "13"), ("nowhere", "one a district")):
            analyst.app.focused.value = str(instance)
            await analyst.settle()
            assert f"Seats          {seats} " in analyst.text


async def test_plan_names_are_those_of_the_open_database(launch, town, town_folder, tmp_path):
    path = shutil.copy(town.path, tmp_path / "open.db")
    with Study(path) as study:
        study.pick("max D", "wide")
    async with launch(path) as analyst:
        await submit(analyst, instance=town_folder, reference="wide", criteria="moved", name="b")
        assert (analyst.plan.run_id, analyst.plan.scores["moved"]) == (2, 0)
        assert analyst.app.browser.scope.run.name == "b"
    assert len(town.runs()) == 1


async def test_the_notes_on_the_input_are_shown(launch, town, town_folder, tmp_path):
    folder = shutil.copytree(town_folder, tmp_path / "guessed")
    units = (folder / "units.csv").read_text()
    (folder / "units.csv").write_text(units.replace("population", "TOTPOP", 1))
    with (folder / "instance.toml").open("a") as file:
        file.write("no_regions = true\n")
    async with launch(town.path) as analyst:
        await submit(analyst, instance=folder, no_regions="no")
        (notice,) = analyst.app._notifications
        assert "Guessed the columns: --population 'TOTPOP'" in notice.message
    assert list(town.instance(town.run(2)).regions) == ["R0", "R1"]


async def test_it_starts_from_the_open_run_until_another_map_is_named(launch, narrow_town):
    async with launch(narrow_town.path) as analyst:
        await analyst.press("R", "n")
        fields, run = analyst.app.screen.query_one(SettingFields), narrow_town.run(1)
        assert prepare_run(fields.instance, fields.flags, None).settings == run.solve_settings
        assert fields.flags["method"] == "paper" and "seats" not in fields.flags
        fields.query_one("#effort").value = "2"
        analyst.app.focused.value = "chile-2017"
        await analyst.settle()
        assert (fields.instance, fields.flags) == ("chile-2017", {"effort": 2})
        await analyst.press("pagedown", "pagedown", "pagedown")
        assert "Reading the map" in analyst.text and analyst.app.focused.id == "region_column"


def test_rules_that_follow_from_the_districts_are_not_inherited(town):
    settings = {"districts": 4, "seats": 4, "min_seats": 1, "max_seats": 1, "seed": 5}
    rules = {key: settings[key] for key in ("districts", "seats", "min_seats", "max_seats")}
    run = replace(town.run(1), source="moved away", settings=settings, **rules)
    assert inherited_flags(town, run) == {"districts": 4, "seed": 5}


async def test_it_leaves_out_a_setting_of_instance_toml_that_the_run_lacks(launch, tmp_path):
    folder = write_folder(tmp_path / "strip", grid(2, 4), 'districts = 2\nrequire = "MAL < 40"\n')
    run = solve(folder, db=tmp_path / "a.db", no_defaults=True, districts=2, criteria="mal")
    async with launch(tmp_path / "a.db") as analyst:
        await analyst.press("R", "n")
        fields = analyst.app.screen.query_one(SettingFields)
        assert prepare_run(fields.instance, fields.flags, None).settings == run.solve_settings
        assert not fields.query_one("#require").placeholder
