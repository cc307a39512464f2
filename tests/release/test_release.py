"""What release 0.1.0 offers stays. Keys, flags and views may be added, and columns at the end."""

import json
import math
import re
import shutil

import pytest

import mcpen as library
from mcpen.store.schema import blank_database, column_names
from tests.release.questions import ANSWERS, SCENARIOS, SMALL, STORE, VIEWS, ask, unpack

FLAGS = {
    "": "--db --run --region --votes --version",
    "solve": "--districts --seats --min-seats --max-seats --region-column --no-regions --pairs "
    "--allocation --id-column --population --x --y --split-column --minority "
    "--reference --link-islands --criteria --require --only --method --seed --effort "
    "--time-limit --archive-limit --workers --scheduler --resume --run --db --format",
    "query": "--region --run --explain --db --format",
    "show": "--region --run --no-map --db --format",
    "compare": "--region --run --db --format",
    "pick": "--name --note --region --run --db",
    "picks": "--run --db --format",
    "unpick": "--db",
    "export": "-o --output --picks --as --force --region --run --db",
    "evaluate": "--save --run --db --format",
    "simulate": "--rule --threshold --national-threshold --votes --swing --draws --seed "
    "--national-spread --local-spread --by-district --archive --region --run --db "
    "--format",
    "edit": "--move --improve --save --region --run --db --format",
    "report": "--db --run --region --format --html --force",
    "sql": "--db --format",
    "runs": "--run --delete --yes --db --format",
    "verify": "--run --db --format",
    "import": "-o --output --join --id-column --population --x --y --region-column --no-regions "
    "--split-column --minority --link-islands --force --db",
    "check": "--id-column --population --x --y --region-column --no-regions --split-column "
    "--minority --link-islands --pairs --db --format",
}
ADDED = ["deviation_range", "deviation_high", "deviation_low"]
"""The criteria, and their terms, that have been added since."""
ADDED_TO_RUNS = ["unsearched_units", "name", "sweep_id", "varied"]
"""The columns that `v_runs` has gained."""
SCORED_AT = VIEWS["v_runs"].split().index("scored")
ERRORS = ["ClusterError", "DatabaseError", "InputError", "NoAnswerError", "TooHardError"]
NAMES = ["Answer", "Comparison", "McpenError", "Pick", "Run", "StoredPlan", "Study", "solve"]


@pytest.fixture(scope="module")
def recorded():
    answers = {}
    for scenario, question, answer in json.loads(ANSWERS.read_bytes(), object_hook=unpack):
        answers.setdefault(scenario, {})[question] = answer
    return answers


def same_value(old, new):
    """Floats may differ in their last digits, in CSV too."""
    if all(isinstance(v, str) and re.fullmatch(r"-?\d+\.\d+(e-?\d+)?", v) for v in (old, new)):
        old, new = float(old), float(new)
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-12)
    return old == new and isinstance(old, bool) == isinstance(new, bool)


def is_added_value(row):
    """The report's CSV has one value a row, which its `field` names."""
    added = [*ADDED, *ADDED_TO_RUNS] if row.get("table") == "run" else ADDED
    return row.get("field") in added


def without_added_rows(rows):
    """Drop what tables with a row for each criterion, or for each value, have gained."""
    rows = [row for row in rows if not (isinstance(row, dict) and is_added_value(row))]
    while rows and isinstance(rows[-1], dict) and rows[-1].get("criterion") in ADDED:
        rows.pop()
    return rows


def without_added_criteria(scored):
    """The upgrade scores old plans on the new criteria, and appends those to `scored`."""
    names = scored.split(",") if isinstance(scored, str) else list(scored)
    while names and names[-1] in ADDED:
        names.pop()
    return ",".join(names) if isinstance(scored, str) else names


def differences(old, new, where):
    new = without_added_rows(new) if isinstance(new, list) else new
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{where}: {key} is gone"
            elif key == ("value" if old.get("field") == "command" else "command"):
                # The report's command was corrected: the release's could repeat another run.
                if new[key].split()[:3] != value.split()[:3]:
                    yield f"{where}: {key} was {value!r}, is {new[key]!r}"
            elif key == ("value" if old.get("field") == "scored" else "scored"):
                yield from differences(value, without_added_criteria(new[key]), f"{where} > {key}")
            else:
                found = new[key][: len(value)] if key == "header" else new[key]
                yield from differences(value, found, f"{where} > {key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{where} > {index}")
    elif re.search(r"> v_runs > rows > \d+ > " + str(SCORED_AT) + "$", where):
        yield from differences(old, without_added_criteria(new), f"{where} (scored)")
    elif not same_value(old, new):
        yield f"{where}: was {old!r}, is {new!r}"


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        ({"a": 1}, {"b": 2, "a": 1}, True),
        ({"a": None}, {}, False),
        ({"header": ["a", "b"]}, {"header": ["a", "b", "c"]}, True),
        ({"header": ["a", "b"]}, {"header": ["a", "c", "b"]}, False),
        ([1], [1, 2], False),
        ({"scored": "mal,d"}, {"scored": "mal,d,deviation_range"}, True),
        ({"scored": "mal,d"}, {"scored": "mal,deviation_range,d"}, False),
        ({"criteria": "mal"}, {"criteria": "mal,deviation_range"}, False),
        ([{"criterion": "D"}], [{"criterion": "D"}, {"criterion": "deviation_range"}], True),
        ([{"criterion": "D"}], [{"criterion": "deviation_range"}, {"criterion": "D"}], False),
        (1.0, 1.000001, False),
        ("001", "1", False),
        (True, 1, False),
    ],
)
def test_the_comparison_allows_only_additions(old, new, kept):
    assert (not list(differences(old, new, ""))) == kept


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_answers_are_those_of_the_release(scenario, recorded, mcpen):
    old = recorded[scenario]

    def run(question, arguments):
        return mcpen(*arguments, status=old[question]["status"])

    new = dict(ask(scenario, run))
    assert list(new) == list(old)
    assert list(differences(old, new, scenario)) == []


def test_every_released_column_of_the_views_is_pinned(recorded):
    for view, columns in VIEWS.items():
        assert recorded[f"views {SMALL}"][view]["header"] == columns.split()


def flags_of(command, mcpen):
    text = mcpen(*command.split(), "--help").stdout
    listed = " ".join(re.findall(r"^ {2}(-[\w-]+(?:, -[\w-]+)*)", text, re.MULTILINE))
    return set(listed.replace(",", "").split())


@pytest.mark.parametrize("command", FLAGS)
def test_flags_stay(command, mcpen):
    assert set(FLAGS[command].split()) <= flags_of(command, mcpen)


def test_exported_names_stay():
    assert {*NAMES, *ERRORS, "__version__"} <= set(library.__all__)
    assert all(hasattr(library, name) for name in library.__all__)
    assert all(issubclass(getattr(library, name), library.McpenError) for name in ERRORS)


@pytest.mark.parametrize(
    ("query", "error"), [("where MAL < 0", "NoAnswerError"), ("min nonsense", "InputError")]
)
def test_errors_have_a_cause_and_advice(query, error, tmp_path):
    path = shutil.copyfile(STORE / SMALL, tmp_path / "mcpen.db")
    with library.Study(path) as study, pytest.raises(getattr(library, error)) as caught:
        study.query(query)
    assert caught.value.cause and hasattr(caught.value, "advice")


def test_no_added_column_makes_a_released_join_ambiguous():
    released = {column for columns in VIEWS.values() for column in columns.split()}
    with blank_database() as blank:
        added = {v: column_names(blank, v)[len(columns.split()) :] for v, columns in VIEWS.items()}
    clashes = [(view, column) for view in added for column in added[view] if column in released]
    assert clashes == [("v_runs", "name")]  # docs/operations.md warns of this one.
