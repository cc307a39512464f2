"""The templates of a web page, which keep all text as text."""

from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from mcpen.support.text import printable


@cache
def page_environment(package: str) -> Environment:
    """Load a package's templates, and the shared ones."""
    return Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader("mcpen.render.web")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
