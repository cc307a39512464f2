"""The result of a past election, by unit and list."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from mcpen.errors import InputError
from mcpen.support.text import listed, matches, printable, suggestion


class Votes(NamedTuple):
    """The votes that each list won in each unit."""

    lists: tuple[str, ...]
    """The lists' names in the order of their file, which breaks the last ties."""
    counts: Mapping[str, tuple[int, ...]]
    """For every unit, its votes for each list."""

    def only(self, lists: Sequence[str]) -> Votes:
        """Keep the votes of these lists."""
        positions = list(map(self.lists.index, lists))
        counts = {unit: tuple(row[at] for at in positions) for unit, row in self.counts.items()}
        return Votes(tuple(lists), counts)


class VoteSource(NamedTuple):
    """Which votes the user asked to count. By default, those stored with the run."""

    file: Path | None = None
    lists: str | None = None
    """`A,B,...`"""
    encoding: str | None = None


def find_lists(text: str, known: Sequence[str], place: str) -> list[str]:
    """Resolve the `A,B,...` of --lists to known names, in their order. A name may hold commas."""
    parts, found = text.split(","), set()
    while parts:
        spans = (
            (end, matches(",".join(parts[:end]).strip(), known)) for end in range(len(parts), 0, -1)
        )
        end, names = next((span for span in spans if span[1]), (1, []))
        if not names and (name := parts[0].strip()):
            raise InputError(
                printable(
                    f"--lists names '{name}', which is not in {place}{suggestion(name, known)}"
                ),
                printable(f"Choose among {listed(known, most=40)}."),
            )
        found.update(names[:1])
        parts = parts[end:]
    if not found:
        raise InputError("--lists names no list.", "Give their columns, as in --lists Red,Blue.")
    return [name for name in known if name in found]
