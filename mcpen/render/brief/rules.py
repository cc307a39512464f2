"""The run's rules, and a plan's breaches of them, in a brief's language."""

from collections.abc import Iterable, Iterator

from mcpen.analysis.brief.contents import Brief
from mcpen.model.instance import Instance
from mcpen.model.validation import Breach, BreachKind
from mcpen.render.brief.language import Language

_MAX_BREACHES, _MAX_NAMES = 12, 5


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


def worded_breaches(say: Language, brief: Brief) -> list[str]:
    """Word the plan's breaches, or the first of very many."""
    breaches = brief.plan.breaches
    lines = [word_breach(say, brief.instance, breach) for breach in breaches[:_MAX_BREACHES]]
    rest = len(breaches) - len(lines)
    return [*lines, say("breach.more", n=rest)] if rest else lines


def word_breach(say: Language, instance: Instance, breach: Breach) -> str:
    """Fill in the phrase of a breach's kind. Its plural follows the seats, or else the units."""

    def names(ids: Iterable[str]) -> str:
        return say.listed((unit.name for unit in instance.largest_first(ids)), _MAX_NAMES)

    numbers, key = breach.numbers, f"breach.{breach.kind}"
    fields: dict[str, str | int] = {
        **numbers,
        "n": numbers.get("seats", len(breach.units)),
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
