"""`--require`: the tests of `where`, as bounds on each region's search."""

from collections.abc import Callable, Mapping

from mcpen.model.bounds import Bound, bounds_of
from mcpen.model.criteria import check_measurable, measurable
from mcpen.model.instance import Instance
from mcpen.model.scoring import Scores
from mcpen.query.language import syntax
from mcpen.query.language.parser import parse_tests
from mcpen.query.language.syntax import Name, QueryError
from mcpen.support.text import matches, suggestion


def required_bounds(
    text: str, instance: Instance, references: Mapping[str, Callable[[], Mapping[str, Scores]]]
) -> dict[str, list[Bound]]:
    """Turn tests into bounds for each region.

    A reference plan's name stands for its value in each region that it covers.
    """
    bounds: dict[str, list[Bound]] = {region: [] for region in instance.regions}
    for test in parse_tests(text).tests:
        if not isinstance(rule := test.rule, syntax.Threshold):
            at = max(0, text.find(test.text.split()[0]))
            raise QueryError(
                text, at, "--require takes bounds on criteria.", "Try: MAL <= 1 and D < current"
            )
        check_measurable([rule.criterion], measurable(instance), instance.name)
        if isinstance(name := rule.value, Name):
            if not (found := matches(name.text, references)):
                raise QueryError(
                    text,
                    name.at,
                    f"No reference plan '{name.text}'{suggestion(name.text, references)}",
                )
            for region, scores in references[found[0]]().items():
                bounds[region] += bounds_of(
                    rule.criterion, rule.operator, scores[rule.criterion.column]
                )
        else:
            for in_region in bounds.values():
                in_region += bounds_of(rule.criterion, rule.operator, name)
    return bounds
