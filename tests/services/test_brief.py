"""A brief says what the other commands do, and its own commands work."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from mcpen import Study
from mcpen.model.criteria import CRITERIA
from mcpen.render.brief import language
from mcpen.store import connection
from mcpen.support.text import printable
from tests.conftest import AWKWARD_NAMES, solve_into
from tests.instances import grid, write_folder
from tests.pages import check_self_contained, parse_page, rows_of, text_of, values_of

TITLES = {language.read_phrases("en")[f"criterion.{c.column}.title"]: c for c in CRITERIA}
AWKWARD = "<script>alert('&')</script>{{ 1 + 1 }} {n} $(x)"


@pytest.fixture
def brief(mcpen):
    def write(*arguments):
        mcpen("brief", *arguments, "-o", "brief.html", "--force")
        html = Path("brief.html").read_text("utf-8")
        check_self_contained(html)
        return parse_page(html)

    return write


@pytest.fixture
def data(mcpen):
    return lambda *arguments: json.loads(mcpen(*arguments, "--format", "json").stdout)


def section(page, name):
    return page.find(f".//section[@id='{name}']")


def reads_as(text, value, criterion=None):
    """Tell whether a figure in English is the value, to the digits that it shows."""
    figure = re.search(r"−?[\d,]+(\.\d+)?", text)[0].replace(",", "").replace("−", "-")
    scaled = value / 1000 if criterion and criterion.unit == "metres" else value
    return abs(float(figure) - scaled) <= 0.5 * 10 ** -len(figure.partition(".")[2])


def propose(mcpen, name, change):
    """Save today's plan as a reference plan, with `change` applied to its rows by unit."""
    header, *lines = mcpen("export", "current", "--as", "assignment", "-o", "-").stdout.split()
    rows = change(dict(line.split(",") for line in lines))
    Path("plan.csv").write_text("\n".join([header, *map(",".join, rows.items())]))
    mcpen("evaluate", "plan.csv", "--save", name, status=1)


@pytest.mark.usefixtures("town")
@pytest.mark.parametrize(
    "plan", [["max T"], ["min D given MAL*", "--region", "R1"], ["seats_only"]], ids=" ".join
)
def test_the_figures_are_those_of_show_compare_and_simulate(brief, data, plan):
    page = brief(*plan, "--rule", "hare", "--threshold", 20)
    (shown,), compared = data("show", *plan), data("compare", *plan)
    changes = {change["criterion"]: change for change in compared["criteria"]}
    criteria = [row for row in rows_of(section(page, "criteria")) if len(row) > 1]
    assert len(criteria) == len(changes) - 1  # `moved` has its own section.
    for words, today, value, verdict in criteria:
        criterion = next(c for title, c in TITLES.items() if words.startswith(title))
        change = changes[criterion.column]
        assert reads_as(value, change["plan"], criterion) and verdict.endswith(change["verdict"])
        assert reads_as(today, change["other"], criterion)

    rows = {row[0]: row[1:] for row in rows_of(section(page, "districts")) if len(row) > 1}
    before = {match["label"]: match["other_seats"] for match in compared["districts"]}
    assert len(rows) == shown["districts"]
    for district in shown["district_rows"]:
        people, seats, today, per_seat, deviation = rows[district["label"]]
        assert (people, seats) == (f"{district['population']:,}", str(district["seats"]))
        assert today == str(before[district["label"]] or "new")
        assert reads_as(per_seat, district["population"] / district["seats"])
        assert reads_as(deviation, district["signed_deviation"])
    members = section(page, "districts").findall(".//td[@class='words members']")
    assert sorted(len(cell.findall(".//small")) for cell in members) == sorted(
        district["units"] for district in shown["district_rows"]
    )

    flows = {}
    for was, now, units, people in rows_of(section(page, "moves")):
        flows[was, now] = units, int(people.replace(",", ""))
    assert sum(people for _, people in flows.values()) == compared["moved_population"]
    for move in compared["moves"]:
        assert printable(move["unit"]) in flows[move["other_label"], move["label"]][0]
    assert f"{compared['moved_population']:,} people change" in text_of(section(page, "summary"))

    lists = data("simulate", *plan, "--rule", "hare", "--threshold", 20)
    assert [(r[0], r[1], r[3], r[4]) for r in rows_of(section(page, "lists"))[:-1]] == [
        (r["list"], f"{r['votes']:,}", str(r["current_seats"]), str(r["seats"])) for r in lists
    ]
    words = text_of(section(page, "lists"))
    assert f"{lists[0]['gallagher']:.2f}" in words and "not a forecast" in words
    assert "Hare" in words and "needs 20% of" in words
    assert shown["fingerprint"] in text_of(section(page, "reproduce"))


@pytest.mark.parametrize("database", ["town", "narrow_town"])
def test_only_what_queries_prove_is_called_proven(request, brief, data, database):
    request.getfixturevalue(database)
    page, (plan,) = brief("max T"), data("query", "max T")
    proven = []
    for title, value, best, bound, standing in rows_of(section(page, "proof")):
        criterion = TITLES[title]
        (answer,) = data("query", criterion.goal)
        is_best = plan[criterion.column] == answer[criterion.column]
        assert reads_as(value, plan[criterion.column], criterion)
        assert reads_as(best, answer[criterion.column], criterion)
        assert (bound == best) == answer["proven"]
        assert (standing == "proven best") == (is_best and answer["proven"])
        proven += [title.lower()] if standing == "proven best" else []
    summary = text_of(section(page, "summary")).partition("keeps all")[2]
    assert all(title in summary for title in proven)
    assert ("not proven to be the best there is" in text_of(page)) == (not plan["proven"])
    assert plan["proven"] == (database == "town")


@pytest.mark.usefixtures("town")
def test_breaches_come_first_and_nothing_is_called_best(brief, data, mcpen):
    propose(mcpen, "broken", lambda rows: rows | {next(reversed(rows)): "3"})
    page, breaches = brief("broken"), data("show", "broken")[0]["breaches"]
    assert page.find(".//main")[0].get("id") == "breaches"
    assert len(section(page, "breaches").findall(".//li")) == len(breaches) > 0
    assert "2 separate pieces" in text_of(section(page, "breaches"))
    assert {row[-1] for row in rows_of(section(page, "proof"))} == {"outside the rules"}
    assert "keeps all" not in text_of(page) and "keeps them all" not in text_of(page)
    assert "breaks the run's rules" in mcpen("brief", "broken", "-o", "again.html").stderr
    assert section(brief("broken", "--region", "R0"), "breaches") is None
    assert section(brief("broken", "--region", "R1"), "breaches") is not None


@pytest.mark.usefixtures("town")
def test_a_stored_ensemble_adds_a_section_with_a_verdict_only_if_it_has_mixed(brief, data):
    assert section(brief("current"), "audit") is None
    rows = data("audit", "current", "--tolerance", 90, "--method", "chain", "--samples", 8)
    unmixed = section(brief("current"), "audit")
    assert not rows[0]["mixed"] and "no verdict" in text_of(unmixed) and not rows_of(unmixed)

    rows = [
        row for row in data("audit", "current", "--tolerance", 90) if row["unusual"] is not None
    ]
    audited = section(brief("current"), "audit")
    shown = [row for row in rows_of(audited) if len(row) > 1]
    assert len(shown) == len(rows) == len(audited.findall(".//svg"))
    for (title, value, usual, _, position), row in zip(shown, rows, strict=True):
        criterion, ends = TITLES.get(title), usual.split(" to ")
        assert reads_as(value, row["value"], criterion)
        assert reads_as(ends[0], row["low"], criterion) and reads_as(
            ends[-1], row["high"], criterion
        )
        assert position.startswith("unusually") == row["unusual"]
        assert "<" in position or ">" in position or reads_as(position, 100 * row["share_below"])
    unusual = sum(row["unusual"] for row in rows if row["kind"] == "criterion")
    assert f"on {unusual} of the" in text_of(audited) and "nothing of intent" in text_of(audited)


@pytest.mark.usefixtures("town")
def test_many_breaches_of_one_kind_hide_no_other(brief, mcpen):
    header, *lines = mcpen("export", "current", "--as", "assignment", "-o", "-").stdout.split()
    rows = [f"{line.split(',')[0]},{at % 12},1" for at, line in enumerate(lines)]
    Path("plan.csv").write_text("\n".join([f"{header},seats", *rows]))
    mcpen("evaluate", "plan.csv", "--save", "scattered", status=1)
    page = brief("scattered")
    boxed = text_of(section(page, "breaches"))
    assert "12 districts have 1 seat each" in boxed and "should number 5 and 13" in boxed
    assert boxed.count("separate pieces") < text_of(page).count("separate pieces") == 12


def edited(mcpen):
    options = json.loads(mcpen("edit", "max D", "--improve", "D", "--format", "json").stdout)
    move = "{unit_id}={target}".format(**options["improvements"][0])
    saved = mcpen("edit", "max D", "--move", move, "--save", "--format", "json")
    return [json.loads(saved.stdout)["plan"]["plan_id"]]


def picked(mcpen):
    mcpen("pick", "min D", "--name", "first")
    mcpen("pick", "max T where D > first", "--name", AWKWARD, "--note", f"a\n{AWKWARD}")
    return [AWKWARD]


@pytest.mark.usefixtures("town")
@pytest.mark.parametrize(
    "choose",
    [
        lambda _: ["min D where MAL < current", "--rule", "sainte-lague"],
        pytest.param(lambda _: ["max T", "--region", "R0"], marks=pytest.mark.slow),
        pytest.param(picked, marks=pytest.mark.slow),
        pytest.param(edited, marks=pytest.mark.slow),
    ],
)
def test_the_commands_on_the_page_work(brief, mcpen, choose):
    plan = choose(mcpen)
    mcpen("audit", *plan)
    page = brief(*plan, "--lang", "es")
    fingerprint = section(page, "reproduce").find(".//dd/code").text
    commands = [shlex.split(text_of(line)) for line in page.iter("pre")]
    for program, *arguments in commands[:-1]:
        assert program == "mcpen"
        mcpen(*arguments)
    assert "audit" in {command[1] for command in commands}
    assert Path(f"{fingerprint[:8]}.html").read_bytes() == Path("brief.html").read_bytes()
    assert commands[-1][-2:] == ["--db", f"{fingerprint[:8]}.db"]
    (again,) = json.loads(mcpen(*commands[-1][1:], "--format", "json").stdout)
    assert again["fingerprint"] == fingerprint


@pytest.mark.usefixtures("town")
def test_users_text_stays_text_and_a_pick_brings_its_query(brief, mcpen):
    page = brief(*picked(mcpen))
    assert AWKWARD in page.find(".//h1").text and AWKWARD in text_of(page.find(".//blockquote"))
    assert all(printable(name) in text_of(section(page, "districts")) for name in AWKWARD_NAMES)
    assert "max T where D > first" in text_of(section(page, "proof"))
    mcpen("unpick", "first")
    assert "can no longer be asked" in text_of(section(brief(AWKWARD), "proof"))


def test_no_word_of_the_page_bypasses_translation(town, brief, mcpen, monkeypatch):
    def wordless(phrase):
        if not isinstance(phrase, str):
            return list(map(wordless, phrase))
        return " ".join(["§", *re.findall(r"{\w+}", phrase)])

    phrases = {key: wordless(phrase) for key, phrase in language.read_phrases("es").items()}
    monkeypatch.setattr(language, "read_phrases", lambda _: phrases)
    propose(mcpen, "broken", lambda rows: dict(list(rows.items())[1:]))
    mcpen("audit", "min D", "--tolerance", 90)
    names = " ".join(printable(unit.name) for unit in town.instance(town.run()).units)
    given = set(re.findall(r"[^\W\d]{2,}", f"{names} mcpen db town broken Red Blue MAL MAL_j"))
    for plan in (
        "broken",
        "min D",
        "min D then closest to current given MAL* within 5% where G > 0",
    ):
        page = brief(plan, "--lang", "es")
        fingerprint = section(page, "reproduce").find(".//dd/code").text
        for element in [*page.iter("code"), *page.iter("style")]:
            element.clear()
        spoken = [*values_of(page, "aria-label"), *values_of(page, "data-column")]
        text = " ".join([*page.itertext(), *spoken]).replace(fingerprint[:8], "")
        assert page.get("lang") == "es" and set(re.findall(r"[^\W\d]{2,}", text)) <= given


def test_the_same_bytes_from_the_library_and_from_a_copy(town, brief, data, tmp_path):
    row = data("brief", "min G", "-o", "first.html", "--lang", "ES")[0]
    with Study(shutil.copy(town.path, tmp_path / "elsewhere.db")) as study:
        assert study.brief("min G", "second.html", lang="es") == row | {"file": "second.html"}
    assert Path("first.html").read_bytes() == Path("second.html").read_bytes()
    assert (row["lang"], row["breaches"]) == ("es", 0)


def test_a_single_member_map_with_nothing_but_people_and_borders(brief, mcpen, tmp_path):
    folder = write_folder(tmp_path / "plain", grid(3, 3), "districts = 3\n")
    units = [line.split(",") for line in (folder / "units.csv").read_text().splitlines()]
    kept = [units[0].index(column) for column in ("id", "population")]
    (folder / "units.csv").write_text("\n".join(",".join(u[at] for at in kept) for u in units))
    solve_into(tmp_path / "mcpen.db", folder, criteria="deviation,cut_edges")
    page = brief("min deviation")
    assert [each.get("id") for each in page.iter("section")] == [
        *("summary", "maps", "criteria", "districts", "proof", "reproduce")
    ]
    assert "no plan in force" in text_of(page) and "no coordinates" in text_of(page)
    assert [len(row) for row in rows_of(section(page, "districts"))] == [3, 1] * 3
    assert "no votes" in mcpen("brief", "min deviation", "-o", "again.html").stderr


@pytest.mark.usefixtures("town")
def test_bad_input_writes_nothing(mcpen):
    Path("mine.html").write_text("mine")
    assert "--force" in mcpen("brief", "current", "-o", "mine.html", status=2).stderr
    for flags, cause in (
        (["current", "--lang", "fr"], "en (English) or es (Español)"),
        (["nothing"], "No plan is named"),
        (["current", "--votes", "absent.csv"], "absent.csv"),
    ):
        assert cause in mcpen("brief", *flags, "-o", "new.html", status=2).stderr
    assert [path.read_text() for path in Path().glob("*.html")] == ["mine"]


@pytest.mark.slow
def test_chile_has_a_map_of_each_region_and_names_every_commune(chile_path, chile, brief):
    page = brief("min D given MAL*", "--db", chile_path, "--lang", "es")
    maps, districts = (text_of(section(page, name)) for name in ("maps", "districts"))
    assert all(region in maps for region in chile.instance.regions) and "Isla de Pascua" in maps
    assert all(unit.name in districts for unit in chile.instance.units)
    assert "14.308.151 personas" in text_of(page) and "9,90 %" in text_of(page)


@pytest.mark.usefixtures("town")
def test_a_move_within_one_label_is_explained(brief, mcpen):
    # District 1 reaches into R1 for its largest unit, so it is labelled there, after today's 3.
    moved = {"003000": "1", "003001": "4", "003002": "4", "003003": "4"}
    propose(mcpen, "across", lambda rows: rows | moved)
    moves = section(brief("across"), "moves")
    assert ["3", "3"] in [row[:2] for row in rows_of(moves)]
    assert "district 3 is paired with today’s 1" in text_of(moves)
    assert "Despite" not in text_of(section(brief("max T"), "moves"))


@pytest.mark.usefixtures("town")
def test_no_repeat_is_promised_of_another_versions_run(brief, monkeypatch):
    monkeypatch.setattr("mcpen.services.brief_recipe.__version__", "9.0")
    text = text_of(section(brief("min MAL"), "reproduce"))
    assert "not sure to give this very plan" in text and "mcpen evaluate" in text


@pytest.mark.usefixtures("town")
def test_the_commands_find_a_plan_that_could_not_be_stored(brief, data, monkeypatch):
    monkeypatch.setattr(
        "mcpen.store.session.connect", lambda path, wait: connection.connect(path, "ro")
    )
    monkeypatch.setattr("mcpen.query.national.ranking.MAX_LISTED", 1)
    (plan,) = data("query", "max D")
    show = [shlex.split(text_of(line)) for line in brief("max D").iter("pre")][1]
    assert plan["plan_id"] is None and data(*show[1:])[0]["fingerprint"] == plan["fingerprint"]
