from mcpen.model.instance import Instance, Unit
from mcpen.model.plan import Proposal
from mcpen.model.reference import assess
from mcpen.model.rules import RegionQuota, Rules
from mcpen.render.breaches import breach_sentences

# A line: a - b - c in the north, then d - e in the south.
PEOPLE = {"a": 50, "b": 10, "c": 10, "d": 20, "e": 10}
LINE = Instance.of(
    "line",
    [
        Unit(u, u, "north" if u < "d" else "south", PEOPLE[u], 3.0 * at, 4.0 * at)
        for at, u in enumerate(PEOPLE)
    ],
    zip("abcd", "bcde", strict=True),
)
RULES = Rules(3, 10, 1, 6)


def proposal(seats=None, **districts):
    return Proposal({label: frozenset(units) for label, units in districts.items()}, seats)


def test_criteria_worked_out_on_paper():
    plan = assess(LINE, RULES, proposal({"p": 4, "q": 3, "r": 3}, p="a", q="bc", r="de"), {})
    assert plan.national.scores == {
        **{"mal": 10, "mal_max": 10, "d": 10, "g": 40, "t": 10},
        **{"cut_edges": 1, "deviation": 100 / 3},
        **{"deviation_high": 25, "deviation_low": -100 / 3, "deviation_range": 25 + 100 / 3},
    }


def test_every_breach_is_listed_and_a_district_counts_where_its_largest_unit_is():
    plan = assess(LINE, RULES, proposal({"p": 7, "q": 1}, p="a", q="bd"), {})
    assert breach_sentences(LINE, plan.broken_rules) == [
        "No district holds c, e.",
        "District p has 7 seats; the rules say at most 6.",
        "District q is in 2 pieces; cut off: d.",
        "District q lies in 2 regions: north, south.",
        "It has 2 districts and 8 seats, not 3 and 10.",
    ]
    assert [d.label for d in plan.regional["south"].plan.districts] == ["q"]
    assert plan.nation.seats == 8


def test_a_plan_for_one_whole_region_is_complete_and_shares_that_regions_seats():
    leading = {"north": RegionQuota(2, 7), "south": RegionQuota(1, 3)}
    plan = assess(LINE, RULES, proposal(p="a", q="bc"), leading)
    assert (plan.national, plan.broken_rules, plan.nation.seats) == (None, [], 10)
    assert [district.seats for district in plan.regional["north"].plan.districts] == [5, 2]


def test_a_plan_for_one_region_must_hold_its_seats_and_leave_the_others_enough():
    leading = {"north": RegionQuota(2, 7), "south": RegionQuota(1, 3)}
    too_few, too_many = (
        breach_sentences(LINE, assess(LINE, RULES, plan, leading).broken_rules)[-1]
        for plan in (proposal(p="abc"), proposal(p="a", q="b", r="c"))
    )
    assert too_few == (
        "The leading allocation gives it 7 seats, but 1 district of at most 6 seats holds 6, not 7."
    )
    assert too_many == "Its districts/seats, 3/7, leave the other regions 0/3, which cannot work."
