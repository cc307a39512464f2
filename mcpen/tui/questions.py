"""Ready questions: queries under plain words, for those who have not read the paper."""

from collections.abc import Sequence

from mcpen.model.criteria import PAPER_CRITERIA, Criterion, leading
from mcpen.model.reference import CURRENT
from mcpen.render.criteria import explained
from mcpen.store.records import Run

READY_QUESTIONS = {
    "Most equal votes": "min MAL",
    "Fairest to the worst-off district": "min MAL given MAL_j*",
    "Most compact, of the most equal": "min D given MAL*",
    "Most compact, nearly as equal": "min D given MAL* within 10%",
    "Big cities apart, of the most equal": "min G given MAL*",
    "Far-flung towns, of the most equal": "max T given MAL*",
    "A balance, nearly the most equal": "compromise given MAL* within 10%",
    "A balance, more equal than today": "compromise where MAL < current",
    "Most equal, and as compact as today": "min MAL where D <= current",
    "Better than today in every way": "min MAL where dominates current",
    "Least change, of the most equal": "closest to current given MAL*",
    "Every plan": "",
}
_USUAL_PERCENTS = 1, 5
_WORDS = {
    "compromise": "the plan whose weakest criterion is nearest its best",
    "closest": "moves the fewest people to another district",
    "dominates": "no worse on any criterion, and better on one",
    "given": "only among the plans that are best on this, or within so much of it",
}


def ready_questions(run: Run, has_today: bool) -> dict[str, str]:
    """List the questions that suit the run's criteria, each with its query."""
    is_usual = set(PAPER_CRITERIA) <= set(run.criteria)
    ready = READY_QUESTIONS if is_usual else _questions_on(run.criteria)
    return {words: text for words, text in ready.items() if has_today or CURRENT not in text}


def _questions_on(criteria: Sequence[Criterion]) -> dict[str, str]:
    """Make up questions for other criteria. Each limits inequality, or nonsense would win."""
    main = leading(criteria)
    limits = {f"near the best {main.name}": f"given {main.name}* within 10%"}
    if main.unit == "percent":  # The best is next to nothing, and so is 10% of it.
        limits = {f"{main.name} ≤ {n}%": f"where {main.name} <= {n}" for n in _USUAL_PERCENTS}
    limits[f"{main.name} as today"] = f"where {main.name} {'<=' if main.sign > 0 else '>='} current"
    goals = {f"Best {c.short_name}": c.goal for c in criteria if c != main}
    goals |= {"A balance": "compromise"} if goals else {}
    return {
        f"Best {main.name}": main.goal,
        **{
            f"{goal_words}, {limit_words}": f"{goal} {limit}"
            for goal_words, goal in goals.items()
            for limit_words, limit in limits.items()
        },
        "Better than today in every way": f"{main.goal} where dominates current",
        "Every plan": "",
    }


def glossary(run: Run, text: str) -> str:
    """Say what each name in a ready question's query means, a line for each."""
    meanings = _WORDS | {c.name.rstrip("*"): explained(c) for c in run.scored}
    words = dict.fromkeys(text.split())
    lines = [f"{w}: {meanings[w.rstrip('*')]}" for w in words if w.rstrip("*") in meanings]
    return "\n".join(lines)
