import math
import os
import subprocess
import sys

import pyproj
import pytest

from mcpen.errors import InputError
from mcpen.formats.sources.instance import Columns, locate_instance, read_defaults, read_instance


def test_chile_is_the_default():
    folder = locate_instance(None)
    source = read_instance(folder, Columns())
    chile = source.instance
    assert folder == locate_instance("chile-2017")
    assert (len(chile.units), len(chile.borders), len(chile.regions)) == (346, 846, 15)
    assert chile.population == 14_308_151
    assert list(source.proposals) == ["binominal", "current"]
    assert source.columns == Columns("id", "population", "x", "y", "region", split="province")
    rules = {"districts": 28, "seats": 155, "min_seats": 3, "max_seats": 8}
    columns = {"split_column": "province", "minority": "indigenous_2017/census_2017"}
    assert read_defaults(folder) == rules | columns


def test_reading_loads_no_numerical_library():
    script = (
        "import sys; from mcpen.formats.sources.instance import *;"
        "read_instance(locate_instance(None), Columns());"
        "assert not {'numpy', 'pandas', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_lone_table_is_no_instance(folder):
    assert locate_instance(str(folder)) == folder
    with pytest.raises(InputError, match="is a file"):
        locate_instance(folder / "units.csv")
    with pytest.raises(InputError, match="did you mean chile-2017"):
        locate_instance("chile2017")


def test_settings_name_the_instance(folder, clean):
    assert (clean.name, read_defaults(folder)) == (folder.name, {})
    (folder / "instance.toml").write_text('name = "Río"\nseats = 5\n', encoding="utf-8-sig")
    assert read_instance(folder, Columns()).instance.name == "Río"
    assert read_defaults(folder) == {"seats": 5}


@pytest.mark.parametrize(("text", "message"), [("seats: 5", "line 1"), ("name = 5", "be text")])
def test_bad_settings_are_refused(folder, text, message):
    (folder / "instance.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_instance(folder, Columns())


def test_columns_can_be_chosen(folder, clean, edit):
    edit("units.csv", "population", "Voters")
    with pytest.raises(InputError, match=r"'Voters'.*--population"):
        read_instance(folder, Columns())
    source = read_instance(folder, Columns(population="voters"))
    assert (source.instance, source.columns.population) == (clean, "Voters")


def test_regions_and_names_are_optional(folder, edit):
    assert list(read_instance(folder, Columns(no_regions=True)).instance.regions) == ["all"]
    edit("units.csv", "name,region", "label,zone")
    source = read_instance(folder, Columns())
    assert source.columns.no_regions
    assert source.instance.regions["all"][0].name == "01101"
    with pytest.raises(InputError, match="--region-column"):
        read_instance(folder, Columns(region="region"))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("units.csv", "\n0", "\n"),
        ("units.csv", "Llano,Río", "Llano, RIO"),
        ("units.csv", "397351.5", "397351\uff0e5"),
        ("adjacency.csv", "0110", "110"),
        ("adjacency.csv", "a,b", "From,To"),
        ("adjacency.csv", "a,b\n", "a,b\n01102,01101\n"),
    ],
)
def test_harmless_changes_give_the_same_instance(folder, clean, edit, name, old, new):
    edit(name, old, new)
    assert read_instance(folder, Columns()).instance == clean


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("units.csv", "01103", "01101", "row 4: id '01101' is a duplicate of row 2"),
        ("units.csv", "4023", "", "row 3: population is missing"),
        ("units.csv", "4023", "-4023", "row 3: population '-4023' is negative"),
        ("units.csv", "467080", "NaN", "row 4: x 'NaN' is not a finite number"),
        ("units.csv", "467080", "inf", "row 4: x 'inf' is not a finite number"),
        ("units.csv", "Costa", "", "row 5: region is missing"),
        ("units.csv", "8030000\n", "8030000\n,Total,,177000,,\n", "row 6: .* totals row"),
        ("units.csv", "8030000\n", "8030000\n19999,All,All,177345,0,0\n", "row 6: .* totals row"),
        ("adjacency.csv", "15101", "15109", "row 4: b '15109' is unknown"),
        (
            "adjacency.csv",
            "01102,01103\n",
            "",
            r"Río is in 2 pieces(?s:.*)Cumbre.*\n.*\n01103,01102$",
        ),
    ],
)
def test_faults_are_named(folder, edit, name, old, new, message):
    edit(name, old, new)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_instance(folder, Columns())


def read_points(folder, points):
    rows = [f"{n},{n},1,{x},{y}" for n, (x, y) in enumerate(points)]
    (folder / "units.csv").write_text("\n".join(["id,region,population,x,y", *rows]))
    (folder / "adjacency.csv").write_text("a,b\n")
    return read_instance(folder, Columns()).instance


@pytest.mark.parametrize(
    "points", [[(0, 0), (10, 10)], [(20.5, 30.5), (21.5, 30.5)], [(0.13, 0.8660), (9.71, 4.33)]]
)
def test_toy_coordinates_are_accepted(folder, points):
    assert [(unit.x, unit.y) for unit in read_points(folder, points).units] == points


@pytest.mark.parametrize(
    "points", [[(-70.31, -18.48), (-70.91, -53.16)], [(3.39, 6.45), (13.15, 11.83)]]
)
def test_degrees_are_projected_whatever_their_headings(folder, points):
    a, b = read_points(folder, points).units
    true = pyproj.Geod(ellps="WGS84").inv(*points[0], *points[1])[2]
    assert math.hypot(a.x - b.x, a.y - b.y) == pytest.approx(true, rel=1e-4)


def test_latitude_first_is_refused(folder):
    with pytest.raises(InputError, match="latitude first"):
        read_points(folder, [(42.04, -92.98), (41.33, -93.33)])


def test_all_faults_are_gathered(folder, edit):
    edit("units.csv", "4023", "-1")
    edit("units.csv", "467080", "east")
    with pytest.raises(InputError, match=r"(?s)row 3: population.*2 problems.*row 4: x"):
        read_instance(folder, Columns())


def test_oversized_files_are_refused(folder):
    with pytest.raises(InputError, match="more than 100,000 rows"):
        read_points(folder, [(0, 0)] * 100_001)
    os.truncate(folder / "units.csv", 10**9 + 1)
    with pytest.raises(InputError, match="1 GB"):
        read_instance(folder, Columns())
    (folder / "units.csv").unlink()
