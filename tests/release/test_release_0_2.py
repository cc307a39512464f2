"""What release 0.2 adds to 0.1.0 stays too. More may be added, and columns at the end."""

import inspect
from operator import attrgetter

import pytest

import mcpen as library
from mcpen.store.schema import blank_database, column_names
from tests.release import test_release
from tests.release.questions import VIEWS

READING = "--name-column --current --encoding --layer"
KEEPING = "--keep-district --keep-whole"
COUNTING = "--rule --threshold --national-threshold --votes --lists --encoding"
COMMON = "--region --run --db --format"
SOLVE = f"{READING} {KEEPING} --lists --no-defaults --name"
FLAGS = {
    "": "--lists --encoding --solve",
    "solve": SOLVE,
    "sweep": f"--vary {SOLVE} {test_release.FLAGS['solve'].replace('--resume', '')}",
    "query": "--search --effort --time-limit --seed --workers",
    "shortlist": f"-n {COMMON}",
    "settled": f"--unit --by {COMMON}",
    "show": "--district --shade --among --votes --lists --encoding",
    "pick": "--query",
    "export": "--labels",
    "evaluate": f"--instance {READING} {KEEPING} --districts --seats --min-seats --max-seats "
    "--pairs --reference --region-column --no-regions --id-column --population --x --y "
    "--split-column --minority --link-islands",
    "simulate": "--lists --encoding",
    "audit": "--samples --tolerance --seed --method --ensemble --require --workers --scheduler "
    f"--swing {COUNTING} {COMMON}",
    "edit": "--labels",
    "brief": f"-o --output --lang --force {COUNTING} {COMMON}",
    "runs": "--name",
    "import": f"{READING} --lists --simplify",
    "check": f"{READING} {KEEPING} --lists",
}
RANGE = "deviation_range deviation_high deviation_low"
ADDED_TO_VIEWS = {
    "v_runs": "unsearched_units name sweep_id varied",
    "v_archives": "found",
    "v_plans": RANGE,
    "v_districts": "label signed_deviation",
    "v_assignments": "label",
    "v_breaches": "breach_kind breach_districts breach_units breach_regions breach_numbers",
    "v_picks": "query",
    "v_kept": "run_id unit_id whole_area kept_district kept_seats",
    "v_bounds": "run_id region districts seats goal conditions bound method",
    "v_ensembles": "ensemble_id run_id region regions districts seats tolerance require method "
    "seed exact samples chains rhat ess status election seconds started_at versions",
    "v_ensemble_regions": "ensemble_id region districts seats tolerance exact states thinning "
    "rhat ess",
    "v_samples": "ensemble_id sample chain weight gallagher efficiency_gap mean_median "
    "partisan_bias mal mal_max d g t cut_edges deviation splits moved polsby_popper minority "
    "deviation_range",
    "v_sample_seats": "ensemble_id sample weight list seats",
}
CSV_COLUMNS = {
    "shortlist -n 2": f"{VIEWS['v_plans']} distance {RANGE} proven bound",
    "picks": f"{VIEWS['v_plans']} note {RANGE} query",
    "show current": "plan_id district region seats population gap units largest_unit label "
    "signed_deviation",
    "show current --district 1": "unit_id unit population change label current_label",
    "settled --by pairs": "unit_id unit other_id other region plans share together",
    "settled --by units": "unit_id unit region population settled group",
    "settled --by districts": "region plans share population fewest_seats most_seats "
    "unit_ids units",
    "sweep --run 1 --vary seats=13": "seats mal_bound mal_best proven run_id "
    "mal_seats_only problem",
    "brief current -o brief.html": "file lang plan_id run_id fingerprint breaches",
}
ELECTION = "rule threshold national_threshold votes lists encoding"
PARAMETERS = {
    "check": "instance db",
    "evaluate": "plan instance db",
    "import_instance": "source folder join simplify force",
    "sweep": "instance vary db run",
    "Study.audit": "plan samples tolerance seed method require ensemble swing workers scheduler "
    f"region {ELECTION}",
    "Study.brief": f"plan path lang force region {ELECTION}",
    "Study.delete_run": "run_id force",
    "Study.district_units": "plan district region",
    "Study.edit": "plan moves improve save labels region",
    "Study.explain": "text region",
    "Study.export": "labels",
    "Study.export_picks": "labels",
    "Study.pick": "query",
    "Study.query": "search effort time_limit seed workers",
    "Study.rename_run": "run_id name",
    "Study.report": "region html force",
    "Study.settled": "text unit region",
    "Study.shortlist": "text n region",
    "Study.simulate": "lists encoding",
    "Study.stored_sweep": "",
    "Study.sweep": "vary",
    "Study.verify": "",
}
ATTRIBUTES = {
    "Answer": "proven bound",
    "Pick": "query",
    "Run": ADDED_TO_VIEWS["v_runs"],
    "Shortlist": "plans distances between best_at passing",
    "Study": "notes",
}


@pytest.mark.parametrize("command", FLAGS)
def test_flags_stay(command, mcpen):
    assert set(FLAGS[command].split()) <= test_release.flags_of(command, mcpen)


def test_views_and_their_columns_stay():
    with blank_database() as blank:
        for view, added in ADDED_TO_VIEWS.items():
            pinned = f"{VIEWS.get(view, '')} {added}".split()
            assert list(column_names(blank, view))[: len(pinned)] == pinned


@pytest.mark.usefixtures("town")
@pytest.mark.parametrize("command", CSV_COLUMNS)
def test_columns_of_csv_stay(command, mcpen):
    pinned = CSV_COLUMNS[command].split()
    header = mcpen(*command.split(), "--format", "csv").stdout.splitlines()[0]
    assert header.split(",")[: len(pinned)] == pinned


def test_the_librarys_names_stay():
    assert {name.split(".")[0] for name in PARAMETERS | ATTRIBUTES} <= set(library.__all__)
    for name, parameters in PARAMETERS.items():
        assert set(parameters.split()) <= set(
            inspect.signature(attrgetter(name)(library)).parameters
        )
    for name, attributes in ATTRIBUTES.items():
        kind = getattr(library, name)
        assert set(attributes.split()) <= {*dir(kind), *inspect.signature(kind).parameters}
