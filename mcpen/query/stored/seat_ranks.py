"""How the seats of stored national plans break their ties."""

from mcpen.model.ranking import SeatRank
from mcpen.model.seat_order import SeatOrder, unevenness
from mcpen.store.database import Database
from mcpen.store.records import Run


def seat_ranks(database: Database, run: Run) -> dict[str, SeatRank]:
    """Rank the seats of the run's national plans that tie on MAL, by fingerprint.

    It is empty if they all give each region the same seats.
    """
    tied = database.seats_of_tied_plans(run)
    if len({tuple(seats.items()) for seats in tied.values()}) <= 1:
        return {}
    people = database.instance(run).region_people
    order = SeatOrder(list(people.values()))
    return {
        fingerprint: SeatRank(
            order.inversions([seats[region] for region in people]),
            sum(unevenness(people[region], seats[region], run.nation) for region in people),
        )
        for fingerprint, seats in tied.items()
    }
