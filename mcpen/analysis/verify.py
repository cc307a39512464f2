"""A check of a database against the plain model. It shares no code with the search."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from textwrap import shorten

import moocore
import numpy as np

from mcpen.analysis.verify_bounds import Refutation, refuted_bounds
from mcpen.errors import DamagedError, InputError, McpenError
from mcpen.model.axes import archive_axes
from mcpen.model.criteria import MAL, with_terms
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.rules import RegionQuota
from mcpen.model.seats import apportion
from mcpen.model.validation import Breach, PlanValidator
from mcpen.query.required import run_bounds
from mcpen.store.database import Database
from mcpen.store.labels import mislabelled_plans
from mcpen.store.recomputing import ScoreRecomputer
from mcpen.store.records import PlanKind, Run, RunStatus, StoredPlan
from mcpen.support.memory import gc_paused
from mcpen.support.text import counted

DescribeBreach = Callable[[Instance, Breach], str]

_LONGEST_REASON = 120


@dataclass(frozen=True)
class Fault:
    """Something wrong with the file, a run or a plan."""

    run_id: int | None
    plan_id: int | None
    fault: str


def find_faults(
    database: Database, run_id: int | None, describe: DescribeBreach, rescores: bool = True
) -> Iterator[Fault]:
    """Find every fault in the file itself, and in one run or all.

    Without `rescores`, it skips the slow part, which checks each plan against its districts.
    """
    yield from _despite_damage(None, _file_faults(database))
    yield from _despite_damage(None, _faults_of_runs(database, run_id, describe, rescores))


def _despite_damage(run_id: int | None, faults: Iterator[Fault]) -> Iterator[Fault]:
    """Pass faults on, with one more if the data is so damaged that the check itself fails."""
    try:
        yield from faults
    except DamagedError as error:
        yield Fault(run_id, None, error.cause)
    except (McpenError, MemoryError):
        raise
    except Exception as error:  # A garbled value can raise anything.
        reason = shorten(f"{type(error).__name__}: {error}", _LONGEST_REASON)
        yield Fault(run_id, None, f"Some of its data cannot be read ({reason}).")


def _file_faults(database: Database) -> Iterator[Fault]:
    for damage in database.file_damage():
        yield Fault(None, None, f"SQLite's integrity check says: {damage}")
    for name in database.schema_damage():
        yield Fault(None, None, f"The {name} is missing, or has been changed.")
    for column in database.garbled_columns():
        yield Fault(None, None, f"The column {column} has a garbled value.")
    for table, parent, count in database.dangling_rows():
        yield Fault(None, None, f"{counted(count, 'row')} of {table} point to nothing in {parent}.")


def _faults_of_runs(
    database: Database, run_id: int | None, describe: DescribeBreach, rescores: bool
) -> Iterator[Fault]:
    for run in database.runs() if run_id is None else [database.run(run_id)]:
        # A long snapshot can hold writers up, so it is only taken of a run that may change.
        is_live = run.status == RunStatus.RUNNING
        with gc_paused(), database.snapshot() if is_live else nullcontext():
            of_run = _run_faults(database, run.run_id, describe, rescores)
            faults = list(_despite_damage(run.run_id, of_run))
        yield from faults


def _run_faults(
    database: Database, run_id: int, describe: DescribeBreach, rescores: bool
) -> Iterator[Fault]:
    run = database.run(run_id)
    plans = database.run_plans(run)
    yield from _RunChecker(database, run, plans).faults()
    if rescores:
        yield from _PlanChecker(database, run, describe).faults(plans)
        yield from _dominated_plans(database, run, plans)
        yield from map(_refutation, refuted_bounds(database, run, plans))
        for plan_id in sorted(mislabelled_plans(database, run_id)):
            yield Fault(run_id, plan_id, "Its districts' labels do not follow today's plan.")
    _read_the_rest(database, run)


def _read_the_rest(database: Database, run: Run) -> None:
    """Read what there is nothing to check against, since that fails if it is garbled."""
    database.votes(run)
    database.picks(run)
    database.proven_fronts(run)
    for plan in database.references(run).values():
        database.breaches(plan)
    for record in database.ensembles(run):
        database.load_ensemble(run, record)


def _refutation(found: Refutation) -> Fault:
    name = found.bound.goal.criterion.name
    return Fault(found.plan.run_id, found.plan.plan_id, f"Its {name} beats a bound in v_bounds.")


class _RunChecker:
    """A checker of what a run says of itself: its data, its lowest MAL and its archives' sizes."""

    def __init__(self, database: Database, run: Run, plans: Sequence[StoredPlan]) -> None:
        self.database, self.run, self.plans = database, run, plans
        self.instance = database.instance(run)

    def faults(self) -> Iterator[Fault]:
        for check in (self._data, self._claims, self._archive_sizes, self._totals):
            yield from (Fault(self.run.run_id, None, fault) for fault in check())

    def _data(self) -> Iterator[str]:
        outlines = self.database.outlines(self.run)
        units = tuple(replace(unit, outline=outlines.get(unit.id)) for unit in self.instance.units)
        whole = replace(self.instance, units=units)
        if (whole.digest, whole.population) != (self.run.instance_digest, self.run.population):
            yield "Its units, borders or outlines have changed since they were stored."
        if wrong := self.database.count_wrong_districts(self.run):
            districts = counted(wrong, "district")
            yield f"The stored people, size or largest unit is wrong for {districts}."

    def _claims(self) -> Iterator[str]:
        """Check `mal_best` and `mal_bound`, each against the plans that it speaks of."""
        run = self.run
        mals = {p.plan_id: p.scores[MAL.column] for p in self.plans if p.kind == PlanKind.NATIONAL}
        if run.mal_best is not None:
            # A part from another run, an edit or a later search may well beat the run's own best.
            beyond = self.database.national_ids_beyond_archives(run)
            counting = (mal for n, mal in mals.items() if n not in beyond or mal >= run.mal_best)
            if (lowest := min(counting, default=None)) != run.mal_best:
                yield (
                    f"It claims a lowest MAL of {run.mal_best}, "
                    f"but that of its national plans is {lowest}."
                )
        if run.solve_settings.allocation:  # Then the bound holds for that allocation alone.
            fixed = self.database.leading_allocation(run)
            allocations = self.database.national_allocations(run)
            mals = {n: mal for n, mal in mals.items() if allocations.get(n) == fixed}
        if mals and run.mal_bound is not None and (lowest := min(mals.values())) < run.mal_bound:
            yield f"It claims that no MAL is under {run.mal_bound}, but a plan has {lowest}."

    def _archive_sizes(self) -> Iterator[str]:
        sizes = Counter((str(p.region), p.quota) for p in self.plans if p.kind == PlanKind.ARCHIVE)
        listed = {(a.region, a.quota): a.plans for a in self.database.archives(self.run)}
        for region, quota in sorted(sizes.keys() | listed.keys()):
            if (claimed := listed.get((region, quota), 0)) != sizes[region, quota]:
                yield (
                    f"{region}:{quota} is listed with {counted(claimed, 'plan')}, "
                    f"but has {sizes[region, quota]:,}."
                )
        found = {(str(p.region), p.quota) for p in self.plans if p.kind == PlanKind.FOUND}
        for region, quota in sorted(found - listed.keys()):
            yield f"{region}:{quota} has found plans, but is not listed as an archive."

    def _totals(self) -> Iterator[str]:
        leading = self.database.leading_allocation(self.run)
        total = tuple(map(sum, zip(*leading.values(), strict=True)))
        adds_up = leading.keys() == self.instance.regions.keys() and total == self.run.rules.total
        # A run that stopped in Phase I has no allocation, though plans may be added to it later.
        if not adds_up and (leading or self.run.mal_bound is not None):
            yield "Its leading allocation is missing, or does not add up."
        if wrong := self.database.count_wrong_nation_seats(self.run):
            plans = counted(wrong, "plan")
            yield f"The gaps of {plans} are measured against the wrong total of seats."


class _PlanChecker:
    """A checker of each plan of a run: its identity, its scores and the rules."""

    def __init__(self, database: Database, run: Run, describe: DescribeBreach) -> None:
        self.database, self.run, self.describe = database, run, describe
        self.instance = database.instance(run)
        self.recomputer = ScoreRecomputer(database, run, run.scored)
        self.scorer = self.recomputer.scorer(run.seats)
        self.validator = PlanValidator(self.instance, run.rules)

    def faults(self, plans: Sequence[StoredPlan]) -> Iterator[Fault]:
        for stored, plan in self.recomputer.loaded(plans):
            for fault in self._check(stored, plan):
                yield Fault(self.run.run_id, stored.plan_id, fault)

    def _check(self, stored: StoredPlan, plan: Plan | None) -> Iterator[str]:
        if plan is None:
            yield "Its districts are missing, empty or from another instance."
            return
        if plan.fingerprint != stored.fingerprint:
            yield "Its fingerprint does not match its districts and seats."
        if stored.quota != plan.quota:
            yield f"It is filed under {stored.quota}, but is {plan.quota}."
        if stored.region and list(self.scorer.by_region(plan)) != [stored.region]:
            yield f"It is filed under {stored.region}, but has districts elsewhere."
            return
        yield from self._scores(stored, plan)
        yield from self._rules(stored, plan)
        if stored.region is None:
            yield from self._parts(stored, plan)

    def _scores(self, stored: StoredPlan, plan: Plan) -> Iterator[str]:
        scores = self.recomputer.score(stored, plan)
        for criterion in with_terms(self.run.scored):
            claimed, actual = stored.scores.get(criterion.column), scores[criterion.column]
            if claimed != actual:
                yield f"Its {criterion.name} is stored as {claimed}, but is {actual}."

    def _rules(self, stored: StoredPlan, plan: Plan) -> Iterator[str]:
        origin = stored
        with suppress(InputError):  # A lost parent is reported with the other broken keys.
            origin = self.database.origin(stored)
        if origin.kind != PlanKind.REFERENCE:
            quota = stored.quota if stored.region else self.run.rules.total
            for breach in self.validator.check(plan, quota):
                yield self.describe(self.instance, breach)
            # Found plans, and those of other runs, are legal with any seats within the limits.
            by_rule = origin.kind == PlanKind.ARCHIVE and origin.run_id == self.run.run_id
            yield from self._numbers_and_seats(plan, by_rule)
        elif origin != stored:  # A reference plan stands with its breaches, but edits add none.
            for breach in self.validator.added_breaches(self.database.load_plan(origin), plan):
                sentence = self.describe(self.instance, breach)
                yield f"It breaks more rules than {origin}, which it was edited from: {sentence}"

    def _numbers_and_seats(self, plan: Plan, by_rule: bool) -> Iterator[str]:
        for region, districts in self.scorer.by_region(plan).items():
            stats = [self.scorer.stats(district.units) for district in districts]
            if stats != sorted(stats, key=lambda district: district.largest.size_order):
                yield f"Its districts in {region} are not numbered by their largest units."
            if not by_rule:
                continue
            seats = [district.seats for district in districts]
            people = [district.people for district in stats]
            kept = [self.instance.kept_seats(district.units) for district in districts]
            due = apportion(people, sum(seats), self.scorer.nation, self.run.rules, kept)
            if seats != due:
                yield f"Its seats in {region} are {seats}, but the seat rule gives {due}."

    def _parts(self, stored: StoredPlan, plan: Plan) -> Iterator[str]:
        parts = self.database.load_plans(self.database.part_ids(stored)).values()
        if Plan(tuple(d for part in parts for d in part.districts)).fingerprint != plan.fingerprint:
            yield "It differs from the regional plans that it is made of."


def _dominated_plans(database: Database, run: Run, plans: Sequence[StoredPlan]) -> Iterator[Fault]:
    """Check that each archive is a front. Found plans are no part of it."""
    try:
        bounds = run_bounds(database, run)
    except InputError as error:
        yield Fault(run.run_id, None, f"Its --require cannot be read: {error.cause}")
        return
    columns = {quantity.column for quantity in with_terms(run.scored)}
    archives: defaultdict[tuple[str, RegionQuota], list[StoredPlan]] = defaultdict(list)
    for plan in plans:
        # A missing value is reported with the plan's scores.
        if plan.kind == PlanKind.ARCHIVE and columns <= plan.scores.keys():
            archives[str(plan.region), plan.quota].append(plan)
    for (region, quota), members in archives.items():
        axes = archive_axes(database.instance(run), run.criteria, bounds.get(region, ()))
        points = np.array([[c.sign * p.scores[c.column] for c in axes] for p in members])
        if len(axes) == 1:  # moocore wants two columns at least.
            points = np.hstack([points, points])
        for plan, is_on_front in zip(members, moocore.is_nondominated(points), strict=True):
            if not is_on_front:
                fault = f"Another plan of {region}:{quota} dominates or equals it."
                yield Fault(run.run_id, plan.plan_id, fault)
