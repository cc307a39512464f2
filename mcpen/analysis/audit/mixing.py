"""Whether an ensemble's chains have mixed, in the whole and in each region."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from mcpen.analysis.audit.convergence import Convergence, convergence
from mcpen.analysis.audit.measures import AuditMeasure, Series
from mcpen.model.whole_ensemble import Ensemble


@dataclass(frozen=True)
class Mixing:
    """The diagnostics of an ensemble. All are empty if it has no chains."""

    measures: Mapping[AuditMeasure, Convergence]
    """The worst of the whole and of each region, as other regions' draws would hide a slow one."""
    regions: Mapping[str, Convergence]
    """The worst of each region's own measures."""
    stuck: tuple[str, ...]
    """The regions whose chains kept part of a shared start, or never traded between zones."""

    @property
    def mixed(self) -> bool:
        return not self.stuck and all(each.mixed for each in self.measures.values())

    @property
    def worst(self) -> Convergence | None:
        return Convergence.worst(self.measures.values()) if self.measures else None

    @property
    def unmixed_regions(self) -> list[str]:
        """List the regions that need more work: all, if only a measure of the whole fails."""
        slow = [name for name, own in self.regions.items() if name in self.stuck or not own.mixed]
        return [] if self.mixed else slow or list(self.regions)


def judge_mixing(ensemble: Ensemble, series: Sequence[Series], pulse: Callable[[], None]) -> Mixing:
    """Work out R-hat and the effective sample size of every measure."""
    if not (chains := ensemble.chains):
        return Mixing({}, {}, ())
    measures: dict[AuditMeasure, Convergence] = {}
    regions: dict[str, list[Convergence]] = {}
    for each in series:
        pulse()
        whole = convergence(each.plans, chains)
        if len(ensemble.parts) == 1:
            regional = {ensemble.parts[0].samples.region: whole}
        else:
            regional = {name: convergence(draws, chains) for name, draws in each.by_region.items()}
        measures[each.measure] = Convergence.worst([whole, *regional.values()])
        for name, own in regional.items():
            regions.setdefault(name, []).append(own)
    stuck = tuple(part.samples.region for part in ensemble.parts if part.samples.stuck)
    return Mixing(measures, {name: Convergence.worst(own) for name, own in regions.items()}, stuck)
