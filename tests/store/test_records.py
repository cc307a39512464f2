"""What stays the same as the model grows: digests and settings."""

from dataclasses import dataclass, replace

import pytest

from mcpen.model.instance import Instance, Pair, Unit
from tests.processes import ask

FIELDS = [("a", "Ñuñoa", "R", 10, 0.0, 1.5, 4.0), ("b", "B", "R", 20, 2.0, 3.0)]
RELEASED_DIGEST = "375c9d616056728ec6fd82d59fc4732edba7933f1205503c1a222dd6e31ce864"


@dataclass(frozen=True)
class NewerUnit(Unit):
    county: str | None = None


def instance_of(unit_class=Unit, **changes):
    first, second = (unit_class(*fields) for fields in FIELDS)
    return Instance.of("two", [replace(first, **changes), second], [("a", "b")])


def test_a_new_field_of_a_unit_changes_a_digest_only_where_it_is_used():
    assert instance_of().digest == instance_of(NewerUnit).digest == RELEASED_DIGEST
    assert instance_of(NewerUnit, county="Kerry").digest != RELEASED_DIGEST


@pytest.mark.parametrize(
    ("other", "same"),
    [
        (instance_of(baseline="1", subdivision="P", minority=1, name="A", area=None), True),
        (replace(instance_of(), name="other", pairs=(Pair("a", "b", True),)), True),
        (replace(instance_of(), units=instance_of().units[::-1]), True),
        (instance_of(population=11), False),
        (instance_of(region="S"), False),
        (instance_of(x=0.5), False),
        (replace(instance_of(), borders=()), False),
    ],
)
def test_the_same_map_means_the_same_people_places_and_borders(other, same):
    assert other.digest != RELEASED_DIGEST
    assert (other.map_digest == instance_of().map_digest) == same


def test_settings_that_a_release_lacked_take_their_defaults(hamlet):
    ask(hamlet.path, """UPDATE runs SET settings = '{"seed": 5, "since_dropped": 1}'""")
    run = hamlet.run()
    assert run.settings == {"seed": 5, "since_dropped": 1}
    assert (run.solve_settings.seed, run.solve_settings.method) == (5, "hybrid")
