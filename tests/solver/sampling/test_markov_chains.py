import pickle
from dataclasses import replace

import numpy as np
import pytest

from mcpen.errors import InputError
from mcpen.model.criteria import CUT_EDGES
from mcpen.model.instance import Instance, Pair, Unit
from mcpen.model.plan import District, Plan
from mcpen.model.rules import Rules
from mcpen.model.subproblem import Objective
from mcpen.solver.sampling import compiled_space, ensemble, ladder, rounds, sample_ensemble, starts
from mcpen.support.progress import Observer
from tests.ensembles import (
    chi_squared_score,
    frequencies,
    plans_in,
    probabilities,
    sample,
    space_of,
    state_of,
)
from tests.instances import grid, keeping

DRAWS = 8000
SURPRISE = 3.5
"""A normal score that a right sampler passes 4,299 times in 4,300."""


def ring(people):
    units = [Unit(f"{at:02}", "", "R", count, 0, 0) for at, count in enumerate(people)]
    return Instance.of("ring", units, [(u.id, units[at - 1].id) for at, u in enumerate(units)])


def two_zones():
    """A kept district in the middle of a strip. Either side can have two of the three others."""
    instance = grid(2, 5)
    people = (replace(u, population=200 if u.id.endswith("2") else 100) for u in instance.units)
    instance = replace(instance, units=tuple(people))
    middle = Plan((District("kept", frozenset({"000002", "001002"}), 4),))
    return space_of(keeping(instance, middle, ["kept"])[0], Rules(4, 12, 1, 4), 1)


SPACES = {
    "one seat each": lambda: space_of(grid(3, 3, seed=1), Rules(3, 3, 1, 1), 50),
    "several seats": lambda: space_of(grid(2, 4, seed=2), Rules(3, 8, 1, 4), 25),
    "seats that fit two ways": lambda: space_of(grid(2, 4, seed=3), Rules(2, 7, 2, 5), 45),
    "four districts": lambda: space_of(grid(2, 4, seed=5), Rules(4, 7, 1, 3), 60),
    "pairs and a ceiling": lambda: space_of(
        grid(3, 3, seed=4),
        Rules(3, 6, 1, 3),
        40,
        ceilings={Objective.best(CUT_EDGES): 6},
        extra_pairs=(Pair("000000", "001001", True), Pair("002000", "002002", False)),
    ),
}


@pytest.fixture(scope="module", params=SPACES)
def known(request):
    space = SPACES[request.param]()
    return space, probabilities(space)


@pytest.fixture
def independent_draws(monkeypatch):
    """Run single replicas, thinned so much that Pearson's test applies."""
    monkeypatch.setattr(rounds, "_SMALL_FACTOR", 1)
    monkeypatch.setattr(rounds, "_SWEEPS", 10 * DRAWS)
    monkeypatch.setattr(ladder, "_MIN_MOBILITY", 0)


def score(space, expected, seed=1):
    return chi_squared_score(
        frequencies(space, sample(space, "chain", DRAWS, seed).regions[0]), expected
    )


def test_the_chains_draw_each_state_as_often_as_its_probability(known, independent_draws):
    assert score(*known) < SURPRISE


def test_that_test_fails_without_the_acceptance_step(known, independent_draws, monkeypatch):
    make = compiled_space._space
    monkeypatch.setattr(compiled_space, "_space", lambda *a: make(*a)._replace(metropolized=False))
    assert score(*known) > SURPRISE


@pytest.mark.parametrize("known", ["one seat each", "four districts"], indirect=True)
def test_tempering_keeps_the_distribution(known, independent_draws, monkeypatch):
    monkeypatch.setattr(rounds, "_SWEEPS", 4 * DRAWS)
    monkeypatch.setattr(ensemble, "choose_ladder", lambda s, *_: ladder.ladder_of(s, [1, 1.3, 2]))
    assert score(*known) < SURPRISE


@pytest.mark.parametrize("known", ["four districts"], indirect=True)
def test_the_limits_on_large_mergers_keep_the_distribution(known, independent_draws, monkeypatch):
    monkeypatch.setattr(compiled_space, "_MAX_MERGED_UNITS", 6)
    monkeypatch.setattr(compiled_space, "_MAX_WAYS", 4)
    assert score(*known) < SURPRISE


def test_only_a_chain_with_few_moves_is_tempered(monkeypatch):
    ladders = []

    def spy(*arguments):
        ladders.append(ladder.choose_ladder(*arguments))
        return ladders[-1]

    monkeypatch.setattr(ensemble, "choose_ladder", spy)
    for tolerance in (25, 70):  # Districts of just three units, and of one to five.
        sample(space_of(ring([1] * 12), Rules(4, 4, 1, 1), tolerance), "chain", 4)
    tight, loose = (each.most[:, 1].tolist() for each in ladders)
    assert tight[0] == 3 < tight[-1]
    assert loose == [5]


def test_one_chain_reaches_states_that_no_pair_of_districts_leads_to(independent_draws):
    """On a ring of equal units, all three borders must turn at once."""
    space = space_of(ring([1] * 9), Rules(3, 3, 1, 1), 1)
    first_chain = plans_in(space, sample(space, "chain", 400).regions[0])[::4]
    assert set(map(state_of, first_chain)) == probabilities(space).keys()


def test_zones_trade_districts_across_a_kept_one(independent_draws, monkeypatch):
    monkeypatch.setattr(compiled_space, "_MAX_MERGED_UNITS", 4)
    space = two_zones()
    [region] = sample(space, "chain", DRAWS).regions
    assert chi_squared_score(frequencies(space, region), probabilities(space)) < SURPRISE
    assert not region.stuck


def test_large_zones_that_could_trade_districts_and_never_do_are_called_stuck(monkeypatch):
    monkeypatch.setattr(compiled_space, "_MAX_MERGED_UNITS", 4)
    monkeypatch.setattr(compiled_space, "_MAX_WAYS", 0)
    assert sample(two_zones(), "chain", 40).regions[0].stuck


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_the_chains_match_the_list_on_seeded_maps(seed, monkeypatch):
    monkeypatch.setattr(rounds, "_SWEEPS", 10**7)
    monkeypatch.setattr(rounds, "_MAX_SWEEPS_PER_DRAW", 100)
    districts, most = 2 + seed % 3, 1 + seed % 4
    rules = Rules(districts, districts * (1 + most) // 2, 1, most)
    space = space_of(grid(3, 4, seed), rules, 25)
    [listed] = sample(space, "exact").regions
    expected = dict(zip(map(state_of, plans_in(space, listed)), listed.weights, strict=True))
    assert score(space, expected, seed) < SURPRISE


def contents(sampled):
    [region] = sampled.regions
    return [np.concatenate(tables).tolist() for tables in zip(*region.unpacked(), strict=True)]


def test_a_seed_gives_the_same_samples_on_any_workers_and_in_any_tasks(monkeypatch):
    space = space_of(grid(5, 6), Rules(4, 9, 1, 3), 10)
    alone = contents(sample(space, "chain", 102))
    assert len(alone[0]) == 102
    assert contents(sample(space, "chain", 102, seed=2)) != alone
    monkeypatch.setattr(rounds, "_MAX_TASK_DRAWS", 7)
    assert contents(sample(space, "chain", 102, workers=3)) == alone

    def far_away(tasks):
        return (pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(t)).run())) for t in tasks)

    options = {"method": "chain", "samples": 102, "seed": 1, "unmixed": lambda _: ()}
    sampled = sample_ensemble([space], runner=far_away, observer=Observer(), **options)
    assert contents(sampled) == alone


@pytest.fixture
def short_rounds(monkeypatch):
    monkeypatch.setattr(rounds, "DEFAULT_SAMPLES", 400)
    monkeypatch.setattr(rounds, "MIN_SAMPLES_TO_MIX", 400)
    monkeypatch.setattr(rounds, "_SWEEPS", 100)
    monkeypatch.setattr(rounds, "_MAX_TASK_DRAWS", 25)
    return space_of(grid(4, 4), Rules(3, 3, 1, 1), 20)


def test_sampling_goes_on_until_the_chains_have_mixed(short_rounds):
    def unmixed(regions):
        return [region.region for region in regions if region.thinning < 24]

    [region] = sample(short_rounds, "chain", unmixed=unmixed).regions
    assert (region.thinning, len(region), len(region.ticks["mal"])) == (24, 400, 400)


@pytest.mark.parametrize(("samples", "thinning"), [(400, 12), (399, 6)])
def test_a_chosen_number_of_samples_goes_on_too_unless_too_few(short_rounds, samples, thinning):
    def unmixed(regions):
        return [region.region for region in regions if region.thinning < 12]

    [region] = sample(short_rounds, "chain", samples, unmixed=unmixed).regions
    assert (len(region), region.thinning) == (samples, thinning)


def test_sampling_stops_at_the_limit_on_work(short_rounds, monkeypatch):
    spent, work = [], rounds._work
    monkeypatch.setattr(rounds, "_MAX_WORK", 10**6)
    monkeypatch.setattr(rounds, "_work", lambda regions: spent.append(work(regions)) or spent[-1])
    assert not sample(short_rounds, "chain", unmixed=lambda _: ["R0"]).interrupted
    assert 10**6 / 2 < spent[-1] <= 10**6


class Impatient(Observer):
    def __init__(self, stage):
        self.wanted, self.now = stage, ""

    def stage(self, text):
        self.now = text

    def progress(self, fraction):
        self.stopping = self.now.startswith(self.wanted) and fraction >= 0.5


def test_an_interruption_keeps_what_was_drawn(short_rounds):
    whole = contents(sample(short_rounds, "chain"))
    for stage, kept in (("Sampling", 200), ("Not mixed", 400)):
        sampled = sample(short_rounds, "chain", observer=Impatient(stage), unmixed=lambda _: ["R0"])
        assert sampled.interrupted
        assert contents(sampled) == [table[:kept] for table in whole]
    with pytest.raises(KeyboardInterrupt):
        sample(short_rounds, "chain", observer=Impatient("Warming"))


def test_chains_that_keep_a_shared_start_are_called_stuck(monkeypatch):
    monkeypatch.setattr(starts, "_TASK_WORK", 0)
    instance, rules = ring([9, 1, 2, 6, 3, 3, 3]), Rules(3, 3, 1, 1)
    [only] = plans_in(space := space_of(instance, rules, 1), sample(space, "exact").regions[0])
    with pytest.raises(InputError, match="No plan of ring was found to start"):
        sample(space, "chain", 40)
    [region] = sample(replace(space, known=only), "chain", 40).regions
    assert region.shared_start and region.stuck


def with_whole_block(instance, side):
    """Make the grid's corner an area that no district may split."""
    inside = {u.id for u in instance.units if int(u.id[:3]) < side and int(u.id[3:]) < side}
    units = (replace(u, whole_area="county A") if u.id in inside else u for u in instance.units)
    return replace(instance, units=tuple(units)), inside


def test_a_large_whole_area_neither_blocks_the_starts_nor_freezes_its_district():
    instance, inside = with_whole_block(grid(20, 20), 9)
    space = space_of(instance, Rules(4, 4, 1, 1), 10)
    [region] = sample(space, "chain", 40).regions
    first_chain = plans_in(space, region)[::4]
    homes = {d.units for plan in first_chain for d in plan.districts if d.units >= inside}
    assert not region.shared_start
    assert len(homes) == len(first_chain)


def test_an_area_too_large_for_any_district_is_named():
    space = space_of(with_whole_block(grid(6, 6), 5)[0], Rules(4, 4, 1, 1), 10)
    with pytest.raises(InputError, match="the county A alone is beyond the tolerance of 10%"):
        sample(space, "chain", 40)
