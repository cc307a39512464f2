"""The screen that sets one plan against a neutral ensemble."""

from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Footer, Static

from mcpen.errors import McpenError
from mcpen.render.audit.sentences import headline, measure_summary
from mcpen.render.audit.tables import marks_key, placement_table, regions_table, shown_placements
from mcpen.render.plans import plan_heading
from mcpen.render.terminal import plain_lines
from mcpen.render.values import format_percent
from mcpen.services.audit import AuditResult, AuditSettings, audit_plan
from mcpen.store.records import StoredPlan
from mcpen.tui.background import PolledProgress, copy, in_background, plain
from mcpen.tui.screens.audit_settings import AuditSettingsDialog
from mcpen.tui.screens.page import Page
from mcpen.tui.session import Session
from mcpen.tui.widgets.histogram import HistogramView
from mcpen.tui.widgets.table import TableView

_REDRAW_SECONDS = 0.25
_WIDE_TABLE_COLUMNS = 130


class AuditScreen(Page[None]):
    """The verdict, a table of the measures, and the histogram of the highlighted one."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,A,q", "dismiss", "Back"),
        Binding("s", "stop", "Stop and keep the draws"),
        Binding("n", "turn", "Definition, figures"),
        Binding("o", "options", "Options"),
        Binding("r", "next_rule", "Rule"),
        Binding("y", "copy", "Copy command"),
        Binding("question_mark", "app.help", "Help"),
    ]
    DEFAULT_CSS = """
    AuditScreen {
        #verdict { height: auto; max-height: 6; padding: 0 1; }
        #figures, #histogram, #definition { display: none; }
        #definition { height: 1fr; padding: 0 1; border: round #808080; }
        &.wide #histogram { height: 16; }
        &.audited #figures, &.audited #histogram, &.audited.defining #definition { display: block; }
        &.audited.defining { #verdict, #figures, #histogram { display: none; } }
    }
    """

    def __init__(self, session: Session, plan: StoredPlan) -> None:
        super().__init__()
        self._session, self._plan, self._settings = session, plan, AuditSettings()
        self._table, self._histogram = TableView(id="figures"), HistogramView(id="histogram")
        self._progress: PolledProgress | None = None
        self.result: AuditResult | None = None

    def compose(self) -> ComposeResult:
        yield Static(plain(f"Audit · {plan_heading(self._plan)}"), id="headline")
        yield Static(id="verdict")
        yield self._table
        yield self._histogram
        with VerticalScroll(id="definition"):
            yield Static()
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self._timer = self.set_interval(_REDRAW_SECONDS, self._show_progress, pause=True)
        self._start(self._settings)

    def on_unmount(self) -> None:
        self.action_stop()

    def on_resize(self) -> None:
        self._show_figures()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Offer only the keys that apply while it works, or once it has a result."""
        is_working, audit = self._progress is not None, self.result and self.result.audit
        offered = {
            "stop": is_working,
            "options": not is_working,
            "turn": bool(audit),
            "copy": bool(audit),
            "next_rule": bool(audit and audit.election),
        }
        return offered.get(action, True)

    def action_stop(self) -> None:
        if self._progress:
            self._progress.stopping = True

    def action_turn(self) -> None:
        self.toggle_class("defining")
        self.query_one("#definition" if self.has_class("defining") else "#figures").focus()

    def action_options(self) -> None:
        def apply(settings: AuditSettings | None) -> None:
            if settings:
                self._settings = settings
                self._start(settings)

        self.app.push_screen(AuditSettingsDialog(self._settings), apply)

    def action_next_rule(self) -> None:
        """Count the same ensemble by the next rule, which other screens then use too."""
        if self.result:
            simulator, stored = self._session.simulator, self.result.audit.ensemble.ensemble_id
            simulator.system = simulator.system.with_next_rule()
            self._start(AuditSettings(ensemble=stored) if stored else self._settings)

    def action_copy(self) -> None:
        if result := self.result:
            copy(self, "the command that repeats this audit", lambda: result.repeat)

    def _start(self, settings: AuditSettings) -> None:
        session, progress = self._session, PolledProgress()
        system = session.simulator.system

        def work() -> AuditResult | None:
            try:
                return audit_plan(
                    session.database,
                    self._plan,
                    settings,
                    system=system,
                    votes=session.votes,
                    observer=progress,
                )
            except KeyboardInterrupt:
                return None

        self._set_state(progress, None)
        self._show_progress()
        in_background(self, "audit", work, self._finish, self._fail)

    def _set_state(self, progress: PolledProgress | None, result: AuditResult | None) -> None:
        self._progress, self.result = progress, result
        self.set_class(result is not None, "audited")
        (self._timer.resume if progress else self._timer.pause)()
        self.refresh_bindings()

    def _say(self, text: str, problem: bool = False) -> None:
        verdict = self.query_one("#verdict", Static)
        verdict.set_class(problem, "problem")
        verdict.update(plain(text))

    def _show_progress(self) -> None:
        if progress := self._progress:
            doing = "Stopping" if progress.stopping else progress.doing
            self._say(f"{doing}: {format_percent(100 * progress.fraction, 0)}\n{progress.warning}")

    def _fail(self, error: McpenError) -> None:
        self._set_state(None, None)
        self._say(str(error), problem=True)

    def _finish(self, result: AuditResult | None) -> None:
        self._set_state(None, result)
        if not result:
            self._say("The audit was stopped before it had drawn any plan. To try again, press o.")
            return
        audit = result.audit
        self._say(" ".join(headline(audit)), problem=not audit.mixed or bool(audit.departures))
        regions = ["\n".join(plain_lines(regions_table(audit)))] if len(audit.regions) > 1 else []
        key = " ".join(placement_table(audit).notes)
        self.query_one("#definition Static", Static).update(
            plain("\n\n".join([*result.notes, key, *regions]))
        )
        self.query_one("#definition" if self.has_class("defining") else "#figures").focus()
        self._show_figures()

    def _show_figures(self) -> None:
        if not self.result:
            return
        audit = self.result.audit
        rule = f"Seats by {audit.election.system} · " if audit.election else ""
        self._table.border_title = plain(f"{rule}Unusual is no proof of intent")
        self._table.border_subtitle = marks_key(audit)
        self._table.show_table(placement_table(audit, self.size.width >= _WIDE_TABLE_COLUMNS))
        self._show_histogram()

    @on(TableView.Highlighted)
    def _show_histogram(self) -> None:
        if not self.result:
            return
        placement = shown_placements(self.result.audit)[self._table.cursor]
        self._histogram.show(measure_summary(self.result.audit, placement), placement)
