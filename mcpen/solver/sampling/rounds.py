"""Running every region's chains in rounds, each twice as long as the last, until they mix."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice

from mcpen.model.ensemble import RegionSamples
from mcpen.solver.runner import Runner
from mcpen.solver.sampling.chains import CHAINS, Block, RegionChains
from mcpen.support.progress import Observer
from mcpen.support.text import listed

DEFAULT_SAMPLES, MIN_DEFAULT_SAMPLES = 10_000, 1_000
_MAX_ASSIGNMENTS = 40_000_000
"""The most units, over all its samples, that a default ensemble stores."""
_MAX_WORK = 8_000_000_000
"""No round begins that would take the chains past so much work: a few minutes of one core."""
_SWEEPS, _MAX_SWEEPS_PER_DRAW = 20_000, 20
"""A chosen number of samples is spread over so many steps for each district."""
_SMALL_UNITS, _SMALL_SWEEPS = 128, 4
"""In a region this small, nearly independent draws cost only a few seconds more."""
_BURN_IN_SHARE, _MIN_BURN_IN_SWEEPS = 0.1, 100
_TASK_UNITS, _MAX_TASK_DRAWS = 1_000_000, 1_000


class Sampler:
    """The chains of all the regions that are sampled. `regions` always has whole, equal draws."""

    def __init__(self, chains: Sequence[RegionChains], runner: Runner, observer: Observer) -> None:
        self._chains, self._runner, self._observer = chains, runner, observer
        self._drawn: list[tuple[RegionChains, list[Block], int]] = []

    @property
    def regions(self) -> list[RegionSamples]:
        """The last finished round of each region, or as much of the first as has been drawn."""
        return [chains.samples(blocks, sweeps) for chains, blocks, sweeps in self._drawn]

    def draw(self, samples: int) -> None:
        """Draw so many samples, in one round."""
        for chains in self._chains:
            chains.sweeps = min(_MAX_SWEEPS_PER_DRAW, max(1, _SWEEPS // samples))
        self._first_round(samples)

    def draw_until_mixed(self, unmixed: Callable[[list[RegionSamples]], Collection[str]]) -> None:
        """Draw again wherever the chains have not mixed. Earlier rounds serve as burn-in."""
        units = sum(len(chains.compiled.labels) for chains in self._chains)
        samples = min(DEFAULT_SAMPLES, max(MIN_DEFAULT_SAMPLES, _MAX_ASSIGNMENTS // units))
        samples -= samples % CHAINS
        for chains in self._chains:
            chains.sweeps = _SMALL_SWEEPS if len(chains.compiled.labels) <= _SMALL_UNITS else 1
        self._first_round(samples)
        while names := unmixed(self.regions):
            again = [chains for chains in self._chains if chains.region in names]
            # A round is about as long as all those before it.
            if not again or sum(chains.work for chains in (*self._chains, *again)) > _MAX_WORK:
                return
            for chains in again:
                chains.sweeps *= 2
            self._observer.stage(f"Not mixed yet: sampling {_names(again)} for twice as long")
            rounds = zip(*self._blocks(again, samples), strict=True)
            fresh = {c.region: (c, list(b), c.sweeps) for c, b in zip(again, rounds, strict=True)}
            self._drawn = [fresh.get(drawn[0].region, drawn) for drawn in self._drawn]

    def _first_round(self, samples: int) -> None:
        sweeps = min(chains.sweeps for chains in self._chains)
        self._observer.stage(f"Warming up {CHAINS} chains in {_names(self._chains)}")
        burn_in = max(int(_BURN_IN_SHARE * samples), CHAINS * _MIN_BURN_IN_SWEEPS // sweeps)
        for _ in self._blocks(self._chains, burn_in):
            pass
        self._observer.stage(f"Sampling {samples:,} plans of {_names(self._chains)}")
        for blocks in self._blocks(self._chains, samples):
            earlier = [drawn[1] for drawn in self._drawn] or [[] for _ in blocks]
            self._drawn = [
                (chains, [*before, block], chains.sweeps)
                for chains, before, block in zip(self._chains, earlier, blocks, strict=True)
            ]

    def _blocks(self, regions: Sequence[RegionChains], samples: int) -> Iterator[list[Block]]:
        """Draw so many samples, and yield a block of each region at a time."""
        longest = max(chains.units_per_draw for chains in regions)
        per_task = min(_MAX_TASK_DRAWS, max(1, _TASK_UNITS // longest))
        for done in range(0, samples, CHAINS * per_task):
            self._observer.progress(done / samples)
            self._observer.pulse()
            left = samples - done
            draws = min(per_task, -(-left // CHAINS))
            results = self._runner([task for chains in regions for task in chains.tasks(draws)])
            yield [chains.advance(list(islice(results, CHAINS)), left) for chains in regions]
        self._observer.progress(1.0)


def _names(regions: Sequence[RegionChains]) -> str:
    return listed([chains.name for chains in regions], most=4)
