import json
import shutil
from unittest.mock import Mock

import pytest
import shapely

from mcpen.formats.sources.instance import Columns, read_defaults, read_draft, read_instance
from mcpen.store.database import Database
from tests.formats.layers import squares, write_graph, write_layer

FAULTY = {
    "instance.toml": 'name = "x"\ndistrcts = 2\nseats = "many"\n',
    "units.csv": (
        "id,population,x,y\nA,-1,0,0\nB,,1000,0\nC,5,2000,0\nC,5,2000,0\nD,1,234,3000,0\n"
        "E,some,9000,0\nTotal,9,,\n"
    ),
    "adjacency.csv": "a,b\nA,B\nB,C\nC,D\nC,Z\n",
    "old-plan.csv": "id,district\nA,1\nY,1\nA,2\n",
    "pairs.csv": "A,B,apart\nB,A,together\nA,C,never\n",
}


def test_check_reports_every_problem_once(mcpen, tmp_path):
    for name, text in FAULTY.items():
        (tmp_path / name).write_text(text)
    result = mcpen("check", ".", "--pairs", "pairs.csv", "--format", "json", status=1)
    assert [(fault["file"], fault["row"]) for fault in json.loads(result.stdout)] == [
        *(("instance.toml", row) for row in (2, 3)),
        *(("units.csv", row) for row in (2, 3, 5, 6, 7, 8)),
        *(("adjacency.csv", row) for row in (None, 5)),
        *(("old-plan.csv", row) for row in (3, 4)),
        *(("pairs.csv", row) for row in (2, 3)),
    ]
    assert "instance.toml, row 2: distrcts" in mcpen("check", ".", status=1).stdout


def test_check_describes_a_sound_instance_and_opens_no_database(mcpen, town_folder, tmp_path):
    (facts,) = json.loads(mcpen("check", town_folder, "--format", "json", "--db", "x.db").stdout)
    assert (facts["units"], facts["borders"], facts["reference_plans"]) == (24, 38, "current")
    assert not list(tmp_path.iterdir())


def test_check_holds_the_rules_to_the_map(mcpen, tmp_path):
    mcpen("import", write_graph(tmp_path / "map.json"), "-o", "map")
    (tmp_path / "map/instance.toml").write_text("districts = 4")
    assert "at most 3 districts" in mcpen("check", "map", status=1).stdout


@pytest.mark.parametrize("kind", ["graph", "outlines"])
def test_an_imported_folder_is_the_same_instance(mcpen, tmp_path, kind):
    extra = {"x": [1, 2, 3], "Region": ["=N", "=N", "S"], "County": ["A", "B", "B"], "G": [1, 1, 0]}
    if kind == "graph":
        extra |= {"x": None, "BASE": [5, 5, 5]}
        path = write_graph(tmp_path / "map.json", edges=[(1, 2)], **extra)
    else:
        shapes = [squares()[0], squares()[8], shapely.buffer(squares()[7], 1e-4)]
        path = write_layer(tmp_path / "map.shp", shapes, BASE=[5, 5, 5], **extra)
    mcpen("import", path, "-o", "out", "--link-islands", "--minority", "G/BASE")
    source = read_instance(path, Columns(minority="G/BASE", link_islands=True))
    folder = read_instance(tmp_path / "out", Columns.from_settings(read_defaults(tmp_path / "out")))
    assert folder.instance == source.instance and len(folder.instance.links) == 1
    assert (folder.instance.digest, folder.notes) == (source.instance.digest, [])
    assert "--force" in mcpen("import", path, "-o", "out", status=2).stderr


def test_a_joined_table_must_match_the_units(mcpen, tmp_path):
    path = write_graph(tmp_path / "map.json", GEOID10=[1001, 1003, 1005])
    table = tmp_path / "census.csv"
    table.write_text("County code;Population 2020\n01005;3.500\n01001;1.250\n01003;0\n")
    mcpen("import", path, "--join", table, "-o", "out")
    units = read_instance(tmp_path / "out", Columns()).instance.units
    assert [(u.id, u.population) for u in units] == [("01001", 1250), ("01003", 0), ("01005", 3500)]
    table.write_text("code,population\n1001,1\n1001,2\n1009,3\n1003,4\nTotal,10\n")
    message = mcpen("import", path, "--join", table, "-o", "new", status=2).stderr
    for fault in ("duplicate of row 2", "'1005' has no row"):
        assert fault in message
    assert not (tmp_path / "new").exists()


FILES = {
    "pairs": ("000000,000001,together\n", "000000,nowhere,together\n"),
    "allocation": ("region,districts,seats\nR0,2,6\nR1,3,7\n", "region,districts,seats\nX,2,6\n"),
    "reference": (None, "id,district\nnowhere,1\n"),
}


@pytest.mark.parametrize("key", FILES)
@pytest.mark.parametrize("sound_one", ["town", "."])
def test_a_file_that_instance_toml_names_is_the_one_beside_it(
    mcpen, town_folder, tmp_path, key, sound_one
):
    folder, (sound, faulty) = shutil.copytree(town_folder, tmp_path / "town"), FILES[key]
    for place in ("town", "."):
        text = sound or (folder / "current-plan.csv").read_text()
        (tmp_path / place / "it.csv").write_text(text if place == sound_one else faulty)
    with (folder / "instance.toml").open("a") as file:
        file.write(f'{key} = "it.csv"\n')
    mcpen("check", "town", status=0 if sound_one == "town" else 1)
    mcpen("solve", "town", status=0 if sound_one == "town" else 2)


def test_a_file_that_a_flag_names_is_first_sought_in_the_working_folder(
    mcpen, town_folder, tmp_path
):
    folder = shutil.copytree(town_folder, tmp_path / "town")
    (folder / "pairs.csv").write_text("000000,000001,together\n")
    (tmp_path / "pairs.csv").write_text("000000,000001,apart\n001000,001001,apart\n")
    for expected in (2, 1):
        flags = "town", "--pairs", "pairs.csv", "--format", "json"
        (facts,), (run,) = (json.loads(mcpen(name, *flags).stdout) for name in ("check", "solve"))
        with Database("mcpen.db") as database:
            stored = database.instance(database.run(run["run_id"])).pairs
        assert facts["pairs"] == len(stored) == expected
        (tmp_path / "pairs.csv").unlink(missing_ok=True)


def test_check_reads_the_instance_once(mcpen, town_folder, monkeypatch):
    readings = Mock(wraps=read_draft)
    monkeypatch.setattr("mcpen.formats.sources.instance.read_draft", readings)
    mcpen("check", town_folder)
    assert readings.call_count == 1
