"""Sentences for breaches of the rules."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import assert_never

from mcpen.model.instance import Instance
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.validation import Breach, BreachKind, WordedBreach
from mcpen.support.text import counted, listed


def worded_breaches(instance: Instance, breaches: Iterable[Breach]) -> list[WordedBreach]:
    """Pair each breach with its sentence, for the store."""
    return [WordedBreach(breach, breach_sentence(instance, breach)) for breach in breaches]


def breach_sentences(instance: Instance, breaches: Iterable[Breach | str]) -> list[str]:
    """Put each breach into a sentence, unless it was stored as a sentence alone."""
    return [b if isinstance(b, str) else breach_sentence(instance, b) for b in breaches]


def labelled_sentences(
    instance: Instance, breaches: Iterable[Breach | str], labels: Mapping[str, str]
) -> list[str]:
    """Word breaches for people. `labels` has the label for each number that they name."""

    def name(number: str) -> str:
        label = labels.get(number, number)
        return label if label == number else f"{label} (no. {number})"

    return breach_sentences(
        instance,
        (
            b if isinstance(b, str) else replace(b, districts=tuple(map(name, b.districts)))
            for b in breaches
        ),
    )


def breach_sentence(instance: Instance, breach: Breach) -> str:
    """Put a breach into a sentence, as `v_breaches` and JSON give it."""
    numbers, labels = breach.numbers, " and ".join(breach.districts)
    match breach.kind:
        case BreachKind.UNASSIGNED:
            text = f"No district holds {instance.name_units(breach.units)}"
        case BreachKind.REPEATED:
            text = f"More than one district holds {instance.name_units(breach.units)}"
        case BreachKind.DISCONNECTED:
            cut_off = instance.name_units(breach.units)
            text = f"District {labels} is in {numbers['pieces']} pieces; cut off: {cut_off}"
        case BreachKind.CROSSES_REGIONS:
            regions = listed(breach.regions)
            text = f"District {labels} lies in {len(breach.regions)} regions: {regions}"
        case BreachKind.TOO_FEW_SEATS | BreachKind.TOO_MANY_SEATS:
            side = "least" if breach.kind is BreachKind.TOO_FEW_SEATS else "most"
            seats = counted(numbers["seats"], "seat")
            text = f"District {labels} has {seats}; the rules say at {side} {numbers['limit']}"
        case BreachKind.PAIR_SEPARATED:
            text = f"{_pair(instance, breach)} must be together, but are in districts {labels}"
        case BreachKind.PAIR_JOINED:
            text = f"{_pair(instance, breach)} must be apart, but are both in district {labels}"
        case BreachKind.AREA_SPLIT:
            text = (
                f"The {breach.name} must stay whole, but is in districts {listed(breach.districts)}"
                f"; outside {breach.districts[0]}: {instance.name_units(breach.units)}"
            )
        case BreachKind.KEPT_UNITS_CHANGED:
            lost, gained = breach.units[: numbers["lost"]], breach.units[numbers["lost"] :]
            changes = [f"lacks {instance.name_units(lost)}"] if lost else []
            changes += [f"also has {instance.name_units(gained)}"] if gained else []
            text = f"Today's district {breach.name} must be kept, but district {labels} "
            text += "; it ".join(changes)
        case BreachKind.KEPT_SEATS_CHANGED:
            text = (
                f"Today's district {breach.name} must keep its "
                f"{counted(numbers['due_seats'], 'seat')}, but has {numbers['seats']}"
            )
        case BreachKind.WRONG_TOTALS:
            text = (
                f"It has {counted(numbers['districts'], 'district')} and "
                f"{counted(numbers['seats'], 'seat')}, "
                f"not {numbers['due_districts']} and {numbers['due_seats']}"
            )
        case BreachKind.SEATS_DO_NOT_FIT:
            due = Rules(**numbers)
            text = f"The leading allocation gives it {due.seats} seats, but {due.misfit(due.total)}"
        case BreachKind.REMAINDER_DOES_NOT_FIT:
            held = RegionQuota(numbers["districts"], numbers["seats"])
            rest = RegionQuota(numbers["other_districts"], numbers["other_seats"])
            text = f"Its districts/seats, {held}, leave the other regions {rest}, which cannot work"
        case _:
            assert_never(breach.kind)
    return f"{text}."


def _pair(instance: Instance, breach: Breach) -> str:
    return " and ".join(str(instance.by_id[unit]) for unit in breach.units)
