import json

import pytest

from mcpen import Study
from tests.formats.wards import IDS, PEOPLE, table, write_folder, write_map

VOTES = {"E_16_Dem": [280] * 6, "E_16_Rep": [330] * 6, "E_20_Dem": [400] * 6, "E_20_Rep": [310] * 6}


@pytest.mark.parametrize("source", [".", "map.geojson"])
def test_lists_choose_an_election_before_or_after_the_solve(mcpen, tmp_path, source):
    (write_folder(tmp_path) / "votes.csv").write_text(table({"id": IDS} | VOTES))
    write_map(tmp_path / "map.geojson", code=IDS, population=PEOPLE, **VOTES)

    def seats(*flags):
        rows = mcpen("simulate", "min MAL", "--rule", "block", "--format", "json", *flags).stdout
        return {row["list"]: row["seats"] for row in json.loads(rows)}

    mcpen("solve", source, "--districts", 2, "--workers", 1)
    assert "--lists" in mcpen("simulate", "min MAL", status=2).stderr
    assert seats("--lists", "E_20_Dem,E_20_Rep") == {"E_20_Dem": 2, "E_20_Rep": 0}
    mcpen("solve", source, "--districts", 2, "--workers", 1, "--lists", "E_16_Dem,E_16_Rep")
    assert seats() == {"E_16_Dem": 0, "E_16_Rep": 2}
    for file in ("votes.csv", "map.geojson"):
        assert seats("--votes", file, "--lists", "E_20_Rep") == {"E_20_Rep": 2}
    with Study("mcpen.db") as study:
        assert [row["list"] for row in study.simulate("min MAL", lists=["E_16_Dem"])] == [
            "E_16_Dem"
        ]


def test_check_asks_for_lists_and_names_them(mcpen, tmp_path):
    (write_folder(tmp_path) / "votes.csv").write_text(table({"id": IDS} | VOTES))
    assert "--lists E_20_Dem,E_20_Rep" in mcpen("check", ".", status=1).stdout
    assert "Lists: E_16_Dem." in mcpen("check", ".", "--lists", "e_16_dem").stdout


@pytest.mark.parametrize("rules", ["", "districts = 3"])
def test_check_lists_the_breaches_of_plans(mcpen, tmp_path, rules):
    (write_folder(tmp_path) / "old-plan.csv").write_text(table({"id": IDS, "district": "ABABBB"}))
    (tmp_path / "instance.toml").write_text(rules)
    text = mcpen("check", ".").stdout
    assert "old: District A is in 2 pieces" in text and ("not 3 and 3" in text) == bool(rules)
