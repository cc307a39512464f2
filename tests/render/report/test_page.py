"""The web page: self-contained, safe with any name, and true to the plans."""

import sqlite3
from contextlib import closing
from html.parser import HTMLParser

from mcpen.analysis.report.maps import load_maps
from mcpen.model.criteria import D, T
from mcpen.render.maps.atlas import Atlas
from mcpen.render.report.fronts import front
from mcpen.render.report.gallery import Gallery
from mcpen.render.report.page import render_page
from mcpen.render.report.svg_map import SvgMap
from mcpen.services.report import report_on_run
from mcpen.store.database import Database

AWKWARD = '<script>alert("&")</script>{{ 1 + 1 }}'


def page_of(database):
    report = report_on_run(database).report
    return render_page(report, load_maps(database, report))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]


def test_the_page_is_small_and_needs_nothing_else(chile_path):
    with Database(chile_path) as database:
        html = page_of(database)
    page = Page(html)
    ids = page.values("id")
    assert len(html) < 1_500_000 and len(ids) == len(set(ids))
    assert set(page.values("href")) <= {f"#{name}" for name in ids}
    assert not page.values("src") and "url(" not in html and "<script" not in html
    assert {len(box.split()) for box in page.values("viewbox")} == {4}
    assert "random sample" in page.text and "Isla de Pascua" in page.text


def test_picks_are_shown_and_names_stay_text(town):
    with closing(sqlite3.connect(town.path)) as connection, connection:
        connection.execute("UPDATE units SET name = ?", [AWKWARD])
        connection.execute(
            "INSERT INTO picks (plan_id, name, note) SELECT min(plan_id), kind || ?1, 'why' || ?1"
            " FROM plans WHERE kind IN ('archive', 'national') AND districts > 1 GROUP BY kind",
            [AWKWARD],
        )
    page = Page(page_of(town))
    assert "script" not in {tag for tag, _ in page.tags}
    assert all(lead + AWKWARD in page.text for lead in ("archive", "national", "why"))
    assert "pick" in page.values("class")


def test_santiago_gets_a_closer_view_and_every_district_a_label(chile_path):
    with Database(chile_path) as database:
        run = database.run()
        report = report_on_run(database, region="Metropolitana").report
        maps = Gallery(load_maps(database, report)).of_region(report.best_plans[0])
        canvas = SvgMap(Atlas(database.instance(run), database.outlines(run)), "Metropolitana")
    assert canvas.views[1].holds(canvas.points["13101"])
    assert not canvas.views[1].holds(canvas.points["13501"])
    for figure in maps:
        labels = {label.text for view in figure.drawing.labels for label in view}
        assert len(labels) == figure.plan.districts
        assert sum(len(district.units) for district in figure.drawing.districts) == 52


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
