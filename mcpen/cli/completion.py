"""The words that the shell offers after Tab."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import typer

from mcpen.support.text import fold

if TYPE_CHECKING:
    from mcpen.store.database import Database


def words(*choices: str) -> Callable[[str], list[str]]:
    """Make a completion function for a fixed list of words."""

    def complete(incomplete: str) -> list[str]:
        return [choice for choice in choices if choice.startswith(incomplete)]

    return complete


def regions(context: typer.Context, incomplete: str) -> list[str]:
    """Complete the name of a region."""
    from mcpen.services.common.lookup import known_regions

    return _stored(context, incomplete, known_regions)


def plans(context: typer.Context, incomplete: str) -> list[str]:
    """Complete the name of a pick or a reference plan."""
    from mcpen.services.common.lookup import known_plans

    return _stored(context, incomplete, known_plans)


def runs(context: typer.Context, incomplete: str) -> list[str]:
    """Complete the name of a run."""
    from mcpen.services.runs import run_names

    return _stored(context, incomplete, lambda database, _: run_names(database))


def _stored(
    context: typer.Context,
    incomplete: str,
    names: Callable[["Database", str | None], Iterable[str]],
) -> list[str]:
    """Complete a name from the database. It offers none from an older or damaged file."""
    from mcpen.store.database import Database

    try:
        with Database(context.params.get("db"), if_older="refuse") as database:
            found = names(database, context.params.get("run"))
    except Exception:  # Any message would garble the prompt.
        return []
    # The shell would split or expand any other name.
    plain = [name for name in found if name.replace("_", "").replace("-", "").isalnum()]
    # Shells only add to what was typed, and mcpen ignores case and accents.
    typed = fold(incomplete)
    return [incomplete + name[len(typed) :] for name in plain if fold(name).startswith(typed)]
