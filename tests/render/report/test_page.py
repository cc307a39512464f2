"""The web page: self-contained, safe with any name, and true to the plans."""

import json
import sqlite3
from contextlib import closing

from mcpen.analysis.report.maps import load_maps
from mcpen.model.criteria import D, T
from mcpen.render.maps.atlas import Atlas
from mcpen.render.report.fronts import front
from mcpen.render.report.gallery import Gallery
from mcpen.render.report.page import render_page
from mcpen.render.web.svg_map import SvgMap
from mcpen.services.report import report_on_run
from mcpen.store.database import Database
from mcpen.support.text import printable
from tests.pages import check_self_contained, parse_page, rows_of, text_of, values_of

AWKWARD = '<script>alert("&")</script>{{ 1 + 1 }}'


def page_of(database):
    report = report_on_run(database).report
    return render_page(report, load_maps(database, report))


def test_the_page_is_small_and_needs_nothing_else(chile_path):
    with Database(chile_path) as database:
        html = page_of(database)
    check_self_contained(html)
    text = text_of(parse_page(html))
    assert len(html) < 1_500_000 and "random sample" in text and "Isla de Pascua" in text


def test_the_lowest_mal_has_its_units_and_its_seats_by_list(town, mcpen):
    rows = rows_of(parse_page(page_of(town)).find(".//*[@id='lowest']"))
    lists = json.loads(mcpen("simulate", "min MAL", "--format", "json").stdout)
    assert [(row[0], row[3]) for row in rows[-3:]] == [(r["list"], str(r["seats"])) for r in lists]
    named = [name for row in rows[-8:-3] for name in row[3].split(", ")]
    assert sorted(named) == sorted(printable(unit.name) for unit in town.instance(town.run()).units)


def test_picks_are_shown_and_names_stay_text(town):
    with closing(sqlite3.connect(town.path)) as connection, connection:
        connection.execute("UPDATE units SET name = ?", [AWKWARD])
        connection.execute(
            "INSERT INTO picks (plan_id, name, note) SELECT min(plan_id), kind || ?1, 'why' || ?1"
            " FROM plans WHERE kind IN ('archive', 'national') AND districts > 1 GROUP BY kind",
            [AWKWARD],
        )
    page = parse_page(page_of(town))
    assert page.find(".//script") is None
    assert all(lead + AWKWARD in text_of(page) for lead in ("archive", "national", "why"))
    assert "pick" in values_of(page, "class")


def test_santiago_gets_a_closer_view_and_every_district_a_label(chile_path):
    with Database(chile_path) as database:
        run = database.run()
        report = report_on_run(database, region="Metropolitana").report
        maps = Gallery(load_maps(database, report)).of_region(report.best_plans[0])
        canvas = SvgMap(Atlas(database.instance(run), database.outlines(run)), "Metropolitana")
    assert len(canvas.points) == 52 and canvas.views[1].holds(canvas.points["13101"])
    assert not canvas.views[1].holds(canvas.points["13501"])
    for figure in maps:
        labels = {label.text for view in figure.drawing.labels for label in view}
        assert len(labels) == figure.plan.districts
        assert all(district.area for district in figure.drawing.districts)


def test_a_front_is_what_sql_finds(chile_path):
    with Database(chile_path) as database:
        (group,) = report_on_run(database, region="Maule:2/9").report.best_plans
        expected = database.rows(
            "WITH maule AS (SELECT d, t FROM v_plans WHERE kind = 'archive' AND region = 'Maule'"
            " AND districts = 2) SELECT DISTINCT d, t FROM maule a WHERE NOT EXISTS (SELECT 1 FROM"
            " maule b WHERE b.d <= a.d AND b.t >= a.t AND (b.d, b.t) <> (a.d, a.t)) ORDER BY d"
        )
    found = [(plan.scores["d"], plan.scores["t"]) for plan in front(group.plans, D, T)]
    assert found == list(map(tuple, expected))


def test_a_file_is_overwritten_only_by_force(mcpen, town, tmp_path):
    path = tmp_path / "report.html"
    path.write_text("mine")
    assert "--force" in mcpen("report", "--html", path, status=2).stderr
    assert path.read_text() == "mine"
    assert mcpen("report", "--html", path, "--force").stdout == ""
    assert "each unit is a dot" in path.read_text(encoding="utf-8")
