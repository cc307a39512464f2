"""Reading a run's map, with today's plan from a stored run if the settings name one."""

from dataclasses import asdict, replace
from pathlib import Path

from mcpen.formats.sources.instance import Columns, Source, read_instance
from mcpen.model.reference import CURRENT
from mcpen.model.settings import Settings
from mcpen.services.solve.named_inputs import NamedInputs, run_address


def read_source(path: Path, settings: Settings, db: str | Path | None) -> Source:
    """Read the instance at this path, as the settings say."""
    columns = Columns.from_settings(asdict(settings))
    if not (address := run_address(settings.current or "")):
        return read_instance(path, columns)
    source = read_instance(path, replace(columns, current=None))
    current = NamedInputs(source, settings, path, db).current_of(address)
    return replace(source, proposals=dict(sorted((source.proposals | {CURRENT: current}).items())))
