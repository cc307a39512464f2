"""The screen of votes, against the command that it offers."""

import json
import shlex


async def test_thresholds_and_swings_give_the_seats_of_the_command(launch, town, mcpen):
    async with launch(town.path, (160, 48)) as analyst:
        await analyst.ask("max T")
        await analyst.press("v", "t")
        await analyst.enter("120")
        assert "'120' is no percentage" in analyst.text
        await analyst.enter("12,5%")
        await analyst.press("end")
        await analyst.burst(*["plus"] * 31, "minus")
        await analyst.press("y")
        words = shlex.split(analyst.app.clipboard)[1:]
        assert words[2:5] == ["--threshold", "12.5", "--swing"] and words[5].endswith("=+30")
        rows = json.loads(mcpen(*words, "--format", "json").stdout)
        plain = json.loads(mcpen(*words[:4], "--format", "json").stdout)
        before = {row["list"]: row["seats"] for row in plain}
        assert before != {row["list"]: row["seats"] for row in rows}
        for row, line in zip(rows, analyst.lines[3:], strict=False):
            figures = line.split("%")[1].split()[:2]
            assert row["list"] in line and figures == [str(before[row["list"]]), str(row["seats"])]
        (highlighted,) = (line for line in analyst.lines[3:9] if line[1] == "▸")
        assert "+30" in highlighted
        for title in ("Seats by district", "Seats over the draws", "stored plans", "A majority"):
            assert title.lower() in analyst.text.lower()
        await analyst.press("0")
        assert "Swing " not in analyst.lines[2] and "needed" not in analyst.text
