from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcpen.model.labels import Labeller, label_order
from mcpen.model.plan import District, Plan
from tests.instances import grid, random_map


def plan_of(groups):
    return Plan(tuple(District(label, frozenset(units), 1) for label, units in groups.items()))


def drawn(data, instance, prefix=""):
    """Draw up to four districts in each region, connected or not."""
    groups = {}
    for unit in instance.units:
        groups.setdefault(f"{prefix}{unit.region}.{data.draw(st.integers(0, 3))}", []).append(
            unit.id
        )
    return groups


@given(st.data(), st.integers(0, 999), st.sampled_from([2, 1000]))
def test_labels_keep_the_most_people_and_agree_by_region(data, seed, most_people):
    instance = random_map(seed, [6, 5], most_people)
    today, groups = drawn(data, instance, "T"), drawn(data, instance)
    labeller = Labeller(instance.units, today)
    labels = dict(zip(groups, labeller.of_plan(plan_of(groups)), strict=True))
    assert len(set(labels.values())) == len(groups)
    assert all(x not in today or set(groups[d]) & set(today[x]) for d, x in labels.items())

    def staying(pairs):
        return sum(instance.people(set(groups[d]) & set(today.get(x, ()))) for d, x in pairs)

    for region in instance.regions:
        names = [name for name in groups if region in name]
        choices = permutations([f"T{region}.{n}" for n in range(4)], len(names))
        best = max(staying(zip(names, choice, strict=True)) for choice in choices)
        assert staying((name, labels[name]) for name in names) == best
        alone = plan_of({name: groups[name] for name in reversed(names)})
        assert labeller.of_plan(alone) == [labels[name] for name in reversed(names)]


@given(st.data(), st.integers(0, 999), st.booleans())
def test_a_move_relabels_no_other_district(data, seed, has_today):
    instance = random_map(seed, [7], 1000)
    today, groups = drawn(data, instance, "T"), drawn(data, instance)
    labeller = Labeller(instance.units, today if has_today else {})
    parent = plan_of(groups).relabelled(labeller.of_plan(plan_of(groups)))
    moved = {data.draw(st.sampled_from(instance.units)).id}
    target = data.draw(st.sampled_from(parent.labels))
    after = {x: units | moved if x == target else units - moved for x, units, _ in parent.districts}
    edited = plan_of({label: units for label, units in after.items() if units})
    labels = labeller.of_edit(parent, edited)
    assert len(set(labels)) == len(labels)
    for district, label in zip(edited.districts, labels, strict=True):
        if district in parent.districts or not has_today:
            assert label == district.label
        assert label not in today or district.units & set(today[label])


@pytest.mark.parametrize(
    ("regions", "todays", "expected"),
    [
        (1, "West", {"West", "N1", "N2", "N3"}),
        (1, "n1", {"n1", "NN1", "NN2", "NN3"}),
        (2, "West", {"West", "N1a", "N2a", "N2b"}),
        (1, None, {"1", "2", "3", "4"}),
        (2, None, {"1a", "1b", "2a", "2b"}),
    ],
)
def test_new_labels_are_unlike_todays(regions, todays, expected):
    instance = grid(2, 2, regions=regions)
    labeller = Labeller(instance.units, {todays: ["000000"]} if todays else {})
    assert set(labeller.of_plan(plan_of({u.id: [u.id] for u in instance.units}))) == expected


def test_labels_sort_naturally():
    labels = ["2", "10", "Éast", "N1a", "Ward 9", "ward 10"]
    assert sorted(set(labels), key=label_order) == labels
