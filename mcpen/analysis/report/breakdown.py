"""A plan by region and by district."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan

_VIEW_COLUMNS = "plan_id", "region", "district", "largest_unit", "seats", "population", "gap"


class DistrictLine(NamedTuple):
    """A row of `v_districts`, with its shares of the nation in percent."""

    plan_id: int
    region: str
    district: int | str
    largest_unit: str
    seats: int
    population: int
    gap: float
    population_share: float
    seat_share: float
    label: str


@dataclass(frozen=True)
class Breakdown:
    """One plan's figures for the nation, its regions and its districts."""

    national: StoredPlan | None
    """None where only some regions are covered."""
    regions: Sequence[StoredPlan]
    districts: Sequence[DistrictLine]
    nation_seats: int

    @property
    def whole(self) -> StoredPlan | None:
        """The one plan that holds all of it, if there is one."""
        return self.national or (self.regions[0] if len(self.regions) == 1 else None)

    @property
    def plans(self) -> list[StoredPlan]:
        """The regional plans, then their total."""
        return [*self.regions, *([self.national] if self.national else [])]


def break_down(
    database: Database, run: Run, national: StoredPlan | None, parts: Mapping[str, StoredPlan]
) -> Breakdown | None:
    """Break a plan down, unless it has no parts. Districts keep their national numbers, if any."""
    order = list(database.instance(run).regions)
    regions = [parts[region] for region in order if region in parts]
    if not regions:
        return None
    seats = database.nation_seats(regions[0])
    lines = [
        DistrictLine(
            **{column: row[column] for column in _VIEW_COLUMNS},
            population_share=100 * row["population"] / run.population,
            seat_share=100 * row["seats"] / seats,
            label=row["label"],
        )
        for plan in ([national] if national else regions)
        for row in database.district_rows(plan)
    ]
    lines.sort(key=lambda line: order.index(line.region))
    return Breakdown(national, regions, lines, seats)
