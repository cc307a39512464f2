"""The flags that come from the table of settings, and the INSTANCE that they apply to."""

import inspect
from collections.abc import Callable, Iterable
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from mcpen.cli import completion
from mcpen.cli.options import flag
from mcpen.model.setting_spec import SettingSpec

Command = TypeVar("Command", bound=Callable[..., None])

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

    def decorate(command: Command) -> Command:
        declared = inspect.signature(command).parameters.values()
        parameters = [
            *(p for p in declared if p.kind is Parameter.POSITIONAL_OR_KEYWORD),
            *map(_parameter, specs),
            *(p for p in declared if p.kind is Parameter.KEYWORD_ONLY),
        ]
        # Typer reads both the signature and the annotations.
        vars(command)["__signature__"] = inspect.Signature(parameters)
        command.__annotations__ = {p.name: p.annotation for p in parameters}
        return command

    return decorate


def _parameter(spec: SettingSpec) -> Parameter:
    kind: Any = Path if spec.names == "file" else spec.kind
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
