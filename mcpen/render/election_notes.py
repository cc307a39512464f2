"""What a reader must know to weigh a simulated election."""

from collections.abc import Iterator, Mapping, Sequence

from mcpen.analysis.elections.archive_range import ArchiveRange
from mcpen.analysis.elections.simulation import PERCENTILES, Simulation, VoteCoverage
from mcpen.model.plan import District
from mcpen.model.voting import VoteVariation
from mcpen.support.text import counted, listed

NO_FORECAST = (
    "This replays past votes by list, and is no forecast: "
    "on other districts, parties and voters would act differently."
)
_NO_SAMPLE = (
    "An archive is not a random sample of plans: it holds those that do well on the run's "
    "criteria. A plan outside its range differs from them, which is no proof of bias. "
    "To set a plan against neutral ones, use `mcpen audit`."
)


def simulation_notes(simulation: Simulation) -> list[str]:
    """Word the caveats of an election on one plan."""
    return [
        *_on_coverage(simulation.coverage),
        *_on_seats(simulation),
        *swing_notes(simulation.swings),
        *_on_draws(simulation.variation),
        NO_FORECAST,
    ]


def archive_range_notes(ranges: ArchiveRange) -> list[str]:
    """Word the caveats of an election on every stored plan."""
    notes = []
    if ranges.plan and ranges.plan_seats != ranges.seats:
        notes.append(
            f"{ranges.plan.title} has {ranges.plan_seats} seats here and the stored plans have "
            f"{ranges.seats}, so it is placed among them by shares of the seats."
        )
    if ranges.coverage:
        notes += _on_coverage(ranges.coverage)
    return [*notes, *swing_notes(ranges.swings), _NO_SAMPLE, NO_FORECAST]


def _on_coverage(coverage: VoteCoverage) -> Iterator[str]:
    if coverage.regions:
        yield f"These are the votes and seats of {listed(coverage.regions)} alone."
    if coverage.unassigned:
        units = coverage.instance.name_units(coverage.unassigned)
        yield f"None of its districts holds {units}: no votes count there."


def _on_seats(simulation: Simulation) -> Iterator[str]:
    if empty := simulation.without_votes:
        seats = counted(sum(district.seats for district in empty), "seat")
        yield f"Nobody voted in district {_labels(empty)}, so {seats} went to no list."
    if waived := simulation.threshold_waived:
        yield f"No list reached the threshold in district {_labels(waived)}: it is waived there."
    if simulation.other and simulation.other_seats != simulation.seats:
        yield (
            f"It has {simulation.seats} seats, and {simulation.other} has {simulation.other_seats}."
        )


def swing_notes(swings: Mapping[str, float]) -> Iterator[str]:
    """Say which swings were applied, if any."""
    if swings:
        each = ", ".join(f"{name} {points:+g}" for name, points in swings.items())
        yield f"Swings, in points of each unit where the list has votes: {each}."


def _on_draws(variation: VoteVariation) -> Iterator[str]:
    if variation.draws:
        yield (
            f"The range holds the middle {PERCENTILES[1] - PERCENTILES[0]}% of "
            f"{counted(variation.draws, 'draw')}, with seed {variation.seed}. Each list's vote "
            f"varies by {variation.national_spread:g}% of itself in the nation, and by "
            f"{variation.local_spread:g}% more in each district (standard deviations)."
        )


def _labels(districts: Sequence[District]) -> str:
    return listed([district.label for district in districts])
