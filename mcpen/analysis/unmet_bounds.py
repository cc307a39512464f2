"""Where plans fall short of a run's `--require` or its pairs."""

from collections.abc import Mapping, Sequence
from functools import partial

from mcpen.errors import NoAnswerError
from mcpen.model.bounds import Bound
from mcpen.model.criteria import MAL, MAL_MAX
from mcpen.model.scoring import Scores
from mcpen.query.language.require import required_bounds
from mcpen.query.names import plan_names
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredArchive


def run_bounds(database: Database, run: Run) -> Mapping[str, Sequence[Bound]]:
    """What `--require` asked of each region."""
    if not run.settings["require"]:
        return {}

    def scores(name: str) -> dict[str, Scores]:
        return {region: row.scores for region, row in database.regional_rows(run, name).items()}

    references = {name: partial(scores, name) for name in plan_names(database, run)}
    return required_bounds(run.settings["require"], database.instance(run), references)


def shortfalls(scores: Scores, bounds: Sequence[Bound]) -> list[str]:
    return [
        f"{bound.criterion.name} {bound.criterion.show(scores[bound.criterion.column])}, "
        f"not {bound.operator} {bound.criterion.show(bound.limit)}"
        for bound in bounds
        if not bound.passes(scores[bound.criterion.column])
    ]


def empty_archives(database: Database, run: Run) -> list[str]:
    """A line for each archive that bounds or pairs left without a plan."""
    empty = [archive for archive in database.archives(run) if not archive.plans]
    bounds, lines = run_bounds(database, run) if empty else {}, []
    for archive in empty:
        own, miss = bounds.get(archive.region, ()), database.nearest_miss(archive)
        floors = _beyond_reach(database, run, archive, own)
        line = f"{archive} {'has' if archive.exact or floors else 'found'} no plan."
        if miss:
            line += f" Nearest miss: {'; '.join(shortfalls(miss, own)) or 'it breaks a pair'}."
        lines.append(" ".join([line, *floors]))
    return lines


def unmet_bounds(database: Database, run: Run) -> NoAnswerError | None:
    """If bounds or pairs left a finished run without the plans that it was for."""
    only, require, pairs = (run.settings[key] for key in ("only", "require", "pairs"))
    drawn = [a for a in database.archives(run) if a.districts > 1 and only in (None, a.region)]
    empty = [archive for archive in drawn if not archive.plans]
    solved = len(empty) < len(drawn) if only else run.mal_best is not None
    if solved or not empty or run.status != "finished":
        return None
    demands = [f"--require '{require}'"] * bool(require) + [f"the pairs of {pairs}"] * bool(pairs)
    bounds = run_bounds(database, run)
    hopeless = all(
        archive.exact or _beyond_reach(database, run, archive, bounds.get(archive.region, ()))
        for archive in empty
    )
    step = "Loosen the bounds" if require else "Drop some pairs"
    step += "." if hopeless else ", or search longer with --effort."
    advice = "\n".join([*empty_archives(database, run), step])
    return NoAnswerError(f"No plan meets {' and '.join(demands)}.", advice)


def _beyond_reach(
    database: Database, run: Run, archive: StoredArchive, bounds: Sequence[Bound]
) -> list[str]:
    """The bounds that the region's own gap rules out, however it is divided."""
    people = sum(unit.population for unit in database.instance(run).regions[archive.region])
    gap = abs(run.nation.gap(people, archive.seats))
    floors = {MAL: gap, MAL_MAX: -(-gap // archive.districts)}
    return [
        f"With these seats, {bound.criterion.name} cannot be under {bound.criterion.show(floor)}."
        for bound in bounds
        if bound.sign > 0 and bound.criterion in floors
        if not bound.passes(floor := bound.criterion.value(floors[bound.criterion], run.nation))
    ]
