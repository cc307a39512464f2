"""Finishing a query that is being typed."""

import re

from mcpen.query.language.parser import A_CRITERION, A_PLAN, A_UNIT, expected_after
from mcpen.query.names import plan_names
from mcpen.query.scope import Scope
from mcpen.support.text import fold

_OPEN_LIST_ITEM = re.compile(r"\((?:[^()]*,)?\s*([^(),]*)$")
_LAST_WORD = re.compile(r"([^\s<>=|(),]*)$")


def complete_query(scope: Scope, text: str) -> tuple[str, list[str]]:
    """Split off the word being typed, and list the words that may stand there."""
    typed = _OPEN_LIST_ITEM.search(text) or _LAST_WORD.search(text)
    assert typed
    start, prefix = text[: typed.start(1)], fold(typed[1]).lstrip('"')
    words = [word for expected in expected_after(start) for word in _words(scope, expected)]
    return start, [word for word in words if fold(word).lstrip('"').startswith(prefix)]


def quoted(name: str) -> str:
    """Spell a plan's name as a query must."""
    return name if re.fullmatch(r"[\w.-]+", name) else f'"{name}"'


def _words(scope: Scope, expected: str) -> list[str]:
    if expected == A_CRITERION:
        return [criterion.name for criterion in scope.run.scored]
    if expected == A_PLAN:
        return [quoted(name) for name in sorted(plan_names(scope.database, scope.run))]
    if expected == A_UNIT:
        units = scope.database.instance(scope.run).units
        in_scope = (unit for unit in units if scope.region in (None, unit.region))
        return sorted(u.name if re.fullmatch(r"\w[\w .'-]*", u.name) else u.id for u in in_scope)
    return [] if " " in expected or expected in "|≤≥" else [expected]
