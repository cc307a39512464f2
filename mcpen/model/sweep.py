"""The values that a sweep gives to settings, and what it finds at each point."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from itertools import islice, product
from typing import Any

from mcpen.errors import InputError
from mcpen.model.criteria import MAL
from mcpen.model.rules import Rules
from mcpen.model.setting_spec import SettingGroup, SettingSpec
from mcpen.model.settings import SETTINGS
from mcpen.support.text import suggestion

Point = Mapping[str, Any]
"""A value for each varied setting, by its key."""
Vary = Mapping[str, Any] | Sequence[str]
"""Texts written KEY=VALUES; or for each key, its values or their text."""

MAX_POINTS = 1_000
OF_A_WHOLE_SEARCH = ("criteria", "effort", "time_limit", "archive_limit", "only")
"""The settings that a point takes from the sweep's own flags alone, and never inherits."""
POINT_DEFAULTS: Mapping[str, Any] = {"criteria": MAL.column, "effort": 0.3}
"""A point seeks only the lowest MAL, and so can stop at its bound."""
SWEEP_SETTINGS = [
    replace(spec, default=POINT_DEFAULTS.get(key, spec.default)) for key, spec in SETTINGS.items()
]
_EXAMPLE = "Write it like seats=120,155 or seats=100:200:5."


@dataclass(frozen=True)
class PointOutcome:
    """One row of a sweep."""

    point: Point
    mal_bound: float | None = None
    mal_best: float | None = None
    proven: bool = False
    run_id: int | None = None
    """None if no plan can meet the point's rules."""
    mal_seats_only: float | None = None
    """The MAL of today's districts with the point's seats, if they are as many as it has."""
    problem: str | None = None
    """Why it has no plan."""


def sweep_points(vary: Vary) -> list[Point]:
    """Cross the values of the varied settings. The last one changes fastest."""
    axes: dict[str, list[Any]] = {}
    for name, values in vary.items() if isinstance(vary, Mapping) else map(_split, _texts(vary)):
        spec = _varied_setting(name)
        if spec.key in axes:
            raise InputError(f"--vary names {spec.key} twice.", "Join its values with commas.")
        axes[spec.key] = _values(spec, values)
    if not axes:
        raise InputError("Which setting should the sweep vary?", f"Give --vary. {_EXAMPLE}")
    if math.prod(map(len, axes.values())) > MAX_POINTS:
        raise _too_many()
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def spelled_point(point: Point) -> str:
    """Write a point as it is typed: `seats=120 min_seats=2`."""
    return " ".join(f"{key}={_spelled(SETTINGS[key], value)}" for key, value in point.items())


def _spelled(spec: SettingSpec, value: object) -> str:
    if value is None:
        return "default" if spec.unset else "none"
    return spec.show(value)


def suggested_axis(rules: Rules) -> str:
    """Suggest what to vary: the size of the chamber, in a few round steps either way."""
    key = "districts" if rules.seats == rules.districts else "seats"
    step = max(step for step in (1, 2, 5, 10, 20, 50) if step <= max(1, rules.seats / 15))
    first = rules.seats - step * min(3, (rules.seats - 1) // step)
    return f"{key}={first}:{rules.seats + 3 * step}:{step}"


def _texts(vary: Sequence[str]) -> Sequence[str]:
    return [vary] if isinstance(vary, str) else vary


def _split(text: str) -> tuple[str, str]:
    name, equals, values = str(text).partition("=")
    if not equals:
        raise InputError(f"--vary '{text}' has no values.", _EXAMPLE)
    return name, values


def _varied_setting(name: str) -> SettingSpec:
    key = str(name).strip().lstrip("-").replace("-", "_").lower()
    keys = [spec.key for spec in SETTINGS.values() if spec.group is not SettingGroup.PLACEMENT]
    if key not in keys:
        fault = "does not change the plans." if key in SETTINGS else "is not a setting"
        raise InputError(
            f"--vary '{name}' {fault}{'' if key in SETTINGS else suggestion(key, keys)}",
            "A sweep varies the flags of `mcpen solve`, such as seats, min_seats or population.",
        )
    return SETTINGS[key]


def _values(spec: SettingSpec, values: Any) -> list[Any]:
    if isinstance(values, str):
        values = (value for part in values.split(",") for value in _parse(spec, part.strip()))
    given = list(islice(values, MAX_POINTS + 1)) if isinstance(values, Iterable) else [values]
    if not given:
        raise InputError(f"--vary {spec.key} has no values.", _EXAMPLE)
    if len(given) > MAX_POINTS:
        raise _too_many()
    return list(dict.fromkeys(spec.checked(v, f"A value of --vary {spec.key}") for v in given))


def _parse(spec: SettingSpec, text: str) -> Iterator[Any]:
    """Read one value, or a range FIRST:LAST:STEP of numbers."""
    if spec.kind not in (int, float) or ":" not in text:
        yield spec.parse(text)
        return
    advice = "Write FIRST:LAST:STEP, rising, as in 100:200:5. Without a STEP, it is 1."
    fault = InputError(f"--vary {spec.key} has the range '{text}', which cannot be read.", advice)
    ends = [spec.parse(part) for part in text.split(":")]
    if len(ends) > 3 or not all(type(end) is spec.kind for end in ends):
        raise fault
    try:  # Decimals, so that steps of 0.1 land on the last value.
        first, last, step, *_ = (Decimal(str(end)) for end in (*ends, 1))
        if not (step > 0 and first <= last):
            raise fault
        steps = int((last - first) // step)
    except (InvalidOperation, OverflowError):
        raise fault from None
    yield from (spec.kind(first + at * step) for at in range(steps + 1))


def _too_many() -> InputError:
    return InputError(
        f"A sweep has at most {MAX_POINTS:,} points, each of which is a run.",
        "Take larger steps, as in seats=100:200:5, or vary fewer settings.",
    )
