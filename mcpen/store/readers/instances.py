"""Reading the data that a run was given."""

import json
from dataclasses import fields, replace
from functools import cached_property

from mcpen.errors import DamagedError
from mcpen.model.instance import Instance, Pair, Unit
from mcpen.model.votes import Votes
from mcpen.store.readers.base import BaseReader
from mcpen.store.readers.borders import PackedBorders
from mcpen.store.records import Run
from mcpen.support.memory import gc_paused

_OF_INSTANCE = "JOIN instances i USING (instance_id) WHERE i.digest = ?"
_UNIT_COLUMNS = ", ".join(
    {"id": "unit_id", "outline": "NULL"}.get(field.name, f"u.{field.name}")
    for field in fields(Unit)
)


class InstanceReader(BaseReader):
    """Units, borders, pairs, outlines and votes. They never change, so most are cached."""

    @cached_property
    def _instances(self) -> dict[str, Instance]:
        return {}

    @cached_property
    def _votes(self) -> dict[int, Votes | None]:
        return {}

    def instance(self, run: Run) -> Instance:
        """Read the run's units, borders and pairs, without outlines."""
        if run.instance_digest not in self._instances:
            self._instances[run.instance_digest] = self._read_instance(run)
        return self._instances[run.instance_digest]

    def numbered_instance(self, run: Run) -> Instance:
        """Read the run's instance with its other numberings, to match a user's file to it."""
        instance = self.instance(run)
        (text,) = self.rows("SELECT numberings FROM runs WHERE run_id = ?", [run.run_id])[0]
        try:
            numberings = {
                heading: {number: instance.by_id[unit].id for number, unit in unit_of.items()}
                for heading, unit_of in json.loads(text or "{}").items()
            }
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            fault = f"The row of run {run.run_id} cannot be read."
            raise DamagedError.of(self.path, fault) from error
        return replace(instance, numberings=numberings)

    def cache_instance(self, instance: Instance) -> None:
        """Spare reading back an instance that has just been stored."""
        digest = instance.digest
        if any(unit.outline for unit in instance.units):
            units = tuple(replace(unit, outline=None) for unit in instance.units)
            instance = replace(instance, units=units)
        self._instances[digest] = instance

    def same_map(self, run: Run, other: Run) -> bool:
        """Tell whether two runs have the same map and people, as `Instance.map_digest` does."""
        if run.instance_digest == other.instance_digest:
            return True
        return self.instance(run).map_digest == self.instance(other).map_digest

    def unit_keys(self, run: Run) -> dict[str, int]:
        """Give the key under which the tables know each unit."""
        sql = f"SELECT unit_id, unit_key FROM units {_OF_INSTANCE}"
        return dict(map(tuple, self.rows(sql, [run.instance_digest])))

    def outlines(self, run: Run) -> dict[str, str]:
        """Read the GeoJSON geometry of each unit that has one."""
        sql = f"SELECT unit_id, geometry FROM outlines JOIN units USING (unit_key) {_OF_INSTANCE}"
        return dict(map(tuple, self.rows(sql, [run.instance_digest])))

    def votes(self, run: Run) -> Votes | None:
        """Read the votes as they were when the run began."""
        if run.run_id not in self._votes:
            self._votes[run.run_id] = self._read_votes(run)
        return self._votes[run.run_id]

    @gc_paused()
    def _read_instance(self, run: Run) -> Instance:
        digest = [run.instance_digest]
        units = self.tuples(
            f"SELECT unit_key, {_UNIT_COLUMNS} FROM units u {_OF_INSTANCE} ORDER BY position",
            digest,
        )
        ids = {row[0]: row[1] for row in units}
        # An instance's keys run on without a gap, and a range is far quicker than a join.
        own, keys = "WHERE a BETWEEN ? AND ?", [min(ids, default=0), max(ids, default=0)]
        ((packed,),) = self.tuples(
            f"SELECT group_concat(a || ' ' || b, ' ') FROM borders {own}", keys
        )
        lengths, links, pairs = (
            sorted((ids[a], ids[b], value) for a, b, value in self.tuples(sql, keys))
            for sql in (
                f"SELECT a, b, length FROM borders {own} AND length IS NOT NULL",
                f"SELECT a, b, is_link FROM borders {own} AND is_link",
                f"SELECT a, b, together FROM pairs {own}",
            )
        )
        return Instance(
            run.instance,
            tuple([Unit(*row[1:]) for row in units]),
            PackedBorders(packed or "", ids),
            {(a, b): length for a, b, length in lengths},
            frozenset((a, b) for a, b, _ in links),
            tuple(Pair(a, b, bool(together)) for a, b, together in pairs),
        )

    def _read_votes(self, run: Run) -> Votes | None:
        lists: dict[str, dict[str, int]] = {}
        for name, unit_id, votes in self.rows(
            "SELECT list, unit_id, votes FROM votes JOIN units USING (unit_key)"
            " WHERE run_id = ? ORDER BY votes.position",
            [run.run_id],
        ):
            lists.setdefault(name, {})[unit_id] = votes
        if not lists:
            return None
        counts = {
            unit_id: tuple(by_unit[unit_id] for by_unit in lists.values())
            for unit_id in self.instance(run).by_id
        }
        return Votes(tuple(lists), counts)
