"""The `Repeat:` line of `mcpen runs --run ID`, proven by running it."""

import json
import shlex
import shutil
from pathlib import Path

import pytest

from tests.processes import archives, ask

RELEASE_DATABASE = Path(__file__).parents[1] / "store" / "version-1-full.db"
PAIRS = "a,b,rule\n000000,001001,together\n003000,003001,apart\n"


@pytest.fixture
def folder(town_folder, tmp_path):
    return shutil.copytree(town_folder, tmp_path / "my town")


def add_defaults(folder, lines):
    with (folder / "instance.toml").open("a") as file:
        file.write(lines + "\n")


def repeat_line(mcpen, run_id, *db):
    return mcpen("runs", "--run", run_id, *db).stdout.split("Repeat:")[1].strip()


def check_repeats(mcpen, run_id, path="mcpen.db"):
    mcpen(*shlex.split(repeat_line(mcpen, run_id, "--db", path))[1:])
    runs = json.loads(mcpen("runs", "--db", path, "--format", "json").stdout)
    first, again = runs[run_id - 1], runs[-1]
    assert again["run_id"] > run_id
    for column in ("settings", "instance_digest", "mal_best", "mal_bound", "evaluations"):
        assert again[column] == first[column]
    assert archives(path, run_id) == archives(path, again["run_id"]) != set()


def test_a_flag_that_overrode_instance_toml_is_repeated(mcpen, folder):
    add_defaults(folder, 'method = "paper"\neffort = 0.5\ncriteria = ["mal"]\nno_regions = true')
    flags = "--method hybrid --effort 1 --criteria mal,mal_max,d,g,t --region-column region"
    mcpen("solve", folder, *flags.split())
    assert "--method hybrid" in repeat_line(mcpen, 1)
    check_repeats(mcpen, 1)


def test_keys_added_to_instance_toml_later_change_nothing(mcpen, folder):
    mcpen("solve", folder)
    (folder / "pairs.csv").write_text(PAIRS)
    add_defaults(
        folder,
        'pairs = "pairs.csv"\nallocation = "current"\nonly = "R0"\nrequire = "MAL <= 9"\n'
        "link_islands = true\nno_regions = true\ntime_limit = 1\narchive_limit = 2",
    )
    check_repeats(mcpen, 1)


def test_the_files_that_a_run_read_are_not_needed(mcpen, folder, tmp_path):
    current = (folder / "current-plan.csv").read_text()
    columns = [row.split(",")[0] for row in current.split()[1:]]
    files = {
        "pairs.csv": PAIRS,
        "seats.csv": "region,districts,seats\nR1,2,6\nR0,3,7\n",
        "base.csv": "id,district\n" + "".join(f"{u},{int(u[:3]) // 3}{u[-1]}\n" for u in columns),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    flags = "--pairs pairs.csv --allocation seats.csv --reference base.csv --criteria mal,moved"
    mcpen("solve", folder, *flags.split(), "--db", "other one.db")
    for name in files:
        (tmp_path / name).unlink()
    check_repeats(mcpen, 1, "other one.db")
    mcpen("runs", "--delete", 1, "--db", "other one.db")
    mcpen(*shlex.split(repeat_line(mcpen, 2, "--db", "other one.db"))[1:], "--db", "third.db")
    assert archives("third.db", 1) == archives("other one.db", 2)
    assert not (tmp_path / "mcpen.db").exists()


def test_plans_that_a_run_named_are_not_needed(mcpen, town, town_folder):
    mcpen("pick", "max D", "--name", "wide")
    flags = "--allocation wide --reference wide --criteria d,moved"
    mcpen("solve", town_folder, *flags.split())
    mcpen("unpick", "wide")
    mcpen("pick", "min D", "--name", "wide")
    check_repeats(mcpen, 2)


def test_a_run_of_the_release_gets_the_whole_line(mcpen):
    shutil.copy(RELEASE_DATABASE, "old.db")
    for run_id, settings in ask("old.db", "SELECT run_id, settings FROM v_runs"):
        line, pairs = repeat_line(mcpen, run_id, "--db", "old.db"), json.loads(settings)["pairs"]
        assert "--method " in line and line.endswith("--no-defaults --db old.db")
        assert (f"--pairs run:{run_id}@old.db" in line) == bool(pairs)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--pairs run:7", "--pairs run:7 names no stored run. mcpen.db has no run 7"),
        ("--reference run:1@gone.db", "no database at gone.db"),
        ("--allocation run:1", "is of another map than chile-2017"),
    ],
)
def test_a_run_that_cannot_supply_an_input_is_refused(mcpen, town, flags, message):
    assert message in mcpen("solve", *flags.split(), status=2).stderr


def test_an_unfinished_run_of_the_release_says_how_to_start_it_again(mcpen):
    shutil.copy(RELEASE_DATABASE, "mcpen.db")
    message = mcpen("solve", "--resume").stderr
    assert "from another version of mcpen" in message
    assert "For whole ones: mcpen solve hamlet" in message and "--seed 2" in message
