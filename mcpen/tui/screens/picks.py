"""The picks, side by side."""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType

from mcpen.services.browse import Scope
from mcpen.services.pick import list_picks, nation_around, unpick
from mcpen.store.records import Pick, PlanKind, StoredPlan
from mcpen.tui.background import in_background, notify
from mcpen.tui.screens.dialogs import Confirm
from mcpen.tui.screens.export import ExportDialog
from mcpen.tui.screens.side_by_side import Entry, SideBySideScreen
from mcpen.tui.session import Session


class PicksScreen(SideBySideScreen[StoredPlan | tuple[Scope, str] | None]):
    """A column for each pick. It closes with a plan to visit, or a national query to ask."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("P", "dismiss", show=False),
        Binding("space", "tick", "Tick"),
        Binding("a", "assemble", "Assemble"),
        Binding("p", "pick", "Rename"),
        Binding("d,delete", "unstar", "Unstar"),
        Binding("E", "export_all", "Export all", show=False),
    ]
    fact_labels = (("Region", "Region"), ("Districts/seats", "Size"))

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._picks: list[Pick] = []
        self._ticked: dict[str | None, int] = {}
        """A plan's id for each region."""

    def describe(self) -> None:
        self._picks = list_picks(self.database).picks
        self.entries = [self._entry(pick) for pick in self._picks]
        self.set_headline(
            f"Picks: {len(self._picks)} · Tick one in each region, then assemble a nation."
            if self._picks
            else "Picks · None yet. Go back, and press p on a plan."
        )

    def _entry(self, pick: Pick) -> Entry:
        plan = pick.plan
        note, query = (" ".join(text.split()) for text in (pick.note, pick.query or ""))
        lines = [
            f"{pick.name}: plan {plan.plan_id} of run {plan.run_id}. {note}",
            f"Fingerprint {plan.fingerprint}" + (f", from: {query}" if query else ""),
        ]
        return Entry(
            plan,
            f"[x] {pick.name}" if self._is_ticked(pick) else pick.name,
            "\n".join(lines),
            _facts(plan),
        )

    def facts_of_today(self, today: StoredPlan) -> Sequence[str]:
        return _facts(today)

    def _is_ticked(self, pick: Pick) -> bool:
        return self._ticked.get(pick.plan.region) == pick.plan.plan_id

    def action_visit(self) -> None:
        self.with_entry(lambda entry: self.dismiss(entry.plan))

    def action_export_all(self) -> None:
        self.app.push_screen(ExportDialog.of_picks(self.database))

    def action_unstar(self) -> None:
        def answered(name: str, yes: bool | None) -> None:
            if yes:
                work = partial(unpick, self.database, name)
                in_background(self, "unstar", work, lambda _: self.show())

        if self._picks:
            name = self._picks[self.at].name
            question = Confirm(f"Unstar {name}? Its note is lost; the plan stays.", "Unstar")
            self.app.push_screen(question, partial(answered, name))

    def action_tick(self) -> None:
        if not self._picks:
            return
        pick = self._picks[self.at]
        if pick.plan.kind not in (PlanKind.ARCHIVE, PlanKind.FOUND):
            notify(
                self, "Only a pick from a region's archive can be part of a nation.", problem=True
            )
        elif self._is_ticked(pick):
            del self._ticked[pick.plan.region]
        else:
            self._ticked[pick.plan.region] = pick.plan.plan_id
        self.show()

    def action_assemble(self) -> None:
        if not any(map(self._is_ticked, self._picks)):
            self.action_tick()
        if ticked := list(filter(self._is_ticked, self._picks)):
            self.dismiss(nation_around(self.database, ticked))


def _facts(plan: StoredPlan) -> tuple[str, str]:
    return plan.region or "Nation", str(plan.quota)
