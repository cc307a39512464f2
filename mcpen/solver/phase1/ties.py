"""Which of the allocations that tie Phase I explores."""

from collections.abc import Sequence
from itertools import islice, takewhile

from mcpen.model.rules import RegionQuota
from mcpen.model.seat_order import SeatOrder, SeatRanges, Tie
from mcpen.solver.phase1.combination import QuotaCombinations, Weights

Quotas = tuple[RegionQuota, ...]
"""One for each region."""

_MAX_WORK = 200_000_000


def lightest_ties(
    combinations: QuotaCombinations, unit: int, count: int
) -> list[tuple[int, Quotas]]:
    """List the lightest combinations, of those whose weights hold as many whole `unit`s."""
    found = list(islice(combinations.lightest(), count))
    return list(takewhile(lambda entry: entry[0] // unit == found[0][0] // unit, found))


def in_seat_order(
    combinations: QuotaCombinations,
    lightest: Sequence[tuple[int, Quotas]],
    order: SeatOrder,
    unit: int,
    count: int,
) -> list[Quotas]:
    """Find the lightest ties of those with the fewest inversions, given the lightest of all."""
    known = [_tie(*entry) for entry in lightest]
    inversions = [order.inversions(tie.seats) for tie in known]
    if len(known) < count or not any(inversions):
        return [tie.item for tie, n in zip(known, inversions, strict=True) if n == min(inversions)]
    cost, tied = lightest[0][0] // unit, combinations.narrowed_to_ties(unit)

    def best_within(ranges: SeatRanges) -> list[Tie[Quotas]]:
        narrowed = tied.restricted(
            [
                {quota: weight for quota, weight in own.items() if ranges.allows(at, quota.seats)}
                for at, own in enumerate(tied.regions)
            ]
        )
        found = lightest_ties(narrowed, unit, count) if narrowed else []
        return [_tie(weight, quotas) for weight, quotas in found if weight // unit == cost]

    seats = [[quota.seats for quota in own] for own in tied.regions]
    known.append(_exchanged(tied.regions, known[0].item, order, unit))
    ranges = SeatRanges(tuple(map(min, seats)), tuple(map(max, seats)))
    steps = _MAX_WORK // tied.work
    return order.first(ranges, best_within, count, known, only_fewest=True, max_steps=steps)


def _tie(weight: int, quotas: Quotas) -> Tie[Quotas]:
    return Tie((weight, quotas), [quota.seats for quota in quotas], quotas)


def _exchanged(
    regions: Sequence[Weights], start: Quotas, order: SeatOrder, unit: int
) -> Tie[Quotas]:
    """Let inverted regions exchange their seats wherever that costs nothing.

    Each exchange leaves fewer inversions. The result stands if branch and bound runs out of steps.
    """
    quotas, has_changed = list(start), True
    seats = [quota.seats for quota in quotas]
    while has_changed:
        has_changed = False
        for a, b in order.inverted(seats):  # It sees each exchange as it is made.
            cost = (regions[a][quotas[a]] + regions[b][quotas[b]]) // unit
            districts = quotas[a].districts + quotas[b].districts
            for first, weight in regions[a].items():
                second = RegionQuota(districts - first.districts, seats[a])
                is_exchange = first.seats == seats[b] and second in regions[b]
                if is_exchange and (weight + regions[b][second]) // unit == cost:
                    quotas[a], quotas[b], has_changed = first, second, True
                    seats[a], seats[b] = first.seats, second.seats
                    break
    return _tie(sum(own[q] for own, q in zip(regions, quotas, strict=True)), tuple(quotas))
