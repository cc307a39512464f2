"""Listing or sampling each region of an ensemble."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np

from mcpen.errors import InputError
from mcpen.model.ensemble import RegionSamples, SamplingMethod, StateSpace
from mcpen.solver.compiling import compile_kernels
from mcpen.solver.kernels.arrays import MAX_MASK_UNITS
from mcpen.solver.region import Region
from mcpen.solver.runner import Runner
from mcpen.solver.sampling import enumeration
from mcpen.solver.sampling.chains import CHAINS, RegionChains
from mcpen.solver.sampling.compiled_space import CompiledSpace
from mcpen.solver.sampling.emptiness import check_not_empty, loosening, no_state
from mcpen.solver.sampling.enumeration import ListingLimits
from mcpen.solver.sampling.ladder import choose_ladder
from mcpen.solver.sampling.rounds import Sampler
from mcpen.solver.sampling.starts import find_starts
from mcpen.solver.sampling.warm_up import SAMPLING_KERNELS
from mcpen.support.progress import Observer

_LIMITS = {
    "auto": ListingLimits(states=1_000_000, steps=20_000_000),
    "exact": ListingLimits(states=2_000_000, steps=300_000_000),
}


@dataclass(frozen=True)
class Sampled:
    """The regions of an ensemble, in the order of their spaces."""

    regions: list[RegionSamples]
    interrupted: bool = False


def sample_ensemble(
    spaces: Sequence[StateSpace],
    *,
    method: SamplingMethod,
    samples: int | None,
    seed: int,
    runner: Runner,
    observer: Observer,
    unmixed: Callable[[Sequence[RegionSamples]], Collection[str]],
) -> Sampled:
    """List each region's states where `method` allows and they are few, and sample the others.

    The regions that `unmixed` names are sampled for longer, up to a limit on work. Ctrl-C gives
    what has been drawn, if anything has.
    """
    for states in spaces:
        check_not_empty(states)
    compile_kernels([SAMPLING_KERNELS], observer)
    regions = [(states, CompiledSpace.of(states)) for states in spaces]
    exact = _list_exactly(regions, method, runner, observer)
    rest = [region for region in regions if region[0].problem.region not in exact]
    sampler = Sampler(
        [_start(*region, seed, runner, observer) for region in rest], runner, observer
    )

    def in_order(sampled: Sequence[RegionSamples]) -> list[RegionSamples]:
        by_name = exact | {region.region: region for region in sampled}
        return [by_name[states.problem.region] for states in spaces]

    try:
        if rest:
            sampler.draw(samples, lambda sampled: unmixed(in_order(sampled)))
    except KeyboardInterrupt:
        if not sampler.regions:
            raise
        return Sampled(in_order(sampler.regions), interrupted=True)
    return Sampled(in_order(sampler.regions))


def _list_exactly(
    regions: Sequence[tuple[StateSpace, CompiledSpace]],
    method: SamplingMethod,
    runner: Runner,
    observer: Observer,
) -> dict[str, RegionSamples]:
    """Give the exact distribution of each region that can be listed, by name."""
    exact, small = {}, []
    for states, compiled in regions:
        if compiled.space.districts <= 1:
            exact[states.problem.region] = _only_state(states, compiled)
        elif method != "chain" and enumeration.can_be_listed(compiled):
            small.append((states, compiled))
        elif method == "exact":
            raise _cannot_list(states, f"it has over {MAX_MASK_UNITS} units")
    if not small:
        return exact
    observer.stage("Listing every plan of the small regions")
    limits = _LIMITS[method]
    lists = enumeration.list_regions([compiled for _, compiled in small], limits, runner, observer)
    for (states, _), found in zip(small, lists, strict=True):
        if found is None and method == "exact":
            raise _cannot_list(states, "it has too many, or they take too long to find")
        if found is not None and not len(found):
            raise no_state(states, _no_division(states))
    for (states, _), found in zip(small, lists, strict=True):
        if found is not None:
            name = states.problem.region
            exact[name] = enumeration.weigh_states(name, found, runner, observer)
    return exact


def _only_state(states: StateSpace, compiled: CompiledSpace) -> RegionSamples:
    """Give the one state of a region that has at most one district to draw."""
    space, labels, seats = compiled.space, compiled.labels[None], compiled.seats[None]
    people, first = space.people[compiled.free_units].sum(), compiled.seats[0]
    fits = not space.districts or space.fewest[first] <= people <= space.most[first]
    if not (fits and space.pairs["together"].all() and compiled.within_bounds(labels, seats)[0]):
        raise no_state(states, _no_division(states))
    ticks = compiled.by_column([compiled.ticks(labels, seats)])
    return RegionSamples(states.problem.region, (compiled.pack(labels, seats),), ticks, np.ones(1))


def _start(
    states: StateSpace, compiled: CompiledSpace, seed: int, runner: Runner, observer: Observer
) -> RegionChains:
    problem = states.problem
    observer.stage(f"Finding starts for {CHAINS} chains in {states.name}")
    region = Region(problem.instance, problem.rules, problem.region, problem.quota)
    random = region.random(seed, "ensemble")
    if not (starts := find_starts(states, compiled, CHAINS, random, runner, observer)):
        raise InputError(
            f"No plan of {states.name} was found to start sampling from, within the tolerance of "
            f"{float(states.tolerance):.4g}% and the rules. There may be none.",
            loosening(states),
        )
    ladder = choose_ladder(states, compiled, starts, runner)
    return RegionChains(states, compiled, ladder, starts, random)


def _no_division(states: StateSpace) -> str:
    quota, rules = states.problem.quota, "--require" if states.problem.ceilings else "the rules"
    return (
        f"no {quota.districts} districts with {quota.seats} seats keep to {rules} and to the "
        f"tolerance of {float(states.tolerance):.4g}%"
    )


def _cannot_list(states: StateSpace, cause: str) -> InputError:
    return InputError(
        f"The plans of {states.name} cannot all be listed: {cause}.",
        "Leave out --method exact, to sample them.",
    )
