"""Running every region's chains in rounds, each twice as long as the last, until they mix."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice

from mcpen.model.ensemble import MIN_SAMPLES_TO_MIX, RegionSamples
from mcpen.solver.runner import Runner
from mcpen.solver.sampling.chains import CHAINS, DrawnBlock, RegionChains
from mcpen.support.progress import Observer
from mcpen.support.text import listed

DEFAULT_SAMPLES = 10_000
_MAX_ASSIGNMENTS = 40_000_000
"""The most units, over all its samples, that a default ensemble stores."""
_MAX_WORK = 8_000_000_000
"""No round begins that would take the chains past so much work: a few minutes of one core."""
_SWEEPS, _MAX_SWEEPS_PER_DRAW = 10_000, 20
"""The first round's samples are spread over so many sweeps."""
_SMALL_UNITS, _SMALL_FACTOR = 128, 4
"""A region this small gets so many times the sweeps, which cost only a few seconds."""
_BURN_IN_SHARE, _MIN_BURN_IN_SWEEPS = 0.1, 100
_TASK_UNITS, _MAX_TASK_DRAWS = 1_000_000, 1_000


class Sampler:
    """The chains of all the regions that are sampled. `regions` always has whole, equal draws."""

    def __init__(self, chains: Sequence[RegionChains], runner: Runner, observer: Observer) -> None:
        self._chains, self._runner, self._observer = chains, runner, observer
        self._drawn: list[tuple[RegionChains, list[DrawnBlock], int]] = []

    @property
    def regions(self) -> list[RegionSamples]:
        """The last finished round of each region, or as much of the first as has been drawn."""
        return [chains.samples(blocks, sweeps) for chains, blocks, sweeps in self._drawn]

    def draw(
        self, asked: int | None, unmixed: Callable[[list[RegionSamples]], Collection[str]]
    ) -> None:
        """Draw samples, and again where the chains have not mixed. Earlier rounds are burn-in."""
        samples = self._burn_in(asked)
        self._first_round(samples)
        while samples >= MIN_SAMPLES_TO_MIX and (names := unmixed(self.regions)):
            again = [chains for chains in self._chains if chains.region in names]
            # A round is about as long as all those before it.
            if not again or _work(self._chains) + _work(again) > _MAX_WORK:
                return
            self._longer_round(again, samples)

    def _burn_in(self, asked: int | None) -> int:
        """Let the chains leave their starts. Returns how many samples to draw."""
        for chains in self._chains:
            factor = _SMALL_FACTOR if len(chains.compiled.labels) <= _SMALL_UNITS else 1
            sweeps = math.ceil(factor * _SWEEPS / (asked or DEFAULT_SAMPLES))
            chains.sweeps = min(sweeps, _MAX_SWEEPS_PER_DRAW)
        self._observer.stage(f"Warming up {CHAINS} chains in {_names(self._chains)}")
        done = CHAINS * math.ceil(_MIN_BURN_IN_SWEEPS / min(c.sweeps for c in self._chains))
        self._discard(done)
        samples = asked or self._default_samples(work_per_draw=_work(self._chains) / done)
        self._discard(int(_BURN_IN_SHARE * samples) - done)
        return samples

    def _default_samples(self, work_per_draw: float) -> int:
        """Choose fewer than usual where they would be too large to store, or too slow to draw."""
        units = sum(len(chains.compiled.labels) for chains in self._chains)
        affordable = int(min(_MAX_ASSIGNMENTS / units, _MAX_WORK / 2 / max(work_per_draw, 1)))
        samples = min(DEFAULT_SAMPLES, max(MIN_SAMPLES_TO_MIX, affordable))
        return samples - samples % CHAINS

    def _discard(self, samples: int) -> None:
        for _ in self._blocks(self._chains, samples):
            pass

    def _first_round(self, samples: int) -> None:
        self._observer.stage(f"Sampling {samples:,} plans of {_names(self._chains)}")
        for blocks in self._blocks(self._chains, samples):
            earlier = [drawn[1] for drawn in self._drawn] or [[] for _ in blocks]
            self._drawn = [
                (chains, [*before, block], chains.sweeps)
                for chains, before, block in zip(self._chains, earlier, blocks, strict=True)
            ]

    def _longer_round(self, regions: Sequence[RegionChains], samples: int) -> None:
        for chains in regions:
            chains.sweeps *= 2
        self._observer.stage(f"Not mixed yet: sampling {_names(regions)} for twice as long")
        blocks = zip(*self._blocks(regions, samples), strict=True)
        fresh = {c.region: (c, list(b), c.sweeps) for c, b in zip(regions, blocks, strict=True)}
        self._drawn = [fresh.get(drawn[0].region, drawn) for drawn in self._drawn]

    def _blocks(self, regions: Sequence[RegionChains], samples: int) -> Iterator[list[DrawnBlock]]:
        """Draw so many samples, and yield a block of each region at a time."""
        longest = max(chains.units_per_draw for chains in regions)
        per_task = min(_MAX_TASK_DRAWS, max(1, _TASK_UNITS // longest))
        for done in range(0, samples, CHAINS * per_task):
            self._observer.progress(done / samples)
            self._observer.pulse()
            left = samples - done
            draws = min(per_task, math.ceil(left / CHAINS))
            results = self._runner([task for chains in regions for task in chains.tasks(draws)])
            yield [chains.advance(list(islice(results, CHAINS)), left) for chains in regions]
        self._observer.progress(1.0)


def _work(regions: Sequence[RegionChains]) -> int:
    return sum(chains.work for chains in regions)


def _names(regions: Sequence[RegionChains]) -> str:
    return listed([chains.name for chains in regions], most=4)
