"""The ways in which a plan can break the rules."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache

from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.rules import RegionQuota, Rules
from mcpen.support.text import counted, listed


class PlanValidator:
    """Lists the breaches of plans of one instance."""

    def __init__(self, instance: Instance, rules: Rules) -> None:
        self.instance = instance
        self.rules = rules
        self._outline_faults: Callable[[frozenset[str]], list[str]] = lru_cache(maxsize=1 << 16)(
            self._find_outline_faults
        )

    def breaches(self, plan: Plan, share: RegionQuota | None = None) -> list[str]:
        """Every breach, in words. A plan answers for the whole of each region that it touches.

        It must have the districts and seats of `share`, or those of the rules if it is national.
        """
        units = Counter(unit for district in plan.districts for unit in district.units)
        regions = {self.instance.by_id[unit].region for unit in units}
        if share is None and len(regions) == len(self.instance.regions):
            share = self.rules.total
        found = [*self._cover(units, regions), *self._districts(plan), *self._pairs(plan)]
        if share and share != plan.share:
            found.append(
                f"It has {counted(len(plan.districts), 'district')} and "
                f"{counted(plan.seats, 'seat')}, not {share.districts} and {share.seats}."
            )
        return found

    def _cover(self, units: Counter[str], regions: set[str]) -> Iterator[str]:
        expected = (unit.id for region in regions for unit in self.instance.regions[region])
        if missing := [unit for unit in expected if unit not in units]:
            yield f"No district holds {self.instance.name_units(missing)}."
        if repeated := [unit for unit, times in units.items() if times > 1]:
            yield f"More than one district holds {self.instance.name_units(repeated)}."

    def _districts(self, plan: Plan) -> Iterator[str]:
        fewest, most = self.rules.min_seats, self.rules.max_seats
        for label, units, seats in plan.districts:
            for fault in self._outline_faults(units):
                yield f"District {label} {fault}."
            if not fewest <= seats <= most:
                limit = f"at least {fewest}" if seats < fewest else f"at most {most}"
                yield f"District {label} has {counted(seats, 'seat')}; the rules say {limit}."

    def _pairs(self, plan: Plan) -> Iterator[str]:
        district = plan.assignment if self.instance.pairs else {}
        for a, b, together in self.instance.pairs:
            if a in district and b in district and (district[a] == district[b]) != together:
                units = f"{self.instance.by_id[a]} and {self.instance.by_id[b]}"
                yield (
                    f"{units} must be together, but are in districts {district[a]} and "
                    f"{district[b]}."
                    if together
                    else f"{units} must be apart, but are both in district {district[a]}."
                )

    def _find_outline_faults(self, units: frozenset[str]) -> list[str]:
        faults = []
        _, *strays = self.instance.pieces(units)
        if strays:
            cut_off = self.instance.name_units(unit for piece in strays for unit in piece)
            faults.append(f"is in {len(strays) + 1} pieces; cut off: {cut_off}")
        regions = sorted({self.instance.by_id[unit].region for unit in units})
        if len(regions) > 1:
            faults.append(f"lies in {len(regions)} regions: {listed(regions)}")
        return faults
