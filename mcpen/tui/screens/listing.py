"""The part of the main screen that decides which plans are listed: queries, regions and order."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial

from textual import on
from textual.widgets import Input

from mcpen.errors import McpenError
from mcpen.model.criteria import Criterion
from mcpen.services import browse
from mcpen.services.browse import Listing, QueryError, Scope
from mcpen.services.common.lookup import find_plan, is_fingerprint
from mcpen.store.records import Run, StoredPlan
from mcpen.support.text import listed
from mcpen.tui.background import in_background, notify
from mcpen.tui.screens import menus
from mcpen.tui.screens.notes import NotesScreen
from mcpen.tui.screens.plan_actions import PlanActionsScreen
from mcpen.tui.screens.settled import SettledScreen
from mcpen.tui.screens.shortlist import ShortlistScreen
from mcpen.tui.session import Session
from mcpen.tui.widgets.query_bar import QueryBar
from mcpen.tui.widgets.search_line import SearchLine
from mcpen.tui.widgets.table import TableView

_SEARCH_HINT = "F5 searches beyond the stored plans."
_FIRST_STEP = "Press a to ask for one, i for the table's key, ? for help."


class ListingScreen(PlanActionsScreen):
    """A screen whose table lists the plans that match the query in its bar."""

    def __init__(self, session: Session, scope: Scope) -> None:
        super().__init__(session, scope)
        self.bar, self.search = QueryBar(lambda: self.scope), SearchLine()
        self._history: list[tuple[Listing, StoredPlan | None]] = []
        """Where Escape goes back to."""
        self._coming: Scope | None = None
        """The scope of the last listing asked for, if that is known before it has loaded."""

    @property
    def scope(self) -> Scope:
        """The nation or archive that is on show."""
        return self.table.listing.scope

    @property
    def is_idle(self) -> bool:
        """Whether no listing is loading, and no query is being typed."""
        return self._waiting is None and self.focused is not self.bar

    @property
    def _today(self) -> StoredPlan | None:
        return self.session.today(self.scope.run.run_id, self.scope.region)

    def open(self, scope: Scope, text: str = "", plan: StoredPlan | None = None) -> None:
        """List the plans that match a query, and go to one of them."""
        self.load(partial(browse.list_plans, scope, text, hint=_SEARCH_HINT), plan)
        self._coming = scope

    def load(self, listing: Callable[[], Listing], plan: StoredPlan | None = None) -> None:
        """Make a listing in the background, then show it and go to the plan, or to its first."""

        def show(loaded: Listing) -> None:
            if self.focused is self.bar:  # The rest of a query must not be taken for commands.
                self._fill_table(loaded, plan, describe=False)
            else:
                self._show(loaded, plan)

        if self.focused is self.bar:
            self.set_focus(self.table)
        self.status.say("Working…")
        self._waiting, self._coming = [], None
        in_background(self, "listing", listing, show, self._refused)

    def _show(self, listing: Listing, plan: StoredPlan | None = None) -> None:
        self.table.focus()
        self.bar.value = listing.text
        self._fill_table(listing, plan)

    def _fill_table(self, listing: Listing, plan: StoredPlan | None, describe: bool = True) -> None:
        before, scope = self.scope, listing.scope
        is_pinned = plan in browse.yardsticks(scope)
        listing = listing.with_plan(plan) if plan and not is_pinned else listing
        self.table.show_listing(listing)
        first = 0 if listing.keys else -len(self.table.pinned)
        self.table.go_to((plan and self.table.row_of(plan)) or first)
        if describe:
            self._describe()
        self._listed(before)
        waiting, self._waiting = self._waiting or [], None
        for action in waiting[:1]:
            self._with_plan(action)

    @abstractmethod
    def _listed(self, before: Scope) -> None:
        """Bring the rest of the screen into line with a new listing. The last was of `before`."""

    def switch(self, scope: Scope, text: str = "") -> None:
        """Start afresh in another region or run."""
        self._history.clear()
        if scope.run.instance != self.scope.run.instance:
            self.session.marked = None
        self.open(scope, text)

    def catch_up(self, run: Run) -> None:
        """Show the run's plans as they are now, but leave the focus and the query bar alone."""
        listing = self.table.listing
        plan = self.table.plan if listing.keys else None  # Go to the first plan that comes.

        def show(fresh: Listing) -> None:
            if self.table.listing.keys is listing.keys:
                self._fill_table(fresh, plan, describe=self.focused is not self.bar)
            else:  # Escape has gone back to another listing.
                self._waiting = None

        def failed(error: McpenError) -> None:
            self._waiting = None
            if self.focused is not self.bar:
                self.status.say(error.cause)

        self._waiting, self._coming = [], None
        relist = partial(browse.relist, listing, run, _SEARCH_HINT)
        in_background(self, "listing", relist, show, failed)

    def _describe(self) -> None:
        listing = self.table.listing
        is_fresh = listing.keys and not (listing.text or listing.remarks)
        self.status.show_listing(listing, _FIRST_STEP if is_fresh else "")

    def action_notes(self) -> None:
        self.app.push_screen(NotesScreen(self.table.listing, self.table.criteria))

    def _refused(self, error: McpenError) -> None:
        self._waiting = None
        self.bar.focus()
        self.call_after_refresh(self._point_at, error)

    def _point_at(self, error: McpenError) -> None:
        self.bar.cursor_position = (
            error.at if isinstance(error, QueryError) else len(self.bar.value)
        )
        self.status.show_error(error, self.bar.content_region.x - self.status.content_region.x)

    @on(Input.Submitted)
    def _submit(self) -> None:
        self.bar.remember(self.bar.value)
        self.table.focus()
        if is_fingerprint(self.bar.value):
            find = partial(find_plan, self.database, self.bar.value, self.scope.run.run_id)
            in_background(self, "listing", find, self.visit, self._refused)
        else:
            self._history.clear()
            is_loading = self._waiting is not None
            self.open(self._coming if is_loading and self._coming else self.scope, self.bar.value)

    @on(Input.Changed)
    def _suggest(self, event: Input.Changed) -> None:
        if self.focused is self.bar and event.value != self.table.listing.text:
            _, words = browse.complete_query(self.scope, event.value)
            self.status.say(f"Next: {listed(words, most=10)}" if words else "")

    def action_type_query(self) -> None:
        self.set_focus(self.bar)

    def action_leave_query(self) -> None:
        self.table.focus()
        self.bar.value = self.table.listing.text
        self._describe()

    def visit(self, plan: StoredPlan) -> None:
        """Show a plan among those of its archive, or of the nation."""
        self._history.append((self.table.listing, self.table.plan))
        self.open(browse.scope_of_plan(self.database, plan), plan=plan)

    def action_back(self) -> None:
        if self.workers.cancel_group(self, "opening"):
            self.app.clear_notifications()
        elif self._waiting is not None and self.bar.value != self.table.listing.text:
            self.workers.cancel_group(self, "listing")
            self._waiting = None
            self.action_leave_query()
        elif self.focused is not self.table:
            self.table.focus()
        elif self._history:
            listing, plan = self._history.pop()
            self._show(listing.reloaded(), plan)
        elif self.table.listing.text or self.table.listing.remarks:
            self.open(self.scope, plan=self.table.plan)

    def action_search(self) -> None:
        if self.search.is_searching:
            self.search.stop()
        elif text := self.bar.value.strip():
            self.bar.remember(text)
            self.table.focus()
            self.search.start(self.scope, text)
        else:
            self.status.say("There is no query to search for. / types one, and a offers some.")

    @on(SearchLine.Finished)
    def _searched(self, event: SearchLine.Finished) -> None:
        """Show the new answer, unless the analyst has turned to something else."""
        here = (self.scope.run.run_id, str(self.scope.archive), self.bar.value.strip())
        if here == (event.scope.run.run_id, str(event.scope.archive), event.text) and self.is_idle:
            notify(self, event.outcome)
            self.load(
                partial(
                    browse.list_plans,
                    event.scope,
                    event.text,
                    searched=True,
                    hint="F5 searches again.",
                )
            )
        else:
            notify(self, f"{event.outcome} Ask `{event.text}` again to see its answer.")

    @on(SearchLine.Refused)
    def _search_refused(self, event: SearchLine.Refused) -> None:
        self._refused(event.error)

    def action_ask(self) -> None:
        def ask(text: str) -> None:
            self.bar.value = text
            self._submit()

        menus.choose_query(self.app, self.scope.run, self._today is not None, ask)

    def action_region(self) -> None:
        menus.choose_scope(self.app, self.scope, self.switch)

    def action_shortlist(self) -> None:
        def show(destination: tuple[Listing, StoredPlan] | None) -> None:
            if destination:
                self._history.append((self.table.listing, self.table.plan))
                self._show(*destination)

        self._with_plan(
            lambda _: self.app.push_screen(
                ShortlistScreen(self.session, self.scope, self.table.listing.text), show
            )
        )

    def action_settled(self) -> None:
        self._with_plan(
            lambda plan: self.app.push_screen(
                SettledScreen(self.session, self.scope, self.table.listing.text, plan)
            )
        )

    def action_sort(self) -> None:
        menus.choose_criterion(self.app, self.scope.run, "Sort by", self._sort)

    def action_sort_by(self, position: int) -> None:
        if position < len(self.scope.run.scored):
            self._sort(self.scope.run.scored[position])

    @on(TableView.HeaderClicked, "#plans")
    def _sort_by_column(self, event: TableView.HeaderClicked) -> None:
        if 0 < event.at <= len(self.table.criteria):
            self._sort(self.table.criteria[event.at - 1])

    def _sort(self, criterion: Criterion) -> None:
        listing = self.table.listing
        self.load(partial(listing.sorted_by, criterion, listing.order != (criterion, True)))

    def action_others(self) -> None:
        menus.choose_other_plan(self.app, self.scope, self.visit)
