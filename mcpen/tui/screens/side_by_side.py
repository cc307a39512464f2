"""The base of the screens that set a few plans beside each other and today's."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import ClassVar, NamedTuple

from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Grid
from textual.widgets import Footer, Static

from mcpen.errors import McpenError
from mcpen.model.criteria import CRITERIA, MOVED, Criterion
from mcpen.render.criteria import labelled
from mcpen.render.values import format_compact
from mcpen.services.common.lookup import find_run
from mcpen.store.records import StoredPlan
from mcpen.tui.background import in_background, notify, plain
from mcpen.tui.captions import clipped
from mcpen.tui.figures import marked
from mcpen.tui.screens.brief import BriefDialog
from mcpen.tui.screens.compare import CompareScreen
from mcpen.tui.screens.export import ExportDialog
from mcpen.tui.screens.map import MapScreen
from mcpen.tui.screens.page import Outcome, Page
from mcpen.tui.screens.pick import PickDialog
from mcpen.tui.session import Drawing, Session
from mcpen.tui.widgets.map_view import MapView
from mcpen.tui.widgets.plan_columns import PlanColumns

_MAP_COLUMNS, _MAP_ROWS, _MAX_MAPS = 50, 14, 12
"""The least room for each map, where there are more than two."""
_MAX_CAPTION = 4  # lines


class Entry(NamedTuple):
    """A plan, with what its screen says of it."""

    plan: StoredPlan
    title: str
    caption: str
    """Shown while it is highlighted."""
    facts: Sequence[str]
    """Its cells in the rows of the screen's `fact_labels`."""
    query: str | None = None
    """What a pick of it records."""
    best_at: Sequence[str] = ()


class SideBySideScreen(Page[Outcome]):
    """Plans as columns of figures, over today's map and as many of theirs as fit."""

    AUTO_FOCUS = ""
    DEFAULT_CSS = """
    SideBySideScreen {
        #caption { height: 2; padding: 0 1; color: #bcbcbc; text-style: italic; }
        #maps { height: 1fr; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q", "dismiss", "Back"),
        Binding("left,shift+tab", "move(-1)", show=False),
        Binding("right,tab", "move(1)", show=False),
        Binding("enter", "visit", "Open"),
        Binding("c", "compare", "Compare"),
        Binding("b", "brief", "Brief"),
        Binding("e", "export", show=False),
        Binding("m", "map", show=False),
        Binding("h", "shade", show=False),
        Binding("question_mark", "app.help", show=False),
    ]
    fact_labels: Sequence[tuple[str, str]] = ()
    """The rows under the criteria: each one's label, in full and in short."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.database = session, session.database
        self.entries: Sequence[Entry] = ()
        self.criteria: Sequence[Criterion] = ()
        """Those to show besides what the plans' runs optimised."""
        self.at = 0
        self._columns, self._maps = PlanColumns(), [MapView() for _ in range(_MAX_MAPS)]
        self._on_maps: list[int | None] = []
        """The entry on each map; None for today's plan."""
        self._drawing = lru_cache(maxsize=2 * _MAX_MAPS)(session.drawing)

    def compose(self) -> ComposeResult:
        yield Static(id="headline")
        yield self._columns
        yield Static(id="caption")
        for view in self._maps:
            view.can_focus = view.display = False
        yield Grid(*self._maps, id="maps")
        yield Footer(compact=True, show_command_palette=False)

    @abstractmethod
    def describe(self) -> None:
        """Set `entries` and the headline from the screen's own state."""

    @abstractmethod
    def action_visit(self) -> None:
        """Close the screen, and go to the highlighted plan."""

    def facts_of_today(self, today: StoredPlan) -> Sequence[str]:
        """Give the cells of today's plan in the rows of `fact_labels`."""
        return [""] * len(self.fact_labels)

    def set_headline(self, text: str) -> None:
        """Replace the top line."""
        self.query_one("#headline", Static).update(plain(text))

    def show(self) -> None:
        """Bring the screen into line with its state."""
        self.describe()
        self.at = max(0, min(self.at, len(self.entries) - 1))
        entry = self.entries[self.at] if self.entries else None
        today = entry and self._today(entry.plan)
        rows = self._show_columns(today) + self._show_caption(entry)
        self._show_maps(today, self.size.height - rows - 2)

    def _show_caption(self, entry: Entry | None) -> int:
        """Show a caption in as many lines as the longest needs, so that the maps stay put."""
        console, width = self.app.console, max(1, self.app.size.width - 2)
        needed = [len(plain(other.caption).wrap(console, width)) for other in self.entries]
        caption, height = self.query_one("#caption", Static), min(max([2, *needed]), _MAX_CAPTION)
        caption.styles.height = height
        caption.update(clipped(console, entry.caption if entry else "", width, height))
        return height

    def on_resize(self) -> None:
        self.show()

    def on_screen_resume(self) -> None:
        self.show()  # A plan may have been picked or renamed meanwhile.

    def _today(self, plan: StoredPlan) -> StoredPlan | None:
        return self.session.today(plan.run_id, plan.region)

    def _show_columns(self, today: StoredPlan | None) -> int:
        runs = [find_run(self.database, run_id) for run_id in {e.plan.run_id for e in self.entries}]
        wanted = {*self.criteria, MOVED, *(c for run in runs for c in run.criteria)}
        criteria = [c for c in CRITERIA if c in wanted and any(c in run.scored for run in runs)]
        labels = [("", ""), *((labelled(c), _short_label(c)) for c in criteria), *self.fact_labels]
        first = []
        if today:
            figures = (_figure(criterion, today) for criterion in criteria)
            facts = (plain(fact, "italic") for fact in self.facts_of_today(today))
            first = [Text("Today", "bold"), *figures, *facts]
        columns = [self._cells(entry, criteria) for entry in self.entries]
        self._columns.show(labels, first, columns, self.at)
        return len(labels)

    def _cells(self, entry: Entry, criteria: Sequence[Criterion]) -> list[Text]:
        scores, today = entry.plan.scores, self._today(entry.plan)
        cells = [plain(_aligned(entry.title), "bold")]
        for c in criteria:
            has_value = c.column in scores
            cell = (
                marked(c, scores[c.column], today.scores[c.column] if today else None)
                if has_value
                else Text()
            )
            if c.name in entry.best_at:
                cell.stylize("bold underline", 0, len(cell) - 2)
            cells.append(cell)
        return [*cells, *(plain(_aligned(fact)) for fact in entry.facts)]

    def _show_maps(self, today: StoredPlan | None, height: int) -> None:
        """Show today's map, and the page of the plans' maps that has the highlighted one."""
        across, down = max(2, self.size.width // _MAP_COLUMNS), max(1, height // _MAP_ROWS)
        room = min(across * down, _MAX_MAPS) - bool(today)
        page = range(len(self.entries))[self.at // room * room :][:room]
        self._on_maps = [None, *page] if today else [*page]
        total = min(room, len(self.entries)) + bool(today)
        down = max(1, -(-total // across))
        grid = self.query_one(Grid).styles
        grid.grid_size_columns, grid.grid_size_rows = max(1, -(-total // down)), down
        for number, view in enumerate(self._maps):
            view.display = number < len(self._on_maps)
        plans = []
        for view, at in zip(self._maps, self._on_maps, strict=False):
            view.set_class(at == self.at, "highlighted")
            view.border_title = plain("Today" if at is None else _map_title(self.entries[at]))
            plans += [plan] if (plan := today if at is None else self.entries[at].plan) else []
        in_background(
            self, "drawing", lambda: list(map(self._drawing, plans)), self._draw, self._clear
        )

    def _clear(self, error: McpenError) -> None:
        """Leave no map under the title of a plan that could not be drawn."""
        for view in self._maps:
            view.clear()
        notify(self, str(error), problem=True)

    def _draw(self, drawings: Sequence[Drawing]) -> None:
        """Paint the maps that have changed, all in colours like the first one's."""
        like: dict[str, int] = {}
        for view, drawing in zip(self._maps, drawings, strict=False):
            if view.drawing is not drawing:
                view.show_plan(drawing, like)
            like = like or view.unit_colours

    @on(MapView.Moved)
    def _keep_in_step(self, event: MapView.Moved) -> None:
        source = event.source.drawing
        for view in self._maps:
            is_alike = source and view.drawing and view.drawing.terminal_map is source.terminal_map
            if view is not event.source and view.display and is_alike:
                view.follow(event.source)

    @on(PlanColumns.Clicked)
    def _column_clicked(self, event: PlanColumns.Clicked) -> None:
        self.action_move(event.at - self.at)

    def on_click(self, event: events.Click) -> None:
        for view, at in zip(self._maps, self._on_maps, strict=False):
            if view is event.widget and at is not None:
                self.action_move(at - self.at)

    def action_move(self, step: int) -> None:
        self.at += step
        self.show()

    def with_entry(self, action: Callable[[Entry], object]) -> None:
        """Act on the highlighted plan, if there is one."""
        if self.entries:
            action(self.entries[self.at])

    def action_compare(self) -> None:
        self.with_entry(lambda e: CompareScreen.open(self, self.session, e.plan, e.query))

    def action_pick(self) -> None:
        self.with_entry(lambda e: self.app.push_screen(PickDialog(self.database, e.plan, e.query)))

    def action_brief(self) -> None:
        self.with_entry(lambda entry: self.app.push_screen(BriefDialog(self.session, entry.plan)))

    def action_export(self) -> None:
        self.with_entry(lambda e: self.app.push_screen(ExportDialog.of_plan(self.database, e.plan)))

    def action_map(self) -> None:
        for view, at in zip(self._maps, self._on_maps, strict=False):
            if at == self.at and view.drawing:
                self.app.push_screen(MapScreen(view.drawing, view))

    def action_shade(self) -> None:
        last = self._maps[max(0, len(self._on_maps) - 1)]  # Today's has fewer shadings to offer.
        last.action_shade()
        for view in self._maps:
            view.shade_by = last.shade_by


def _short_label(criterion: Criterion) -> str:
    """Name a criterion in a narrow column; one that is a bare letter, with a word of its label."""
    name = criterion.short_name
    return f"{name} {criterion.label.split()[-1]}" if len(name) == 1 else name


def _figure(criterion: Criterion, plan: StoredPlan) -> Text:
    value = plan.scores.get(criterion.column)
    return Text("" if value is None else format_compact(criterion, value), "italic")


def _aligned(text: str) -> str:
    """Line a short text up with the figures, which end in a mark."""
    return text if len(text) > 9 else f"{text}  "


def _map_title(entry: Entry) -> str:
    return f"{entry.title} · best at {', '.join(entry.best_at)}" if entry.best_at else entry.title
