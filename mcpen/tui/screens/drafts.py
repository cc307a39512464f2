"""The way into the editor, which first offers any moves that were left unsaved."""

from collections.abc import Callable
from functools import partial
from typing import Any

from textual.screen import Screen

from mcpen.render.table import TextTable
from mcpen.services.drafts import EditDraft, find_drafts
from mcpen.store.records import StoredPlan
from mcpen.support.text import counted, listed
from mcpen.tui.background import in_background
from mcpen.tui.screens.dialogs import Chooser
from mcpen.tui.screens.editor import EditorScreen
from mcpen.tui.session import Session

_RESUME, _KEEP, _DISCARD = range(3)
_ANSWERS = [("Go on with them",), ("Not now, but keep them",), ("Discard them",)]


def open_editor(
    node: Screen[Any],
    session: Session,
    closed: Callable[[StoredPlan | None], None],
    plan: StoredPlan | None = None,
) -> None:
    """Edit a plan, from its draft if the analyst wishes. With no plan, only offer a draft."""
    edit = partial(EditorScreen.open, node, session, closed)

    def answered(drafts: list[EditDraft], answer: int | None) -> None:
        if answer == _RESUME:
            edit(drafts[0].plan, drafts[0])
        elif answer == _DISCARD:
            drafts[0].discard()
            offer(drafts[1:])
        elif answer == _KEEP:
            offer([])

    def offer(drafts: list[EditDraft]) -> None:
        if drafts:
            node.app.push_screen(_question(session, drafts[0]), partial(answered, drafts))
        elif plan:
            edit(plan)

    def found(drafts: list[EditDraft]) -> None:
        if node.app.screen is node:
            offer(drafts)

    in_background(node, "drafts", partial(find_drafts, session.database, plan), found)


def _question(session: Session, draft: EditDraft) -> Chooser:
    plan, database = draft.plan, session.database
    units = database.instance(database.run(plan.run_id)).by_id
    names = dict.fromkeys(units[m.unit_id].name for m in draft.moves if m.unit_id in units)
    heading = f"You left {counted(len(draft.moves), 'move')} on {plan} of run {plan.run_id}"
    detail = f"Moved: {listed(list(names), most=6)}. Last change: {draft.written:%Y-%m-%d %H:%M}."
    table = TextTable((heading,), "<", _ANSWERS, "Unsaved moves")
    return Chooser(table, details=[detail] * len(_ANSWERS))
