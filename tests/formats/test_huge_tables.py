"""Huge tables are refused, and large real ones load, in 2 GB. `make faults` runs these."""

import io
import random
import resource
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from tests.formats.wards import write_folder

SIZE = 99 * 10**6
MEMORY = 2 * 10**9


@pytest.fixture
def check(tmp_path, request):
    if request.config.getoption("--fuzz") < 1_000:
        pytest.skip("Slow; `make faults` runs it.")
    write_folder(tmp_path)

    def run():
        result = subprocess.run(
            [sys.executable, "-m", "mcpen", "check", tmp_path],
            capture_output=True,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY)),
        )
        for path in tmp_path.iterdir():
            path.unlink()
        assert "Traceback" not in result.stderr and "memory" not in result.stderr.lower()
        return result

    return run


@pytest.mark.parametrize(
    ("name", "repeated"),
    [
        *(("units.csv", text) for text in ("x", "12,", "a b ", "\n", "12," * 10**6 + "\n")),
        *((name, "101,") for name in ("adjacency.csv", "votes.csv", "new-plan.csv")),
        ("adjacency.csv", "101," * 10_000 + "\n"),
        ("instance.toml", "a"),
    ],
    ids=lambda text: repr(text[:14]),
)
def test_endless_text_is_refused(tmp_path, check, name, repeated):
    (tmp_path / name).write_text(repeated * (SIZE // len(repeated)))
    result = check()
    assert result.returncode == 1 and name in result.stdout


@pytest.mark.parametrize(
    ("start", "repeated", "end"),
    [
        ("<row>", "<c><v>1</v></c>", "</row>"),
        ("", "<row/>", ""),
        ("", "<row>" + "<c><v>1</v></c>" * 1_000 + "</row>", ""),
        ("<row><c t='inlineStr'><is><t>", "a ", "</t></is></c></row>"),
        ("", "", '<row r="999999999"><c><v>1</v></c></row>'),
        ("", "", '<row><c r="XFD1"><v>1</v></c></row>' * 90_000),
    ],
    ids=["one row", "empty rows", "full rows", "one cell", "a far row", "far columns"],
)
def test_a_small_workbook_with_a_huge_sheet_is_refused(tmp_path, check, start, repeated, end):
    openpyxl.Workbook().save(empty := io.BytesIO())
    rows = start + repeated * (SIZE // max(len(repeated), 1)) + end
    (tmp_path / "units.csv").unlink()
    with (
        zipfile.ZipFile(empty) as source,
        zipfile.ZipFile(tmp_path / "units.xlsx", "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            part = source.read(name).decode()
            target.writestr(name, part.replace("<sheetData>", "<sheetData>" + rows))
    result = check()
    assert result.returncode == 1 and "is empty" not in result.stdout


def test_a_real_table_of_that_size_loads(tmp_path, check):
    rng, count = random.Random(1), 90_000
    tails = [",".join(str(rng.randrange(1_500)) for _ in range(255)) for _ in range(500)]
    header = ",".join(["id,population,x,y", *(f"P{n}_N" for n in range(255))])
    rows = (f"{n + 10**6},{n % 900},{n + 10**5},5000000,{rng.choice(tails)}" for n in range(count))
    (tmp_path / "units.csv").write_text("\n".join([header, *rows]))
    borders = (f"{n + 10**6},{n + 10**6 + 1}" for n in range(count - 1))
    (tmp_path / "adjacency.csv").write_text("\n".join(["a,b", *borders]))
    assert (tmp_path / "units.csv").stat().st_size > SIZE
    assert "90,000" in check().stdout
