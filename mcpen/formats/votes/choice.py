"""Choosing which columns of numbers are the lists of one election."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.tabular.headings import heading_key
from mcpen.formats.votes.arithmetic import (
    MIN_EVIDENCE,
    Counts,
    are_in_step,
    covers,
    exceeds,
    has_fraction,
    is_area_code,
    is_margin,
    is_numbering,
    is_percentage,
    is_row_count,
    split_alike,
    summed_parts,
)
from mcpen.formats.votes.hints import (
    Hint,
    elections,
    has_total,
    hint,
    is_electorate,
    is_two_party,
    may_be_surname,
)
from mcpen.model.instance import Unit
from mcpen.support.text import listed, printable

_MAX_SPOILT = 0.05
"""The share of ballots that may be taken for spoilt by their numbers alone."""
_MAX_BLANK = 0.25
"""Above this share, `Blanco` is a party or a candidate."""
_MAX_TURNOUT_GAP = 0.25
"""Between two elections, as a share of the higher turnout."""
_YEARS = range(1800, 2100)


def choose_lists(
    path: Path,
    columns: Mapping[str, Sequence[float]],
    units: Sequence[Unit],
    diagnostics: Diagnostics,
) -> list[str]:
    """List the columns that are lists, or ask if that is in doubt. Values follow `units`."""
    return _ListChooser(path, columns, units, diagnostics).choose()


class _ListChooser:
    """Strikes out, step by step, the columns that are not lists."""

    def __init__(
        self,
        path: Path,
        columns: Mapping[str, Sequence[float]],
        units: Sequence[Unit],
        diagnostics: Diagnostics,
    ) -> None:
        self.path, self.units, self.diagnostics = path, units, diagnostics
        self.counts = {name: np.array(values, float) for name, values in columns.items()}
        self.hints = {name: hint(name) for name in columns}
        self.people: Counts = np.array([unit.population for unit in units], float)
        self.lists = list(columns)
        self.sums: dict[str, set[str]] = {}
        """The parts of each column that adds up others."""
        for name in filter(may_be_surname, columns):
            if not (is_numbering(self.counts[name]) or exceeds(self.counts[name], self.people)):
                self.hints[name] = None

    def choose(self) -> list[str]:
        self._drop([name for name in self.lists if self._is_detail(name)])
        self._drop_percentages()
        self._drop_codes_and_margins()
        self._drop_named_totals_and_sums()
        self._drop([name for name in self.lists if self._is_spoilt(name)])
        if groups := elections({name: self.counts[name].sum() for name in self.lists}):
            example = self._sums_across(groups) or groups[-1]
            raise self._question("seems to hold several elections or counts", example)
        self._keep_valid_votes()
        self._drop_oversized()
        self._keep_valid_votes()
        self._drop_abstentions()
        self._check_one_election()
        self._note_doubts()
        return self.lists

    def _drop(self, names: Sequence[str]) -> None:
        self.lists = [name for name in self.lists if name not in names]

    def _sum(self, names: Iterable[str]) -> Counts:
        return sum((self.counts[name] for name in names), np.zeros(len(self.units)))

    def _rest(self, name: str) -> Counts:
        return self._sum(other for other in self.lists if other != name)

    def _is_detail(self, name: str) -> bool:
        """Say whether a column describes the units. ANO, POP or X does so only by its values."""
        counts, key = self.counts[name], heading_key(name)
        if self.hints[name] is Hint.DETAIL:
            return True
        if is_row_count(counts) and self._others_vary(name):
            return True
        if len(set(counts)) == 1 and counts[0] in _YEARS:
            return key == "ano" or (
                len(counts) > 3 and len(self.lists) > 2 and self._others_vary(name)
            )
        if key in ("x", "y", "lon", "lng", "lat", "cx", "cy", "cut", "ags"):
            return has_fraction(counts) or counts.min() < 0 or exceeds(counts, 2 * self.people)
        if key == "cd":  # A party, or the congressional district.
            return bool(counts.max() < 100 or len(set(counts)) <= min(len(counts) / 2, 60))
        if key.rstrip("0123456789") == "pop":
            return bool(counts.sum() > 0.8 * self.people.sum())
        return len(self.lists) > 1 and len(set(counts)) > 1 and bool((counts == self.people).all())

    def _others_vary(self, name: str) -> bool:
        return sum(len(set(self.counts[other])) > 1 for other in self.lists if other != name) > 1

    def _drop_percentages(self) -> None:
        for name in list(self.lists):
            counts = self.counts[name]
            others = [self.counts[other] for other in self.lists if other != name]
            whole = [other for other in others if not has_fraction(other)]
            if not (has_fraction(counts) or counts.max() <= 100):
                continue
            plain = self._sum(
                o
                for o in self.lists
                if o != name and not self.hints[o] and not has_fraction(self.counts[o])
            )
            if is_percentage(counts, [*whole, self.people]) or is_percentage(
                counts, [plain, *whole]
            ):
                self._drop([name])
        named = [name for name in self.lists if not self.hints[name]]
        odd = [n for n in named if has_fraction(self.counts[n]) and self.counts[n].max() <= 100]
        whole_lists = [name for name in named if not has_fraction(self.counts[name])]
        if odd and len(whole_lists) > 1 and len(odd) + len(whole_lists) == len(named):
            raise self._question(f"has what may be percentages in {quoted(odd[0])}", whole_lists)

    def _drop_codes_and_margins(self) -> None:
        plain = [name for name in self.lists if not self.hints[name]]
        for name in plain:
            others = [self.counts[other] for other in plain if other != name]
            if is_area_code(self.counts[name], others) or is_margin(self.counts[name], others):
                self._drop([name])

    def _drop_named_totals_and_sums(self) -> None:
        totals = [name for name in self.lists if self.hints[name] in (Hint.TOTAL, Hint.ELECTORATE)]
        parties = [name for name in totals if self.hints[name] is Hint.TOTAL and has_total(name)]
        plain = [name for name in self.lists if not self.hints[name]]
        dwarfs_plain = all(self.counts[n].sum() > 3 * self._sum(plain).sum() for n in parties)
        if len(parties) > 1 and (len(plain) < 2 or dwarfs_plain):
            totals = [name for name in totals if name not in parties]  # Dem_Total, Rep_Total.
        parts: dict[str, Counts] = {}
        for name in sorted(self.lists, key=lambda name: self.counts[name].sum()):
            if found := summed_parts(self.counts[name], parts):
                if not is_two_party(name):
                    self.sums[name] = set(found)
            elif name not in totals:
                parts[name] = self.counts[name]
        self._drop([name for name in self.lists if name not in parts])

    def _sums_across(self, groups: Sequence[Sequence[str]]) -> list[str]:
        """List each party's total over the counts, as by post and in person, if all have one."""
        totals = [
            name
            for name in self.counts
            if all(len(self.sums.get(name, set()).intersection(group)) == 1 for group in groups)
        ]
        covered = {part for name in totals for part in self.sums[name]}
        if len(totals) < 2 or not all(covered.issuperset(group) for group in groups):
            return []
        return totals + [name for name in self.lists if name not in covered]

    def _is_spoilt(self, name: str) -> bool:
        if self.hints[name] is not Hint.SPOILT:
            return False
        may_be_name = heading_key(name).removesuffix("s") in ("blanco", "branco", "blanc", "blank")
        is_large = self.counts[name].sum() > _MAX_BLANK * self._sum(self.lists).sum()
        return not (may_be_name and is_large)

    def _keep_valid_votes(self) -> None:
        """Keep only the parts of a total that falls just short of the next: the valid votes."""
        lists, sums = set(self.lists), self.sums.values()
        for parts in sums:
            if any(parts.isdisjoint(other) for other in sums) or len(parts & lists) < 2:
                continue
            wider = next((other for other in sums if other > parts), lists | parts)
            valid, spoilt = self._sum(parts).sum(), self._sum(wider - parts).sum()
            if 0 < spoilt <= _MAX_SPOILT * valid and 3 * valid >= self._sum(lists).sum():
                self._drop([name for name in lists - parts if self.counts[name].any()])
                return

    def _drop_abstentions(self) -> None:
        """Drop the one column that lies between the turnout and all who could vote.

        Unless a heading or the people confirm it, that may also be a list beside a coalition.
        """
        for total, parts in self.sums.items():
            outside = [name for name in self.lists if name not in parts]
            if len(outside) != 1 or len(self.lists) < 3 or not self.counts[outside[0]].any():
                continue
            everyone = self.counts[total] + self.counts[outside[0]]
            rolls = [name for name, counts in self.counts.items() if (counts == everyone).all()]
            is_turnout = self.hints[total] is Hint.TOTAL and not has_total(total)
            if (everyone == self.people).all() or any(
                is_electorate(roll) or (is_turnout and not self.hints[roll]) for roll in rolls
            ):
                self._drop(outside)
                return
            if rolls:
                self.diagnostics.note(
                    f"{self.path}: {quoted(outside[0])} is {quoted(rolls[0])} less "
                    f"{quoted(total)}, so it may be those who did not vote. If so, name the "
                    "lists with --lists."
                )

    def _drop_oversized(self) -> None:
        """Drop the largest columns, such as the electorate, if the rest fit only without them."""
        electorates = [
            self.counts[name] for name, found in self.hints.items() if found is Hint.ELECTORATE
        ]
        ceiling = min([self.people, *(e for e in electorates if e.all())], key=np.sum)
        while len(self.lists) > 2:
            ranked = sorted(self.lists, key=lambda name: -self.counts[name].sum())
            top, rest = self.counts[ranked[0]], self._rest(ranked[0])
            is_sum = heading_key(ranked[0]) in ("sum", "suma") and covers(1.15 * rest, top)
            is_part = any(ranked[0] in parts for parts in self.sums.values())
            if not is_part and covers(top, rest) and (is_sum or are_in_step(top, rest)):
                self._drop(ranked[:1])
            elif not is_part and (count := self._count_oversized(ranked, ceiling)):
                self._drop(ranked[:count])
                ceiling = min(
                    [ceiling, *(self.counts[name] for name in ranked[:count])], key=np.sum
                )
            else:
                return

    def _count_oversized(self, ranked: list[str], ceiling: Counts) -> int:
        """Count the largest columns that each cover all the others, which fit without them."""
        if not exceeds(self._sum(ranked), ceiling):
            return 0
        for count in range(1, len(ranked) - 1):
            rest = self._sum(ranked[count:])
            large = [self.counts[name] for name in ranked[:count]]
            if not exceeds(rest, ceiling) and all(
                covers(c, rest) or c.sum() > ceiling.sum() for c in large
            ):
                return count
        return 0

    def _check_one_election(self) -> None:
        """Ask if the columns could be two elections, and note what else is odd."""
        votes, count = self._sum(self.lists), len(self.lists)
        total, people = votes.sum(), self.people.sum()
        halves = [self.lists[:cut] for cut in range(2, count - 1)]
        for half in [*halves, self.lists[::2]] if halves else ():
            if are_in_step(self._sum(half), votes - self._sum(half)):
                raise self._question("seems to count the same voters twice", half)
        if total > people:
            fault = f"has {total:,.0f} votes for {people:,.0f} people"
            twins = set(self.lists) not in self.sums.values() and self._twin_pairs(MIN_EVIDENCE)
            if twins and total <= people * count / 2 and self._are_turnouts(*twins):
                raise self._question(f"{fault}, as if of several elections", twins[0])
            self.diagnostics.note(
                f"{self.path} {fault}. Unless each voter has several votes, some columns are no "
                "lists or are of another election: name the lists with --lists."
            )
        for name in self.lists if count > 2 else ():
            if (self.counts[name] >= self._rest(name)).all():
                self.diagnostics.note(
                    f"{self.path}: {quoted(name)} has most of the votes in every unit. "
                    "If it is no list, name the lists with --lists."
                )

    def _note_doubts(self) -> None:
        """Warn of what the numbers suggest but cannot prove: abstentions, or a second election."""
        votes, count = self._sum(self.lists), len(self.lists)
        rolls = [self.counts[n] for n, found in self.hints.items() if found is Hint.ELECTORATE]
        if count > 2 and any((votes == everyone).all() for everyone in [self.people, *rolls]):
            self.diagnostics.note(
                f"{self.path}: the lists add up to all who could vote, so one may be those who "
                "did not. If so, name the lists with --lists."
            )
        if twins := self._twin_pairs(2 * MIN_EVIDENCE):
            pair, other = (listed(list(map(quoted, names))) for names in twins)
            self.diagnostics.note(
                f"{self.path}: {other} divide their votes much as {pair} do. If they are of "
                "another election, name the lists of one with --lists."
            )

    def _twin_pairs(self, min_units: int) -> tuple[list[str], list[str]] | None:
        """Find two large pairs of lists that divide their votes alike, as in two elections."""
        votes, count = self._sum(self.lists).sum(), len(self.lists)
        if count < 4 or count % 2:
            return None
        for pair, other in (
            (self.lists[:2], self.lists[count // 2 :][:2]),
            (self.lists[:3:2], self.lists[1:4:2]),
        ):
            is_large = 2 * self._sum(other).sum() > self._sum(pair).sum() > votes / 3
            first, second = ([self.counts[name] for name in names] for names in (pair, other))
            if is_large and split_alike(first, second, min_units):
                return pair, other
        return None

    def _are_turnouts(self, first: Sequence[str], second: Sequence[str]) -> bool:
        """Say whether each set of lists fits within the people, with much the same votes."""
        one, other = self._sum(first), self._sum(second)
        larger = np.maximum(one, other)
        is_alike = covers(_MAX_TURNOUT_GAP * larger, abs(one - other))
        return is_alike and not exceeds(larger, self.people)

    def _question(self, doubt: str, example: Sequence[str]) -> FileError:
        candidates = [name for name in self.counts if name in self.lists or name in example]
        names = listed(list(map(quoted, candidates)), most=40)
        flag = printable(shlex.quote(",".join(example)))
        return FileError(
            f"{self.path} {doubt}, so --lists must say which columns to count.",
            f"The candidates are {names}. For example: --lists {flag}",
            self.path,
        )
