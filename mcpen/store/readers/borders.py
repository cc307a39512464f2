"""An instance's borders, unpacked only when they are used. Most queries never walk the map."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from mcpen.model.instance import Border
from mcpen.support.memory import gc_paused


class PackedBorders(Sequence[Border]):
    """Borders that behave as their sorted tuple, from the keys of their units in one string."""

    def __init__(self, keys: str, unit_ids: Mapping[int, str]) -> None:
        self._keys, self._unit_ids = keys, unit_ids

    @cached_property
    def _borders(self) -> tuple[Border, ...]:
        ids = sorted(self._unit_ids.values())
        rank_of_id, count = {unit_id: at for at, unit_id in enumerate(ids)}, len(ids)
        rank = {key: rank_of_id[unit_id] for key, unit_id in self._unit_ids.items()}
        with gc_paused():
            ends = list(map(rank.__getitem__, map(int, self._keys.split())))
            # Whole numbers sort several times faster than pairs of strings.
            codes = sorted([a * count + b for a, b in zip(ends[::2], ends[1::2], strict=True)])
            return tuple([(ids[code // count], ids[code % count]) for code in codes])

    def __iter__(self) -> Iterator[Border]:
        return iter(self._borders)

    def __len__(self) -> int:
        return len(self._borders)

    def __getitem__(self, index: Any) -> Any:
        return self._borders[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._borders == tuple(other)

    def __hash__(self) -> int:
        return hash(self._borders)
