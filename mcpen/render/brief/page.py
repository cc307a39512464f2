"""A brief as one web page that needs no other file, no network and no script."""

from collections.abc import Sequence
from typing import NamedTuple

from mcpen.analysis.brief.contents import Brief
from mcpen.render.brief import audit, criteria, lists, proofs, rules, summary
from mcpen.render.brief.districts import DistrictLister
from mcpen.render.brief.language import Language
from mcpen.render.brief.maps import BriefMaps
from mcpen.render.maps.atlas import Atlas
from mcpen.render.web.environment import page_environment
from mcpen.version import __version__


class Recipe(NamedTuple):
    """The commands that check a brief, and those that make its plan again."""

    database: str
    """The file that they expect the study's database in."""
    checks: Sequence[str]
    repeats: Sequence[str]
    finds_plan: bool
    """Whether the repeated search gives the plan, or only scores it."""


def render_brief(brief: Brief, atlas: Atlas, recipe: Recipe, language: str) -> str:
    """Write the brief as HTML."""
    say = Language(language)
    lister = DistrictLister(say, brief)
    environment = page_environment("mcpen.render.brief")
    environment.globals |= {"summary": summary, "criteria": criteria, "lists": lists}
    environment.globals |= {"audits": audit, "rules": rules, "proofs": proofs}
    return environment.get_template("brief.html").render(
        say=say,
        brief=brief,
        lister=lister,
        brief_maps=BriefMaps(say, brief, atlas, lister.marks, lister.moves.keys()),
        recipe=recipe,
        version=__version__,
    )
