import csv
from pathlib import Path

from mcpen import Study
from mcpen.render.maps.shade_by import ShadeBy


async def test_units_shading_and_labelled_export(launch, town):
    async with launch(town.path) as analyst:
        await analyst.ask("max T")
        await analyst.press("enter", "down")
        with Study(town.path) as study:
            labels = {district.label for district in study.districts(analyst.plan)}
            second = sorted(d.label for d in study.districts(analyst.plan) if d.region == "R0")[1]
            rows = study.district_units(analyst.plan, second)
        assert f"District {second}:" in analyst.text and "people came" in analyst.text
        assert all(f"{row['population']:,}" in analyst.text for row in rows[:5])

        await analyst.press("escape")
        assert "people came" not in analyst.text and "Largest unit" in analyst.text
        for legend in ("Gap in seats:", "Leading list:", "From today:", "100%"):
            await analyst.press("h")
            assert legend in analyst.text
        await analyst.press("m")
        assert "100%" in analyst.text
        await analyst.press("h", "escape")
        assert analyst.app.browser.map.shade_by is ShadeBy.SETTLED

        await analyst.press("c", "h")
        assert analyst.text.count("Gap in seats:") == 2

        await analyst.press("escape", "e", "ctrl+l")
        await analyst.enter("plan.csv")
    lines = Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()
    assert {row["district"] for row in csv.DictReader(lines)} == labels
