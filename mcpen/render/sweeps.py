"""A sweep as a table and as a chart."""

from collections.abc import Sequence
from typing import Any

from mcpen.model.criteria import MAL
from mcpen.model.settings import SETTINGS
from mcpen.model.sweep import PointOutcome, spelled_point
from mcpen.render.chart import Chart, Curve, Spot
from mcpen.render.table import TextTable
from mcpen.render.values import format_bound, format_value

_IMPOSSIBLE = "No plan can meet these rules: "
_TODAY = "Today's map"
_KEY = (
    "MAL: the percentage of seats that are misplaced.",
    "Bound: no plan has less. Proven: the lowest found meets the bound.",
)
_TODAY_KEY = f"{_TODAY}: its districts unchanged, with the point's seats given out afresh."


def point_line(outcome: PointOutcome) -> str:
    """Sum up a point on one line."""
    if outcome.problem or outcome.mal_best is None:
        found = outcome.problem or "No national plan."
    else:
        found = f"MAL {_mal(outcome.mal_best)}{', proven' if outcome.proven else ''}."
    run = f", run {outcome.run_id}" if outcome.run_id else ""
    return f"{spelled_point(outcome.point)}{run}. {found}"


def sweep_table(keys: Sequence[str], outcomes: Sequence[PointOutcome]) -> TextTable:
    """Make a table with a row for each point."""
    rows = [
        (
            *(SETTINGS[key].show(outcome.point[key]) for key in keys),
            _mal(outcome.mal_best),
            _bound(outcome),
            "" if outcome.mal_best is None else "yes" if outcome.proven else "no",
            _mal(outcome.mal_seats_only),
            str(outcome.run_id or ""),
            (outcome.problem or "").removeprefix(_IMPOSSIBLE),
        )
        for outcome in outcomes
    ]
    columns = *keys, "Lowest MAL", "Bound", "Proven", _TODAY, "Run", "Why there is no plan"
    align = "".join(">" if _is_number(key) else "<" for key in keys) + ">><>><"
    has_today = any(outcome.mal_seats_only is not None for outcome in outcomes)
    table = TextTable(columns, align, rows, key=[*_KEY, _TODAY_KEY] if has_today else _KEY)
    return table.without_empty_columns() if rows else table


def sweep_chart(
    keys: Sequence[str], outcomes: Sequence[PointOutcome], marked: PointOutcome | None = None
) -> Chart | None:
    """Plot the lowest MAL along the setting with most values, in a series for each of the rest.

    Returns None if fewer than two points have a plan.
    """
    solved = [outcome for outcome in outcomes if outcome.mal_best is not None]
    if len(solved) < 2:
        return None
    values = {key: list(dict.fromkeys(o.point[key] for o in outcomes)) for key in keys}
    along = max(keys, key=lambda key: (len(values[key]), _is_number(key)))
    places: dict[Any, float] = {
        value: value if _is_number(along) else at for at, value in enumerate(values[along])
    }

    def spots(group: Sequence[PointOutcome], column: str) -> list[Spot]:
        heights = ((places[o.point[along]], getattr(o, column)) for o in group)
        return [Spot(x, y) for x, y in heights if y is not None]

    groups: dict[str, list[PointOutcome]] = {}
    for outcome in solved:
        others = {key: value for key, value in outcome.point.items() if key != along}
        groups.setdefault(spelled_point(others) or "lowest found", []).append(outcome)
    series = [Curve(name, spots(group, "mal_best")) for name, group in groups.items()]
    if len(series) == 1 and (today := spots(solved, "mal_seats_only")):
        series.append(Curve(_TODAY.lower(), today))
    labels = {place: SETTINGS[along].show(value) for value, place in places.items()}
    mark = spots([marked], "mal_best") if marked else []
    return Chart(f"MAL by {along}", series, labels, _is_number(along), mark[0] if mark else None)


def _is_number(key: str) -> bool:
    return SETTINGS[key].kind in (int, float)


def _mal(value: float | None) -> str:
    return "" if value is None else format_value(MAL, value)


def _bound(outcome: PointOutcome) -> str:
    """Round the bound down, so that it still holds; but write it like a MAL that meets it."""
    if outcome.mal_bound is None or outcome.proven:
        return _mal(outcome.mal_bound)
    return format_bound(MAL, outcome.mal_bound, is_lower=True)
