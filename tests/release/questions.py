"""What is asked of the release's databases, through the public surface alone.

Each scenario starts in an empty folder with a fresh copy of a database, as mcpen.db, and yields
(question, answer). Its steps run in order, since queries and edits store plans.
"""

import csv
import io
import json
import shlex
import shutil
import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import mcpen

STORE = Path(__file__).parents[1] / "store"
ANSWERS = Path(__file__).with_name("answers.json")
SMALL, FULL = "version-1.db", "version-1-full.db"
PROSE = {"notes", "advice"}

VIEWS = {
    "v_runs": "run_id instance method seed districts seats min_seats max_seats status mal_bound "
    "mal_best proven evaluations seconds started_at criteria population instance_digest source "
    "settings versions scored",
    "v_allocations": "run_id allocation region districts seats is_leading",
    "v_archives": "run_id region districts seats plans is_leading exact thinned",
    "v_plans": "plan_id run_id kind name fingerprint region districts seats mal mal_max d g t "
    "cut_edges deviation splits moved polsby_popper minority parent_id",
    "v_districts": "plan_id district region seats population gap units largest_unit "
    "largest_unit_id",
    "v_assignments": "plan_id unit_id unit region district seats population",
    "v_parts": "plan_id region part_id",
    "v_breaches": "run_id name breach",
    "v_units": "run_id unit_id unit region population x y area perimeter subdivision minority "
    "minority_base baseline",
    "v_borders": "run_id a b length is_link",
    "v_pairs": "run_id a b rule",
    "v_votes": "run_id unit_id list votes",
    "v_picks": "plan_id name note",
}
PLAN_ATTRIBUTES = "plan_id run_id kind name fingerprint region districts seats parent_id scores"
DISTRICT_ATTRIBUTES = "district region seats population gap units largest_unit"

# A step is a command line. One that ends in ! is asked in JSON and in CSV, and in ? in JSON alone.
COMMANDS = {
    ("query", SMALL): """
        query 'min D given MAL*' !
        query 'min D given MAL* within 50%' --region R1 !
        query 'min MAL given MAL_j*' --region R0:2/5 ?
        query 'min MAL' --region R0:1/5 --run 1 ?
        query 'min MAL then max T then min D' ?
        query 'min D where MAL <= 6 and T > fairest' ?
        query 'max T top 3' !
        query 'min G top 2' --region R1 ?
        query 'max T where dominates phase1 top 2' ?
        query 'closest to current' !
        query 'closest to current by population given MAL*' --region R1 !
        query 'min D where together(002000, 003000) and apart(002000, 002002)' ?
        query 'min MAL where includes(12)' ?
        query compromise ?
        query 'where MAL < 4' --region R1 !
        query 'where MAL < 4' ?
        query 'min D where MAL < 0' ?
        query 'min nonsense' ?
        query 'min D' --region Nowhere ?
        query 'min D' --run 9 ?
        query 'min D' --db missing.db ?
    """,
    ("look", SMALL): """
        show current !
        show phase1 ?
        show proposal ?
        show by_hand ?
        show 'min D' --region R1 !
        show nobody ?
        compare fairest !
        compare by_hand proposal --region R1 !
        report !
        report --region R1 !
        report --html report.html
        report --html report.html
        report --html report.html --force
        runs !
        runs --run 1 !
        verify !
        verify --run 1 ?
        sql 'SELECT region, districts, seats, plans FROM v_archives ORDER BY 1, 2' !
        sql 'DELETE FROM v_picks' ?
        check !
        check nowhere ?
        --version
    """,
    ("simulate", SMALL): """
        simulate fairest !
        simulate current --rule sainte-lague --threshold 40 ?
        simulate by_hand --rule hare --national-threshold 46 ?
        simulate fairest --rule block --swing Red=-8 ?
        simulate fairest --draws 50 --seed 4 --national-spread 20 --local-spread 5 !
        simulate fairest --by-district !
        simulate fairest --archive !
        simulate 'min D' --region R1 ?
        simulate --archive --region R1 ?
        simulate fairest --rule lottery ?
    """,
    ("change", SMALL): """
        picks !
        pick 'min D' --region R1 --name compact --note 'the lowest D'
        pick fairest --name renamed
        pick 'max T' --name compact
        unpick by_hand
        unpick by_hand
        picks --run 1 ?
        edit current --improve MAL !
        edit renamed --move 003000=4 !
        edit renamed --move 003002=4 ?
        edit renamed --move 003000=4 --save ?
        edit current --move 001000=2 ?
        export current -o current.csv
        evaluate current.csv !
        export phase1 -o broken.csv
        evaluate broken.csv --save broken ?
        show broken ?
        evaluate missing.csv ?
        verify ?
        runs --delete 1 --yes
        sql 'SELECT count(*) AS plans FROM v_plans' ?
    """,
    ("export", SMALL): """
        export fairest -o -
        export by_hand -o plan.csv
        export current -o plan.csv
        export current -o plan.csv --force --region R1
        export fairest -o assignment.csv --as assignment
        export fairest -o plan.geojson
        export --picks -o picks
        export --picks -o assignments --as assignment
    """,
    ("look", FULL): """
        runs ?
        picks !
        picks --run 1 ?
        query 'min D given MAL*' ?
        query 'min D' --run 1 --region R1 ?
        query 'min D' --run 3 --region R1 ?
        query 'closest to national_edit' ?
        show broken ?
        show north ?
        show regional_edit ?
        show national_edit ?
        compare national_edit fairest ?
        compare south current ?
        simulate national_edit ?
        report --region R0 ?
        verify ?
        export fairest -o -
        export fairest -o plan.geojson
        export --picks -o picks --as geojson
        export north -o north.csv
        evaluate north.csv --save again ?
        runs --delete 1 --yes
        sql 'SELECT name FROM v_picks ORDER BY name' ?
        verify ?
    """,
}


def plain(value):
    """As JSON holds it, without prose. A run's settings are opened, so that they may gain keys."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items() if key not in PROSE}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, str) and value.startswith('{"'):
        return json.loads(value)
    return value


def table(text):
    rows = list(csv.reader(io.StringIO(text)))
    header = rows[0] if rows else []
    cells = [dict(zip(header, row, strict=True)) for row in rows[1:]]
    return {"header": header, "rows": cells}


def written(path):
    if path.is_dir():
        return {file.name: written(file) for file in sorted(path.iterdir())}
    if not path.exists():
        return None
    text = path.read_text(encoding="utf-8-sig")
    return table(text) if path.suffix == ".csv" else json.loads(text)


def commands(script, run):
    """`run(question, arguments)` gives a result with `exit_code` and `stdout`."""
    for number, step in enumerate(script.strip().splitlines(), 1):
        line = step.strip(" !?")
        for form in {"!": ["json", "csv"], "?": ["json"]}.get(step[-1], [None]):
            asked = f"{line} --format {form}" if form else line
            question, arguments = f"{number}. {asked}", shlex.split(asked)
            result = run(question, arguments)
            answer = {"status": result.exit_code}
            if form and result.stdout:
                answer["out"] = (json.loads if form == "json" else table)(result.stdout)
            elif "-o" in arguments:
                target = arguments[arguments.index("-o") + 1]
                answer["out"] = table(result.stdout) if target == "-" else written(Path(target))
            yield question, answer


def views(run):
    """Once mcpen has opened the file, and written to it, as a migration may wait for either."""
    for arguments in (["runs"], ["pick", "fairest", "--name", "fairest"]):
        yield arguments[0], {"status": run(arguments[0], arguments).exit_code}
    with closing(sqlite3.connect("mcpen.db")) as connection:
        for view, names in VIEWS.items():
            columns = ", ".join(names.split())
            header = [c[0] for c in connection.execute(f"SELECT * FROM {view}").description]
            rows = connection.execute(f"SELECT {columns} FROM {view} ORDER BY {columns}")
            yield view, {"header": header, "rows": rows.fetchall()}


def attributes(thing, names):
    return {name: getattr(thing, name) for name in names.split()}


def of_plan(plan):
    assert isinstance(plan, mcpen.StoredPlan)
    return attributes(plan, PLAN_ATTRIBUTES)


def of_pick(pick):
    assert isinstance(pick, mcpen.Pick)
    return {"name": pick.name, "note": pick.note, "plan": of_plan(pick.plan)}


def of_run(run):
    assert isinstance(run, mcpen.Run)
    found = attributes(run, VIEWS["v_runs"])
    return found | {key: [c.column for c in found[key]] for key in ("criteria", "scored")}


def of_answer(answer):
    assert isinstance(answer, mcpen.Answer) and all(isinstance(n, str) for n in answer.notes)
    return {"plans": list(map(of_plan, answer.plans)), **attributes(answer, "tied distances")}


def of_comparison(comparison):
    assert isinstance(comparison, mcpen.Comparison)
    assert all(isinstance(note, str) for note in comparison.notes)
    whole = comparison.as_dict()
    released = {
        "criteria": "criterion plan other change percent verdict",
        "regions": "region districts other_districts seats other_seats",
        "districts": "district other_district seats other_seats population shared_population",
        "moves": "unit_id unit population other_district district",
    }
    parts = {
        part: [attributes(row, names) for row in getattr(comparison, part)]
        for part, names in released.items()
    }
    return {**parts, "moved_population": comparison.moved_population, "as_dict": whole}


def library(_run):
    with mcpen.Study("mcpen.db", run=1) as study:
        yield "run", of_run(study.run)
        yield "runs", list(map(of_run, study.runs()))
        yield "query", of_answer(study.query("min D given MAL* within 5%"))
        yield "closest", of_answer(study.query("closest to current top 2", region="R1"))
        plan = study.plan("fairest")
        yield "plan", [of_plan(study.plan(p)) for p in (plan, plan.plan_id, "by_hand", "max T")]
        yield "part", of_plan(study.plan(plan, region="R0"))
        yield "as_row", plan.as_row()
        yield "districts", [attributes(d, DISTRICT_ATTRIBUTES) for d in study.districts(plan)]
        yield "district tuple", {"header": study.districts(plan, region="R1")[0]._fields}
        yield "compare", of_comparison(study.compare(plan))
        yield "compare in R1", of_comparison(study.compare("by_hand", "phase1", region="R1"))
        yield "pick", of_pick(study.pick("min D", "compact", note="why", region="R1"))
        study.unpick("by_hand")
        yield "picks", list(map(of_pick, study.picks()))
        study.export("phase1", "plan.csv")
        yield "export", written(Path("plan.csv"))
        yield "evaluate", study.evaluate("plan.csv", save="broken")
        study.export(plan, "plan.csv", format="assignment", force=True, region="R0")
        yield "export assignment", written(Path("plan.csv"))
        paths = study.export_picks("picks", format="csv", force=False)
        yield "export_picks", {path.as_posix(): written(path) for path in paths}
        yield "simulate", study.simulate(plan)
        flags = {"threshold": 5, "national_threshold": 3, "swing": {"Red": 4}, "draws": 20}
        flags |= {"seed": 2, "national_spread": 5, "local_spread": 15}
        yield "simulate with flags", study.simulate(plan, rule="hare", **flags)
        yield "simulate by district", study.simulate(plan, by_district=True, region="R1")
        yield "sql", study.sql("SELECT plan_id, name, note FROM v_picks ORDER BY 1")


SCENARIOS = {
    **{f"{name} {db}": partial(commands, script) for (name, db), script in COMMANDS.items()},
    f"views {SMALL}": views,
    f"views {FULL}": views,
    f"library {SMALL}": library,
}


def ask(scenario, run):
    shutil.copyfile(STORE / scenario.split()[1], "mcpen.db")
    for question, answer in SCENARIOS[scenario](run):
        yield question, plain(answer)


def pack(value):
    """Rows with the same keys share one list of them, and floats keep ten digits."""
    if isinstance(value, dict):
        return {key: pack(item) for key, item in value.items()}
    if not isinstance(value, list):
        return float(f"{value:.10g}") if isinstance(value, float) else value
    if len(value) > 1 and all(isinstance(v, dict) and list(v) == list(value[0]) for v in value):
        return {"@": [list(value[0]), *(list(map(pack, row.values())) for row in value)]}
    return list(map(pack, value))


def unpack(value):
    """An `object_hook` that undoes `pack`."""
    if "@" not in value:
        return value
    keys, *rows = value["@"]
    return [dict(zip(keys, row, strict=True)) for row in rows]
