import csv
import json
import zipfile

import openpyxl
import pytest

from mcpen.errors import InputError
from mcpen.formats import limits
from mcpen.formats.sources.instance import Columns, read_instance


def as_workbook(path, notes=False):
    """Replace a CSV file with the workbook that a spreadsheet would make of it."""
    book = openpyxl.Workbook()
    if notes:
        book.active.append(["Source", "The census"])
    sheet = book.create_sheet("Data")
    sheet.append(["A title"])
    sheet.append([])
    for row in csv.reader(path.read_text(encoding="utf-8").splitlines()):
        sheet.append([float(cell) if cell[0].isdigit() else cell for cell in row])
    path.unlink()
    book.save(path.with_suffix(".xlsx"))
    return book


@pytest.mark.parametrize("name", ["units.csv", "adjacency.csv"])
def test_a_workbook_gives_the_same_instance(folder, clean, name):
    as_workbook(folder / name, notes=True)
    assert read_instance(folder, Columns()).instance == clean


def test_a_stored_number_is_never_taken_for_thousands(folder, edit):
    edit("units.csv", "172372", "172.372")
    as_workbook(folder / "units.csv")
    with pytest.raises(InputError, match=r"row 4: population '172\.372' is not a whole number"):
        read_instance(folder, Columns())


def test_a_plan_may_be_a_workbook(folder):
    (folder / "new-plan.csv").write_text("id,district\n01101,1\n01102,2\n")
    as_workbook(folder / "new-plan.csv")
    assert read_instance(folder, Columns()).proposals["new"].units == {
        "1": {"01101"},
        "2": {"01102"},
    }


def test_two_versions_of_a_table_are_refused(folder):
    book = as_workbook(folder / "units.csv")
    book.copy_worksheet(book["Data"])
    book.save(folder / "units.xlsx")
    with pytest.raises(InputError, match=r"several sheets .* 'Data', 'Data Copy'"):
        read_instance(folder, Columns())
    (folder / "Units.csv").write_text("id")
    with pytest.raises(InputError, match="same table"):
        read_instance(folder, Columns())


def test_limits_hold_before_a_file_is_parsed(folder, monkeypatch):
    """None of these files could be parsed."""
    (folder / "units.csv").unlink()
    for name in ("units.xlsx", "map.zip"):
        with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/worksheets/sheet1.xml", "<row><c><v>1</v></c></row>" * 101_000)
    lists = json.dumps([[{"id": "a long enough name for a large file"}]] * 101_000)
    (folder / "map.json").write_text('{"adjacency":' + lists)
    for path in (folder, folder / "map.json"):
        with pytest.raises(InputError, match="more than 100,000"):
            read_instance(path, Columns())
    monkeypatch.setattr(limits, "MAX_BYTES", 10**6)
    for path in (folder, folder / "map.zip"):
        with pytest.raises(InputError, match=r"unpacks to .* 1 GB"):
            read_instance(path, Columns())


def rewrite_sheet(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))


@pytest.mark.parametrize("saved", [b"<v />", b"<v>0</v>", b"<v>4023</v>"])
def test_a_formula_needs_its_saved_value(folder, clean, saved):
    book = as_workbook(folder / "units.csv")
    book["Data"]["D5"] = "=4000+23"
    book.save(folder / "units.xlsx")
    rewrite_sheet(folder / "units.xlsx", b"</f><v />", b"</f>" + saved)
    if b"4023" in saved:
        assert read_instance(folder, Columns()).instance == clean
    else:
        with pytest.raises(InputError, match=r"row 5: population '=4000\+23' is a formula with no"):
            read_instance(folder, Columns())


def test_an_unsaved_formula_matters_only_in_a_column_that_is_read(folder, clean):
    book = as_workbook(folder / "units.csv")
    book["Data"]["G3"], book["Data"]["G4"], book["Data"]["D8"] = "twice", "=2*D4", "=SUM(D4:D7)"
    book.save(folder / "units.xlsx")
    assert read_instance(folder, Columns()).instance == clean
    (folder / "new-plan.csv").write_text("id,district,seats\n01101,1,1\n01102,=B4,1\n")
    as_workbook(folder / "new-plan.csv")
    with pytest.raises(InputError, match="row 5: district '=B4' is a formula"):
        read_instance(folder, Columns())


def test_a_merged_label_holds_for_each_row_but_a_merged_count_does_not(folder, clean):
    book = as_workbook(folder / "units.csv")
    book["Data"].merge_cells("A1:F1")
    book["Data"].merge_cells("C4:C6")
    book.save(folder / "units.xlsx")
    assert read_instance(folder, Columns()).instance == clean
    book["Data"].merge_cells("D5:D6")
    book.save(folder / "units.xlsx")
    with pytest.raises(InputError, match="row 6: population '4023' is merged"):
        read_instance(folder, Columns())
