"""What an audit found, what its ensemble is, and what a reader must know to weigh it."""

from collections.abc import Iterator

from mcpen.analysis.audit.convergence import MAX_RHAT, MIN_ESS
from mcpen.analysis.audit.findings import Audit, Placement, is_own_baseline
from mcpen.analysis.audit.measures import (
    EFFICIENCY_GAP,
    GALLAGHER,
    MEAN_MEDIAN,
    PARTISAN_BIAS,
    AuditMeasure,
    MeasureKind,
)
from mcpen.analysis.audit.partisan import MIN_TWO_LIST_PERCENT
from mcpen.model.ensemble import MIN_SAMPLES_TO_MIX
from mcpen.model.whole_ensemble import EnsembleStatus
from mcpen.render.audit.figures import (
    format_ess,
    format_rhat,
    format_share,
    format_tolerance,
    measure_name,
)
from mcpen.render.breaches import breach_sentence
from mcpen.render.criteria import explained
from mcpen.render.election_notes import NO_FORECAST, swing_notes
from mcpen.support.text import counted, listed

_NO_INTENT = (
    "A plan outside the middle 90% is unusual under this definition, which says nothing of intent: "
    "it may serve aims that the ensemble knows nothing of. Even a plan of the ensemble has up "
    "to one chance in ten of lying outside on each measure, and related measures do so together."
)
_INDEX_MEANINGS = {
    GALLAGHER: "how far the lists' shares of the seats are from their shares of the vote",
    EFFICIENCY_GAP: "{second}'s wasted votes less {first}'s, as a share of both lists' votes",
    MEAN_MEDIAN: "{first}'s share in its median district less its mean share",
    PARTISAN_BIAS: "{first}'s share of the seats less half, if its mean share were half",
}


def headline(audit: Audit) -> list[str]:
    """Give the verdict, or say why there is none; and say so if the plan is not of its ensemble."""
    first = _verdict(audit) if audit.mixed else _no_verdict(audit)
    stopped = audit.ensemble.status is EnsembleStatus.INTERRUPTED
    early = ["Sampling was stopped early, so the figures rest on fewer draws."] if stopped else []
    if close := [placement for placement in audit.placements if placement.borderline]:
        first += f" It is borderline on {_names(close)}, where another sample could differ."
    return [first, *early, *_on_departures(audit)]


def definition_sentences(audit: Audit) -> list[str]:
    """State in plain words which plans the ensemble has, and how they were come by."""
    return [" ".join(_on_states(audit)), " ".join(_on_method(audit))]


def caveats(audit: Audit) -> list[str]:
    """Word what the figures do not show."""
    return [*_on_criteria(audit), *_on_election(audit), _NO_INTENT]


def measure_summary(audit: Audit, placement: Placement) -> str:
    """Say what a measure is, and what its figures rest on."""
    basis = f"R-hat {format_rhat(placement.rhat)}, {format_ess(placement.ess)} effective samples"
    name, meaning = measure_name(placement.measure), _meaning(audit, placement.measure)
    return f"{name}: {meaning}. {'Exact' if placement.exact else basis}."


def _meaning(audit: Audit, measure: AuditMeasure) -> str:
    if measure.criterion:
        return explained(measure.criterion)
    assert audit.election
    first, second = audit.election.main_lists or ("", "")
    if measure.kind is MeasureKind.SEATS:
        return f"the list's seats, by {audit.election.system}"
    if measure.kind is MeasureKind.SHARE:
        return f"{first}'s share of the two lists' votes, with its weakest district as number 1"
    sign = "" if measure == GALLAGHER else f"; positive favours {first}"
    return f"{_INDEX_MEANINGS[measure].format(first=first, second=second)}, in points{sign}"


def _verdict(audit: Audit) -> str:
    title, judged, unusual = audit.plan.title, audit.judged, audit.unusual
    if not judged:
        if audit.ensemble.enumerated and audit.plans == 1:
            return f"{title} gets no verdict, as the ensemble has only one plan."
        return f"{title} gets no verdict, as no measure to judge it by ever differs."
    if not unusual:
        every = f"all {len(judged)} measures" if len(judged) > 1 else "the one measure"
        return f"{title} is within the ensemble's middle 90% on {every} judged."
    sides = {
        "high": [p for p in unusual if p.share_below > p.share_above],
        "low": [p for p in unusual if p.share_below <= p.share_above],
    }
    named = "; ".join(f"{side} on {_names(found)}" for side, found in sides.items() if found)
    return (
        f"{title} is outside the ensemble's middle 90% on {len(unusual)} of "
        f"{counted(len(judged), 'measure')}: {named}."
    )


def _names(placements: list[Placement]) -> str:
    seats = {MeasureKind.SEATS: "'s seats"}
    return listed([measure_name(p.measure) + seats.get(p.measure.kind, "") for p in placements], 12)


def _no_verdict(audit: Audit) -> str:
    mixing, worst = audit.mixing, audit.mixing.worst
    assert worst
    # Chains from starts of their own are stuck only between the zones that kept districts leave.
    is_cut = any(each.region in mixing.stuck and not each.shared_start for each in audit.regions)
    if is_cut:
        cause = (
            "kept districts cut the rest into pieces, which could share the districts and seats "
            "in several ways, and some chain tried only one"
        )
    elif mixing.stuck:
        cause = "they kept to the plans that they started from"
    elif worst.rhat is None:
        cause = f"{counted(audit.plans, 'draw')} cannot show that they have"
    elif worst.rhat > MAX_RHAT:
        cause = f"R-hat reaches {format_rhat(worst.rhat)}, and should be {MAX_RHAT} at most"
    else:
        size, part = (
            format_ess(worst.lowest_ess),
            "" if worst.ess == worst.lowest_ess else "'s tail",
        )
        cause = f"a measure{part} has {size} effective samples, and needs {MIN_ESS}"
    if audit.ensemble.status is EnsembleStatus.INTERRUPTED:
        advice = "Audit again, and let it finish."
    elif audit.ensemble.is_one_round:
        advice = f"Drop --samples, or give {MIN_SAMPLES_TO_MIX} or more, to go on until they mix."
    elif is_cut:
        advice = "Try a run that does not keep the districts between the pieces."
    else:
        fewer = ", or fewer constraints" if any(_on_constraints(audit)) else ""
        advice = f"Try a wider --tolerance{fewer}."
    where = f" in {listed(mixing.unmixed_regions)}" if len(audit.regions) > 1 else ""
    return (
        f"The chains have not mixed{where}: {cause}. So there is no verdict, and the figures "
        f"may be far off. {advice}"
    )


def _on_departures(audit: Audit) -> Iterator[str]:
    outside, reasons = audit.departures, []
    if beyond := outside.beyond_tolerance:
        each = [
            format_tolerance(own) + (f" in {region}" if len(audit.regions) > 1 else "")
            for region, own in beyond.items()
        ]
        reasons.append(f"Its worst district is beyond the tolerance, at {listed(each, 4)}.")
    if regions := outside.beyond_require:
        where = f" in {listed(regions, 4)}" if len(audit.regions) > 1 else ""
        reasons.append(f"It fails {audit.ensemble.definition.require}{where}.")
    if breaches := outside.breaches:
        more = f" It has {len(breaches) - 1} more such faults." if len(breaches) > 2 else ""
        shown = breaches[: 1 if more else 2]
        reasons += [" ".join(breach_sentence(audit.instance, breach) for breach in shown) + more]
    if reasons:
        yield (
            f"{audit.plan.title} is not itself a plan of this ensemble, which alone can make it "
            f"look unusual. {' '.join(reasons)}"
        )


def _division(audit: Audit) -> str:
    """Say what is divided, and into what."""
    regions, (first, *others) = audit.instance.regions, audit.regions
    districts, seats = first.quota
    fewest, most = audit.rules.min_seats, audit.rules.max_seats
    each = counted(most, "seat") if fewest == most else f"{fewest} to {most} seats"
    if not others:
        place = "the map" if len(regions) == 1 else first.region
        total = "" if fewest == most else f", and {seats:,} in all"
        return f"{place} into {counted(districts, 'connected district')} of {each} each{total}"
    names = [each.region for each in audit.regions]
    which = "region" if len(names) == len(regions) else f"of {listed(names)}"
    return (
        f"each {which} into connected districts of {each}, with as many districts and seats as "
        "the plan has there"
    )


def _on_states(audit: Audit) -> Iterator[str]:
    yield f"The ensemble is every way to divide {_division(audit)}."
    whose = "the whole map's" if len(audit.instance.regions) == 1 else "its region's"
    lowest, highest = (pick(each.tolerance for each in audit.regions) for pick in (min, max))
    within = " to ".join(dict.fromkeys(map(format_tolerance, (lowest, highest))))
    by_region = ", by region" if lowest < highest else ""
    yield f"Each district's people per seat are within {within} of {whose}{by_region}."
    yield from _on_constraints(audit)
    yield (
        "A plan's probability is in proportion to its districts' numbers of spanning trees, "
        "multiplied together, which favours compact districts. Votes play no part."
    )


def _on_constraints(audit: Audit) -> Iterator[str]:
    instance, definition = audit.instance, audit.ensemble.definition
    units = [unit for region in definition.allocation for unit in instance.regions[region]]
    ids = {unit.id for unit in units}
    counts = {
        "pair": sum(pair.a in ids and pair.b in ids for pair in instance.pairs),
        "kept district": len({unit.kept_district for unit in units} - {None}),
        "whole area": len({unit.whole_area for unit in units} - {None}),
    }
    if kept := [counted(count, noun) for noun, count in counts.items() if count]:
        yield f"Every plan keeps to the run's {' and '.join(kept)}."
    if definition.require:
        yield from _on_require(audit, definition.require)


def _on_require(audit: Audit, tests: str) -> Iterator[str]:
    unbound = [each.region for each in audit.regions if each.quota.districts == 1]
    if len(unbound) < len(audit.regions):
        where = ", in each region by itself" if len(audit.instance.regions) > 1 else ""
        yield f"Every plan has {tests}{where}."
    if unbound:
        yield f"--require does not bind a region that is one district: {listed(unbound)}."


def _on_method(audit: Audit) -> Iterator[str]:
    record, listed_regions = audit.ensemble, len(audit.ensemble.states)
    draws = f"{counted(audit.plans, 'plan')} with seed {record.seed}"
    if record.enumerated:
        every = "Its one plan was" if audit.plans == 1 else f"All {audit.plans:,} plans were"
        yield f"{every} listed, so the figures are exact."
    elif record.exact:
        yield "Every region's plans were all listed, and regions are independent."
        if all(placement.exact for placement in audit.placements):
            yield "So the figures are exact."
        else:
            yield f"The measures marked exact are so; the others rest on a draw of {draws}."
    else:
        yield f"{audit.chains} Markov chains drew {draws}."
        if listed_regions:
            yield (
                f"In {listed_regions} of the {len(audit.regions)} regions, the draws are from a "
                "list of all plans."
            )
        if audit.mixed and (worst := audit.mixing.worst):
            yield (
                f"On every measure, R-hat is at most {format_rhat(worst.rhat)} and the effective "
                f"samples are at least {format_ess(worst.lowest_ess)}, in bulk and tails."
            )
    if dominant := audit.dominant_share:
        yield (
            f"One plan alone has {format_share(dominant)} of the probability, so the "
            "percentiles are coarse."
        )
    if shared := [each.region for each in audit.regions if each.shared_start]:
        where = f" in {listed(shared)}" if len(audit.regions) > 1 else ""
        yield (
            f"Some chains began at the same plan{where}, as too few starts were found, so "
            "their agreement is weaker evidence."
        )


def _on_criteria(audit: Audit) -> Iterator[str]:
    if len(audit.instance.regions) > 1:
        yield "Unlike the tolerance, MAL and the deviations go by the nation's people per seat."
    if any(each.is_at_edge for each in audit.regions):
        yield (
            "The tolerance is the plan's own worst deviation, so it tends to rank high on MAL and "
            "the deviations, which are no part of a verdict. To judge those, give a --tolerance."
        )
    if any(is_own_baseline(p.measure, p.value) and not p.is_constant for p in audit.placements):
        yield "`moved` is counted from this plan's own districts, so it is no part of a verdict."
    if names := [criterion.name for criterion in audit.at_bounds]:
        yield f"No verdict is given on {listed(names)}, which --require bounds at the plan's value."
    constant = sum(placement.is_constant for placement in audit.placements)
    if constant and audit.judged:
        yield f"The verdict leaves out {counted(constant, 'measure')} on which all the plans agree."


def _on_election(audit: Audit) -> Iterator[str]:
    if not (election := audit.election):
        return
    if election.main_lists:
        first, second = election.main_lists
        yield (
            f"The efficiency gap, mean–median difference and partisan bias are in points of the "
            f"votes of {first} and {second} alone. Positive favours {first}, negative {second}. "
            f"Vote share 1 is {first}'s in its weakest district."
        )
    elif election.single_member:
        yield (
            f"The efficiency gap and the like need two lists with {MIN_TWO_LIST_PERCENT}% of the "
            "votes between them. To set any two against each other, give --lists A,B."
        )
    yield from swing_notes(election.swings)
    yield f"Seats are by {election.system}. {NO_FORECAST}"
