"""The flags that come from the table of settings, and the INSTANCE that they apply to."""

import functools
import inspect
from collections.abc import Callable, Iterable
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import typer

from mcpen.cli import completion
from mcpen.cli.options import flag
from mcpen.cli.printing import note
from mcpen.errors import InputError
from mcpen.model.setting_spec import SettingSpec

Command = TypeVar("Command", bound=Callable[..., None])

_HOW_TO_COMBINE = {
    "keep_district": "Name all the districts at once, as in --keep-district A,B.",
    "keep_whole": "Name one column and all its values at once, as in --keep-whole COL=V1,V2.",
    "require": "To have several bounds, join them with `and` in one --require.",
    "pairs": "To have all the pairs, put them in one file.",
}
"""The flags that a user may repeat, expecting their rules to add up."""
_LAST_COUNTS = "require", "pairs"
"""Scripts may repeat these to replace a value, so they get a warning rather than an error."""

InstanceArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="INSTANCE",
        help=(
            "A folder with units.csv and adjacency.csv, a GerryChain .json graph, or outlines "
            "(.shp, .zip, .gpkg, .geojson). [default: chile-2017]"
        ),
    ),
]


def with_settings(specs: Iterable[SettingSpec]) -> Callable[[Command], Command]:
    """Give a command a flag for each of these settings.

    They reach it in its `**flags`, as None where not given. Its help lists them before its
    keyword-only parameters.
    """

    by_key = {spec.key: spec for spec in specs}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(*arguments: Any, **flags: Any) -> None:
            for key in _HOW_TO_COMBINE:
                if key in by_key:
                    flags[key] = _single_value(by_key[key], flags[key])
            command(*arguments, **flags)

        declared = inspect.signature(command).parameters.values()
        parameters = [
            *(p for p in declared if p.kind is Parameter.POSITIONAL_OR_KEYWORD),
            *map(_parameter, by_key.values()),
            *(p for p in declared if p.kind is Parameter.KEYWORD_ONLY),
        ]
        # Typer reads both the signature and the annotations.
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return cast(Command, run)

    return decorate


def _single_value(spec: SettingSpec, values: list[object] | None) -> object:
    """Take the one value of a flag, so that no rule is dropped unnoticed."""
    if not values:
        return None
    if len(set(values)) > 1:
        repeated, advice = f"{spec.flag} is given {len(values)} times", _HOW_TO_COMBINE[spec.key]
        if spec.key not in _LAST_COUNTS:
            raise InputError(f"{repeated}.", advice)
        note(f"{repeated}, and only the last counts: '{values[-1]}'. {advice}")
    return values[-1]


def _parameter(spec: SettingSpec) -> Parameter:
    kind: Any = Path if spec.names == "file" else spec.kind
    if spec.key in _HOW_TO_COMBINE:
        kind = list[kind]
    annotation = Annotated[kind | None, _option(spec)]
    return Parameter(spec.key, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _option(spec: SettingSpec) -> Any:
    if spec.kind is bool:
        return typer.Option(spec.flag, help=spec.description)
    default = f" [default: {spec.default_text}]" if spec.default_text else ""
    return flag(spec.flag, spec.metavar, spec.description + default, _completion(spec))


def _completion(spec: SettingSpec) -> Callable[..., list[str]] | None:
    if spec.choices:
        return completion.words(*spec.choices)
    return completion.regions if spec.names == "region" else None
