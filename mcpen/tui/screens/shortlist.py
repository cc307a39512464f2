"""A few plans that pass the query and differ most, side by side."""

import textwrap
from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType

from mcpen.errors import McpenError
from mcpen.model.criteria import find_criterion
from mcpen.render.shortlist import best_at_clause
from mcpen.render.values import format_count
from mcpen.services.browse import Listing, Scope
from mcpen.services.pick import list_picks, query_behind
from mcpen.services.shortlist import ShortlistResult, shortlist_in
from mcpen.store.records import StoredPlan
from mcpen.support.text import counted
from mcpen.tui.background import in_background, notify
from mcpen.tui.captions import scope_name
from mcpen.tui.screens.notes import NotesScreen
from mcpen.tui.screens.side_by_side import Entry, SideBySideScreen
from mcpen.tui.session import Session

_FIRST_COUNT, _CELL = 5, 11


class ShortlistScreen(SideBySideScreen[tuple[Listing, StoredPlan] | None]):
    """A shortlist. It closes with its plans as a listing, and the one to go to."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("l", "dismiss", show=False),
        Binding("p", "pick", "Pick"),
        Binding("space", "mark", "Mark"),
        Binding("i", "notes", "Notes"),
        Binding("plus,equals_sign", "resize_list(1)", "Plans", key_display="+ -"),
        Binding("minus", "resize_list(-1)", show=False),
    ]

    def __init__(self, session: Session, scope: Scope, text: str) -> None:
        super().__init__(session)
        self._scope, self._text, self._count = scope, text, _FIRST_COUNT
        self.result: ShortlistResult | None = None
        self._state = ""
        """What the headline says in place of the result, while there is none or it is stale."""

    def on_mount(self) -> None:
        self._load()

    def _load(self) -> None:
        def loaded(result: ShortlistResult) -> None:
            self.result, self.criteria, self._state = result, result.criteria, ""
            self._count = len(result.shortlist.plans)
            self.show()

        def failed(error: McpenError) -> None:
            notify(self, str(error), problem=True)
            if self.result:
                loaded(self.result)
            else:
                self.dismiss()

        self._state = f"Choosing {counted(self._count, 'plan')}…"
        self.show()
        work = partial(shortlist_in, self._scope, self._text, self._count)
        in_background(self, "shortlist", work, loaded, failed)

    def describe(self) -> None:
        place = scope_name(self._scope)
        self.set_headline(
            f"Shortlist · {place} · {self._state or self._text or 'all stored plans'}"
        )
        if not (result := self.result):
            return
        found = result.shortlist
        self.at = max(0, min(self.at, len(found.plans) - 1))
        height = max(len(_lines(names)) for names in found.best_at)
        more = [("", "")] * (height - 1)
        self.fact_labels = [("Best here at", "Best at"), *more, ("People apart", "Apart")]
        picks = {pick.plan.plan_id: pick.name for pick in list_picks(self.database).picks}
        self.entries = [
            self._entry(result, at, picks.get(plan.plan_id), height)
            for at, plan in enumerate(found.plans)
        ]

    def _entry(self, result: ShortlistResult, at: int, name: str | None, height: int) -> Entry:
        """Describe one plan, with `height` rows for what it is best at."""
        found, listing = result.shortlist, result.listing
        plan, best_at = found.plans[at], found.best_at[at]
        number = str(plan.plan_id or f"new {at + 1}")
        sign = "◆ " if self.session.is_marked(plan) else "★ " if name else ""
        role = "answers the query, and " if listing.keys[at] in listing.answers else ""
        sentence = f"{name or f'Plan {number}'} {role}{best_at_clause(best_at)}."
        apart = "" if at == self.at else format_count(found.between[self.at][at])
        return Entry(
            plan,
            sign + (name or number),
            f"{sentence}\n{' '.join(result.notes)}",
            [*[*_lines(best_at), ""][:height], apart],
            query_behind(listing, plan),
            best_at,
        )

    def action_visit(self) -> None:
        if result := self.result:
            self.with_entry(lambda entry: self.dismiss((result.listing.reloaded(), entry.plan)))

    def action_notes(self) -> None:
        if result := self.result:
            self.app.push_screen(NotesScreen(result.listing, result.criteria, result.command))

    def action_mark(self) -> None:
        self.with_entry(self._mark)

    def _mark(self, entry: Entry) -> None:
        self.session.marked = None if self.session.is_marked(entry.plan) else entry.plan
        notify(self, f"c now compares with {self.session.marked or 'the current plan'}.")
        self.show()

    def action_resize_list(self, step: int) -> None:
        if self._count + step >= 2:
            self._count += step
            self._load()


def _lines(names: Sequence[str]) -> list[str]:
    """Fit criteria's names into one or two cells."""
    short = " ".join(find_criterion(name).short_name for name in names)
    return textwrap.wrap(short, _CELL, max_lines=2, placeholder="…") or [""]
