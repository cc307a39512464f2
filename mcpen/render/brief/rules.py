"""The run's rules, and a plan's breaches of them, in a brief's language."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import zip_longest

from mcpen.analysis.brief.contents import Brief
from mcpen.model.instance import Instance
from mcpen.model.labels import label_order
from mcpen.model.validation import Breach, BreachKind
from mcpen.render.brief.language import Language

_MAX_NAMES = 5
_ON_SEATS = BreachKind.TOO_FEW_SEATS, BreachKind.TOO_MANY_SEATS


def rule_sentences(say: Language, brief: Brief) -> Iterator[str]:
    """State each rule that the run's plans must keep."""
    rules, instance = brief.run.rules, brief.instance
    districts, seats = say("count.districts", n=rules.districts), say("count.seats", n=rules.seats)
    yield say("rules.totals", districts=districts, seats=seats)
    if rules.min_seats == rules.max_seats:
        yield say("rules.equal_seats", n=rules.min_seats)
    else:
        yield say("rules.seats", low=rules.min_seats, high=rules.max_seats)
    yield say("rules.connected")
    if len(instance.regions) > 1:
        yield say("rules.regions")
    if kept := instance.kept_districts:
        yield say("rules.kept", n=len(kept), labels=say.listed(kept))
    if whole := instance.whole_areas:
        yield say("rules.whole", n=len(whole), areas=say.listed(whole, _MAX_NAMES))
    for key, together in (("rules.together", True), ("rules.apart", False)):
        if pairs := [pair for pair in instance.pairs if pair.together == together]:
            names = (" – ".join(instance.by_id[u].name for u in (p.a, p.b)) for p in pairs)
            yield say(key, n=len(pairs), pairs=say.listed(names, _MAX_NAMES))


def breach_lines(say: Language, brief: Brief) -> list[str]:
    """Word all the plan's breaches. Each kind has its first before any has a second."""
    by_kind: dict[BreachKind, list[Breach]] = {}
    for breach in _merged(brief.plan.breaches):
        by_kind.setdefault(breach.kind, []).append(breach)
    in_turn = (breach for turn in zip_longest(*by_kind.values()) for breach in turn if breach)
    return [word_breach(say, brief.instance, breach) for breach in in_turn]


def _merged(breaches: Iterable[Breach]) -> Iterator[Breach]:
    """Make one breach of the districts that have the same wrong number of seats."""
    alike: dict[int, list[Breach]] = {}
    for breach in breaches:
        if breach.kind in _ON_SEATS:
            alike.setdefault(breach.numbers["seats"], []).append(breach)
        else:
            yield breach
    for group in alike.values():
        labels = sorted((breach.districts[0] for breach in group), key=label_order)
        yield replace(group[0], districts=tuple(labels))


def word_breach(say: Language, instance: Instance, breach: Breach) -> str:
    """Fill in the phrase of a breach's kind. The units, or else the districts, set its plural."""

    def names(ids: Iterable[str]) -> str:
        return say.listed((unit.name for unit in instance.largest_first(ids)), _MAX_NAMES)

    numbers, key = breach.numbers, f"breach.{breach.kind}"
    fields: dict[str, str | int] = {
        **numbers,
        "n": len(breach.units or breach.districts),
        "held": say("count.seats", n=numbers.get("seats", 0)),
        "labels": say.listed(breach.districts),
        "units": names(breach.units),
        "regions": say.listed(breach.regions),
        "name": breach.name,
    }
    lines = [say(key, **fields)]
    if breach.kind is BreachKind.KEPT_UNITS_CHANGED:
        lost, gained = breach.units[: numbers["lost"]], breach.units[numbers["lost"] :]
        changes = {"breach.lost": lost, "breach.gained": gained}
        lines += [say(key, units=names(ids)) for key, ids in changes.items() if ids]
    return " ".join(lines)
