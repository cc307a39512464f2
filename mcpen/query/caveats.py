"""When the best stored plan may be far from the best there is, and how to search for that."""

from mcpen.model.criteria import Criterion
from mcpen.query.answer import Answer
from mcpen.query.binding import Nearest, Question
from mcpen.query.syntax import Extreme
from mcpen.settings import solve_command
from mcpen.text import listed


def caveats(question: Question, answer: Answer | None) -> list[str]:
    """An archive holds only plans that are good on its run's criteria."""
    run, region = question.scope.run, question.scope.region
    extremes = [goal for goal in question.goals if isinstance(goal, Extreme)]
    bounds = [bound for test in question.filters if len(test.bounds) == 1 for bound in test.bounds]
    wishes = [(goal.criterion, goal.sign) for goal in extremes]
    wishes += [(bound.criterion, bound.sign) for bound in bounds]
    against = list(dict.fromkeys(c for c, sign in wishes if sign != c.sign))
    others = [c for c in question.criteria if c not in run.criteria and c not in against]
    unsought = [criterion.name for criterion in others] + [_bad(criterion) for criterion in against]
    beyond = ["closeness to a plan"] * any(isinstance(goal, Nearest) for goal in question.goals)
    beyond += ["units together or apart"] * any(test.units for test in question.filters)
    if not unsought + beyond:
        return []
    notes = [
        f"The run did not search for {listed(unsought + beyond)}, "
        "so plans that are not stored may do better."
    ]
    settings = run.settings | {"criteria": ",".join(c.column for c in (*run.criteria, *others))}
    if region and len(question.scope.database.instance(run).regions) > 1:
        settings["only"] = region
    required = [
        f"{b.criterion.column} {b.operator} {b.limit!r}"
        for b in bounds
        if b.sign != b.criterion.sign
    ]
    required += [
        f"{goal.criterion.column} {'<' if goal.sign > 0 else '>'} "
        f"{answer.plans[0].scores[goal.criterion.column]!r}"
        for goal in extremes
        if answer and goal.sign != goal.criterion.sign
    ]
    if required and region:  # Bounds bind regional plans, so national values would not do.
        settings["require"] = " and ".join(filter(None, [settings.get("require"), *required]))
    if others or (required and region):
        notes.append(f"To search for it: {solve_command(run.source, settings)}")
    elif required:
        notes.append("Ask with --region to get the command that searches for it there.")
    return notes


def _bad(criterion: Criterion) -> str:
    return f"{'high' if criterion.sign > 0 else 'low'} {criterion.name}"
