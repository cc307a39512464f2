"""What the shell offers after Tab. It keeps quiet about any trouble."""

from collections.abc import Callable, Iterable

import typer

from mcpen.errors import McpenError
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.support.text import fold


def words(*choices: str) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [choice for choice in choices if choice.startswith(incomplete)]

    return complete


def regions(context: typer.Context, incomplete: str) -> list[str]:
    return _stored(context, incomplete, lambda database, run: database.instance(run).regions)


def plans(context: typer.Context, incomplete: str) -> list[str]:
    from mcpen.query.names import plan_names

    return _stored(context, incomplete, plan_names)


def _stored(
    context: typer.Context, incomplete: str, names: Callable[[Database, Run], Iterable[str]]
) -> list[str]:
    try:
        with Database(context.params.get("db")) as database:
            found = names(database, database.run(context.params.get("run")))
    except McpenError:
        return []
    # The shell would split or expand any other name.
    plain = [name for name in found if name.replace("_", "").replace("-", "").isalnum()]
    # Shells only add to what was typed, and mcpen ignores case and accents.
    typed = fold(incomplete)
    return [incomplete + name[len(typed) :] for name in plain if fold(name).startswith(typed)]
