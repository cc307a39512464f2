"""The keys of the main screen that act on the highlighted plan."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial

from textual.screen import Screen

from mcpen.model.plan_format import PlanFormat
from mcpen.services.browse import Listing, Scope
from mcpen.services.export import export_text
from mcpen.services.pick import query_behind
from mcpen.store.records import StoredPlan
from mcpen.tui.background import copy
from mcpen.tui.screens.audit import AuditScreen
from mcpen.tui.screens.brief import BriefDialog
from mcpen.tui.screens.compare import CompareScreen
from mcpen.tui.screens.drafts import open_editor
from mcpen.tui.screens.election import ElectionScreen
from mcpen.tui.screens.export import ExportDialog
from mcpen.tui.screens.pick import PickDialog
from mcpen.tui.session import Session
from mcpen.tui.widgets.plan_table import PlanTable
from mcpen.tui.widgets.status import Status


class PlanActionsScreen(Screen[None]):
    """A screen with a table of plans, whose highlighted plan can be compared, picked or edited."""

    def __init__(self, session: Session, scope: Scope) -> None:
        super().__init__()
        self.session, self.database = session, session.database
        self.table, self.status = PlanTable(session, Listing(scope, [])), Status(id="status")
        self._waiting: list[Callable[[StoredPlan], object]] | None = None
        """While a listing loads, what has been asked of its first plan."""

    @abstractmethod
    def visit(self, plan: StoredPlan) -> None:
        """Show a plan among those of its archive, or of the nation."""

    def _with_plan(self, action: Callable[[StoredPlan], object]) -> None:
        """Act on the highlighted plan; or, while a query runs, on its answer when that comes."""
        if self._waiting is not None:
            self._waiting.append(action)
        elif self.table.plan and self.app.screen is self:
            action(self.table.plan)

    def action_mark(self) -> None:
        self._with_plan(self._mark)

    def _mark(self, plan: StoredPlan) -> None:
        self.session.marked = None if self.session.is_marked(plan) else plan
        self.table.refresh()
        self.status.say(f"c now compares with {self.session.marked or 'the current plan'}.")

    def action_compare(self) -> None:
        self._with_plan(self._compare)

    def _compare(self, plan: StoredPlan) -> None:
        CompareScreen.open(self, self.session, plan, query_behind(self.table.listing, plan))

    def action_pick(self) -> None:
        self._with_plan(self._pick)

    def _pick(self, plan: StoredPlan) -> None:
        query = query_behind(self.table.listing, plan)
        self.app.push_screen(PickDialog(self.database, plan, query))

    def action_export(self) -> None:
        self._with_plan(
            lambda plan: self.app.push_screen(ExportDialog.of_plan(self.database, plan))
        )

    def action_brief(self) -> None:
        self._with_plan(self._brief)

    def _brief(self, plan: StoredPlan) -> None:
        listing = self.table.listing
        query = listing.text if plan.plan_id in listing.answers[:1] else None
        self.app.push_screen(BriefDialog(self.session, plan, query))

    def action_edit(self) -> None:
        self._with_plan(partial(open_editor, self, self.session, self._visit_if_any))

    def offer_drafts(self) -> None:
        """Offer to go on with moves that an earlier visit left unsaved, if there are any."""
        open_editor(self, self.session, self._visit_if_any)

    def _visit_if_any(self, plan: StoredPlan | None) -> None:
        if plan:
            self.visit(plan)

    def action_election(self) -> None:
        self._with_plan(partial(ElectionScreen.open, self, self.session))

    def action_audit(self) -> None:
        self._with_plan(lambda plan: self.app.push_screen(AuditScreen(self.session, plan)))

    def action_copy(self) -> None:
        self._with_plan(self._copy)

    def _copy(self, plan: StoredPlan) -> None:
        def text() -> str:
            return export_text(self.database, plan, PlanFormat.ASSIGNMENT).text

        copy(self, f"the id,district table of {plan}", text)
