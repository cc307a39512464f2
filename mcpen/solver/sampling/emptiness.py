"""The plain reasons for which a region can have no state."""

from mcpen.errors import InputError
from mcpen.model.ensemble import StateSpace


def loosening(states: StateSpace) -> str:
    """Advise on what would let more plans in."""
    problem = states.problem
    steps = ["Raise --tolerance"]
    steps += ["loosen --require"] if problem.ceilings else []
    steps += ["audit in a run with fewer pairs and kept units"] if problem.pairs else []
    return f"{', or '.join(steps)}."


def no_state(states: StateSpace, cause: str, advice: str = "") -> InputError:
    """Make the error for a region whose ensemble is empty."""
    return InputError(
        f"The ensemble of {states.name} has no plan: {cause}.", advice or loosening(states)
    )


def check_not_empty(states: StateSpace) -> None:
    """Refuse a space whose seats, or whose largest pieces, rule out every state."""
    problem, instance = states.problem, states.problem.instance
    rules, quota = problem.rules, problem.quota
    kept = {k: d for k, d in instance.kept_districts.items() if d.region == problem.region}
    districts = quota.districts - len(kept)
    seats = quota.seats - sum(district.seats for district in kept.values())
    zones = instance.zones[problem.region]
    other_run = "Audit the plan in a run whose rules it keeps."
    if not len(zones) <= districts <= sum(map(len, zones)):
        raise no_state(states, f"its units cannot make {quota.districts} districts", other_run)
    if not districts * rules.min_seats <= seats <= districts * rules.max_seats:
        limits = f"{rules.min_seats} to {rules.max_seats} seats"
        cause = f"{quota.districts} districts of {limits} cannot have {quota.seats} in all"
        raise no_state(states, cause, other_run)
    beyond = f"is beyond the tolerance of {float(states.tolerance):.4g}%"
    for label, district in kept.items():
        fewest, most = states.people_range(district.seats)
        if not fewest <= instance.people(district.units) <= most:
            raise no_state(states, f"the kept district {label} {beyond}", "Raise --tolerance.")
    if zones:
        largest = instance.largest(unit for zone in zones for unit in zone)
        whole = {f"the {name}": units for name, units in instance.whole_areas.items()}
        most_seats = min(rules.max_seats, seats - (districts - 1) * rules.min_seats)
        for name, units in {str(largest): frozenset([largest.id]), **whole}.items():
            first = instance.by_id[min(units)]
            is_free = first.region == problem.region and first.kept_district is None
            if is_free and instance.people(units) > states.people_range(most_seats)[1]:
                raise no_state(states, f"{name} alone {beyond}", "Raise --tolerance.")
