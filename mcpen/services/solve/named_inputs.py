"""Finding and reading the files, plans and stored runs that settings name."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from mcpen.errors import DatabaseError, InputError, McpenError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.pairs import read_pairs
from mcpen.formats.plans import read_allocation, read_proposal
from mcpen.formats.sources.instance import Source, read_defaults
from mcpen.model.instance import Pair
from mcpen.model.plan import District, Proposal
from mcpen.model.reference import CURRENT, allocation_of, seated
from mcpen.model.rules import Allocation
from mcpen.model.run_address import RunAddress
from mcpen.model.settings import SETTINGS, Settings
from mcpen.services.common.lookup import find_plan
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.support.text import listed, matches


def instance_defaults(folder: Path) -> dict[str, Any]:
    """Read the settings of instance.toml. A file that it names is first sought beside it."""
    defaults = read_defaults(folder)
    for key, name in defaults.items():
        names_file = key in SETTINGS and SETTINGS[key].names_file
        # Unlike those of Path, os.path's tests do not raise on a forbidden or overlong path.
        if names_file and isinstance(name, str) and os.path.isfile(folder / name):  # noqa: PTH113
            defaults[key] = str(folder / name)
    return defaults


def name_to_store(key: str, name: str | None, db: str | Path | None) -> str | None:
    """Give the name that a run records for an input: for `run:ID`, the one that run recorded."""
    if not (name and (address := run_address(name))):
        return name
    with _stored_run(key, address, db) as (_, run):
        return getattr(run.solve_settings, key) or name


@dataclass(frozen=True)
class NamedInputs:
    """The inputs that a run's settings name, each read once and only when asked for."""

    source: Source
    settings: Settings
    folder: Path
    """The instance's."""
    db: str | Path | None
    """Opened only if a setting names one of its plans or runs."""

    def find_file(self, key: str) -> Path | None:
        """Find the file that a setting names: from the working folder, else in the instance's.

        It gives None if the setting names something else. A plan of the instance wins over a file.
        """
        if not (name := getattr(self.settings, key)):
            return None
        places = () if matches(name, self.source.proposals) else (Path(name), self.folder / name)
        found = next((place for place in places if os.path.exists(place)), None)  # noqa: PTH110
        must_be_file = SETTINGS[key].names == "file" and not run_address(name)
        return found or (Path(name) if must_be_file else None)

    @cached_property
    def pairs(self) -> tuple[Pair, ...]:
        """The units that `--pairs` keeps together or apart."""
        if file := self.find_file("pairs"):
            return read_pairs(file, self.source.instance, self._diagnostics)
        if not (address := self._address("pairs")):
            return ()
        with self._run_of_same_map("pairs", address) as (database, run):
            return database.instance(run).pairs

    @cached_property
    def allocation(self) -> Allocation | None:
        """The districts and seats that `--allocation` gives each region, not yet checked."""
        if not (name := self.settings.allocation):
            return None
        if file := self.find_file("allocation"):
            return read_allocation(file, self.source.instance, self._diagnostics)
        if not (address := self._address("allocation")):
            return self.allocation_of(self._plan("allocation", name))
        with self._run_of_same_map("allocation", address) as (database, run):
            allocation = database.leading_allocation(run)
        if allocation.keys() != self.source.instance.regions.keys():
            raise InputError(
                f"--allocation {name}: that run has stored no allocation for these regions.",
                "Name another run, a plan or a file.",
            )
        return allocation

    @cached_property
    def baseline(self) -> dict[str, str | None]:
        """Each unit's district in the plan that `moved` counts from; empty if there is none."""
        proposal = self.source.proposals.get(CURRENT)
        if file := self.find_file("reference"):
            proposal = read_proposal(file, self.source.instance, self._diagnostics)
        elif address := self._address("reference"):
            with self._run_of_same_map("reference", address) as (database, run):
                return {unit.id: unit.baseline for unit in database.instance(run).units}
        elif name := self.settings.reference:
            proposal = self._plan("reference", name)
        districts = proposal.units.items() if proposal else ()
        return {unit: label for label, units in districts for unit in units}

    def current_of(self, address: RunAddress) -> Proposal:
        """Read today's plan from the stored run that `--current` names."""
        with self._run_of_same_map("current", address) as (database, run):
            districts = database.load_reference(run, CURRENT).districts
        if not districts:
            raise InputError(
                f"--current {address}: that run has no plan named {CURRENT}.",
                "Name another run, a file or a column.",
            )
        return _proposal(districts)

    @property
    def settings_to_store(self) -> Settings:
        """The settings, with each `run:ID` replaced by the name that it stands for."""
        names: dict[str, Any] = {
            key: name_to_store(key, getattr(self.settings, key), self.db)
            for key, spec in SETTINGS.items()
            if spec.names_file
        }
        return replace(self.settings, **names)

    def allocation_of(self, proposal: Proposal) -> Allocation:
        """Count the districts and seats that a plan gives each region."""
        instance = self.source.instance
        return allocation_of(instance, seated(instance, self.settings.rules, proposal, leading={}))

    @property
    def _diagnostics(self) -> Diagnostics:
        return Diagnostics(self.settings.encoding, self.source.notes)

    def _address(self, key: str) -> RunAddress | None:
        return run_address(getattr(self.settings, key) or "")

    @contextmanager
    def _run_of_same_map(self, key: str, address: RunAddress) -> Iterator[tuple[Database, Run]]:
        with _stored_run(key, address, self.db) as (database, run):
            if different := database.instance(run).by_id.keys() ^ self.source.instance.by_id.keys():
                raise InputError(
                    f"{SETTINGS[key].flag} {address} is of another map than "
                    f"{self.source.instance.name}: only one has {listed(sorted(different), 5)}.",
                    "Name a run of the same map.",
                )
            yield database, run

    def _plan(self, key: str, name: str) -> Proposal:
        """Find one of the instance's reference plans, a PLAN of the database, or a column."""
        proposals, instance, flag = self.source.proposals, self.source.instance, SETTINGS[key].flag
        if named := matches(name, proposals):
            return proposals[named[0]]
        try:
            with Database(self.db, if_older="copy") as database:
                districts = database.load_whole_plan(
                    find_plan(database, name, None, None)
                ).districts
        except (DatabaseError, InputError) as error:
            if self.source.draft.table.has(name):
                return self.source.draft.column_plan(name, self._diagnostics)
            known = f" The instance's plans are {listed(list(proposals))}." if proposals else ""
            raise InputError(
                f"{flag} {name} is neither a file nor a plan.{known}",
                f"As a stored plan: {error.cause}",
            ) from None
        if unknown := [u for d in districts for u in d.units if u not in instance.by_id]:
            raise InputError(
                f"{flag} {name} has units that {instance.name} lacks: "
                f"{listed(sorted(unknown), 5)}.",
                "Name a plan of the same map.",
            )
        return _proposal(districts)


def _proposal(districts: Sequence[District]) -> Proposal:
    return Proposal({d.label: d.units for d in districts}, {d.label: d.seats for d in districts})


def run_address(name: str) -> RunAddress | None:
    """Read `run:ID`, unless a file has that very name."""
    return None if os.path.exists(name) else RunAddress.parse(name)  # noqa: PTH110


@contextmanager
def _stored_run(
    key: str, address: RunAddress, db: str | Path | None
) -> Iterator[tuple[Database, Run]]:
    def refusal(error: McpenError) -> InputError:
        cause = f"{SETTINGS[key].flag} {address} names no stored run. {error.cause}"
        return InputError(cause, "Give run:ID or run:ID@DATABASE; `mcpen runs` lists the ids.")

    try:
        database = Database(address.path or db, if_older="copy")
    except DatabaseError as error:
        raise refusal(error) from None
    with database:
        try:
            run = database.run(address.run_id)
        except McpenError as error:
            raise refusal(error) from None
        yield database, run
