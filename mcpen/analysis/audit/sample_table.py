"""The rows that `v_samples` shows of an ensemble."""

import numpy as np

from mcpen.analysis.audit.combination import MIN_INDEPENDENT_DRAWS, draw_states
from mcpen.analysis.audit.distribution import Floats
from mcpen.analysis.audit.findings import MeasuredEnsemble
from mcpen.analysis.audit.measures import MeasureKind
from mcpen.model.whole_ensemble import SampleTable

_MAX_LISTED_ROWS = 250_000
"""An enumerated ensemble with more plans is shown by independent draws, to keep the file small."""


def sample_table(measured: MeasuredEnsemble, seed: int) -> SampleTable:
    """Tabulate each plan's criteria, indices and seats."""
    ensemble, weights = measured.ensemble, measured.ensemble.weights
    rows = np.arange(len(ensemble))
    if weights is not None and len(rows) > _MAX_LISTED_ROWS:
        (main,) = (part.samples for part in ensemble.parts if part.draws is None)
        rows, weights = draw_states(main, MIN_INDEPENDENT_DRAWS, seed), None

    def columns(*kinds: MeasureKind) -> dict[str, Floats]:
        chosen = (each for each in measured.series if each.measure.kind in kinds)
        return {each.measure.name: each.values(each.plans[rows]) for each in chosen}

    return SampleTable(
        np.full(len(rows), 1 / len(rows)) if weights is None else weights,
        columns(MeasureKind.CRITERION, MeasureKind.INDEX),
        columns(MeasureKind.SEATS),
        (worst.rhat, worst.ess) if (worst := measured.mixing.worst) else None,
        {region: (own.rhat, own.ess) for region, own in measured.mixing.regions.items()},
    )
