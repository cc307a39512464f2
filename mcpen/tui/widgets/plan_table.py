"""The plans of a listing, each value marked against today's."""

from mcpen.model.criteria import CRITERIA, MOVED, Criterion
from mcpen.model.reference import CURRENT, SEATS_ONLY
from mcpen.render.values import format_count
from mcpen.services.browse import Listing, yardsticks
from mcpen.store.records import PlanKind, StoredPlan
from mcpen.tui.figures import marked
from mcpen.tui.session import Session
from mcpen.tui.widgets.table import Cells, TableColumn, TableView

_LABEL, _FIGURE = 14, 11
_DISTANCES = {"population": "people", "units": "units", "area": "km²"}
_YARDSTICKS = {CURRENT: "today", SEATS_ONLY: "reseated"}


class PlanTable(TableView):
    """A row for each plan, under today's and `seats_only`, with the criteria that fit."""

    def __init__(self, session: Session, listing: Listing) -> None:
        super().__init__(id="plans")
        self.session, self.listing = session, listing
        self.criteria: list[Criterion] = []
        self.pinned: list[StoredPlan] = []
        self._today: dict[tuple[int, str | None], StoredPlan | None] = {}

    @property
    def plan(self) -> StoredPlan | None:
        """The highlighted plan."""
        return self._plan(self.cursor) if self.cursor < len(self.listing) else None

    def row_of(self, plan: StoredPlan) -> int | None:
        """Find a plan's row, pinned or listed."""
        if plan in self.pinned:
            return self.pinned.index(plan) - len(self.pinned)
        return self.listing.row_of(plan)

    def show_listing(self, listing: Listing) -> None:
        """Show a listing. The criteria that it is sorted by, or names, get room first."""
        self._today.clear()  # A run that is starting may have stored it since.
        self.listing, self.pinned = listing, yardsticks(listing.scope)
        sorting = [listing.order[0]] if listing.order else []
        wanted = list(
            dict.fromkeys(
                [
                    *sorting,
                    *listing.criteria,
                    *listing.scope.run.criteria,
                    *listing.scope.run.scored,
                ]
            )
        )
        by = listing.distance_by
        extra = [TableColumn("moved  ", _FIGURE, ">", f"{_DISTANCES[by]}  ")] if by else []
        width = (self.size.width or 78) - 2 - len(extra) * (_FIGURE + 1)
        room = max(1, (width - _LABEL) // (_FIGURE + 1))
        in_order = dict.fromkeys([*listing.scope.run.criteria, *CRITERIA])
        self.criteria = [criterion for criterion in in_order if criterion in wanted[:room]]
        label = max(_LABEL, min(28, width - len(self.criteria) * (_FIGURE + 1)))
        has_today = any(plan.name == CURRENT for plan in self.pinned)
        columns = [
            TableColumn("  Plan", label, "<", "✓ beats today" if has_today else ""),
            *(TableColumn(self._title(c), _FIGURE, ">", _caption(c)) for c in self.criteria),
            *extra,
        ]
        self.show_rows(columns, len(listing), self._cells, pinned=len(self.pinned))

    def on_resize(self) -> None:
        self.show_listing(self.listing)

    def _title(self, criterion: Criterion) -> str:
        by, best_first = self.listing.order or (None, True)
        rising = (criterion.sign > 0) == best_first
        return f"{criterion.short_name} {' ' if by != criterion else '↑' if rising else '↓'}"

    def _current(self, run_id: int, region: str | None) -> StoredPlan | None:
        if (run_id, region) not in self._today:
            self._today[run_id, region] = self.session.today(run_id, region)
        return self._today[run_id, region]

    def _plan(self, row: int) -> StoredPlan | None:
        return self.pinned[row] if row < 0 else self.listing[row]

    def _cells(self, row: int) -> Cells:
        if not (plan := self._plan(row)):
            return ["  dropped"]
        # The figures of a plan for only some regions cannot be set against the nation's.
        unmatched = (row < 0 and plan.name == CURRENT) or plan.is_partial
        today = None if unmatched else self._current(plan.run_id, plan.region)
        figures = [
            marked(c, plan.scores[c.column], today.scores[c.column] if today else None)
            if c.column in plan.scores
            else ""  # SQL can list plans of several runs.
            for c in self.criteria
        ]
        return [self._label(plan, row), *figures, self._distance(row)]

    def _distance(self, row: int) -> str:
        listing = self.listing
        if row < 0 or (moved := listing.distances.get(listing.keys[row])) is None:
            return ""
        return format_count(moved / 1e6 if listing.distance_by == "area" else moved) + "  "

    def _label(self, plan: StoredPlan, row: int) -> str:
        is_pick = plan.name and plan.kind != PlanKind.REFERENCE
        sign = "◆" if self.session.is_marked(plan) else "★" if is_pick else " "
        is_answer = row >= 0 and self.listing.keys[row] in self.listing.answers
        remark = " answer" if is_answer else " edited" if plan.kind == PlanKind.EDITED else ""
        label = f"{sign} " + (plan.name or f"{plan.plan_id or 'new'}{remark}")
        glossed = f"{label} ({_YARDSTICKS.get(plan.name or '')})"
        return glossed if row < 0 and len(glossed) <= self.columns[0].width else label


def _caption(criterion: Criterion) -> str:
    """Give the plain words under a criterion's name, in line with its values if they fit."""
    words = criterion.label or ("people" if criterion == MOVED else "")
    return words and f"{words}  "[:_FIGURE]
