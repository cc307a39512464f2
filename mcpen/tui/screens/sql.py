"""A console for SQL that only reads."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Footer, Static, TextArea, Tree

from mcpen.errors import InputError, McpenError
from mcpen.model.plan_format import PlanFormat
from mcpen.render.table import TextTable
from mcpen.services.browse import Listing, list_plan_ids
from mcpen.services.sql import SqlResult, export_sql, list_views, run_sql
from mcpen.store.database import Database
from mcpen.support.text import counted
from mcpen.tui.background import copy, in_background, notify, plain
from mcpen.tui.screens.export import ExportDialog
from mcpen.tui.widgets.table import TableView

_MAX_ROWS = 200_000
_EXAMPLE = "SELECT * FROM v_plans WHERE kind = 'national' ORDER BY mal;"


@contextmanager
def _stoppable() -> Iterator[None]:
    """Turn a cancelled statement into an error that the screen can show."""
    try:
        yield
    except KeyboardInterrupt:
        raise InputError("Stopped.") from None


class Editor(TextArea):
    """The box in which a statement is typed."""

    def on_key(self, event: events.Key) -> None:
        """Run the statement on Enter after a semicolon, as the sqlite3 shell does."""
        if event.key == "enter" and self.text.rstrip().endswith(";") and self.cursor_at_end_of_text:
            event.prevent_default()
            event.stop()
            self.call_later(self.run_action, "screen.run")


class SqlScreen(Screen[None]):
    """The SQL console. It is kept between visits, with its text and result."""

    AUTO_FOCUS = "Editor"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "leave", "Stop/Back", priority=True),
        Binding("ctrl+r,f5", "run", "Run"),
        Binding("ctrl+o", "browse", "Browse plans"),
        Binding("ctrl+t", "export", "To CSV"),
        Binding("ctrl+b", "copy", "Copy"),
        Binding("tab", "app.focus_next", "Next pane"),
        Binding("f1", "app.help", "Help"),
    ]

    @dataclass
    class PlansChosen(Message):
        """The user wants to browse the plans of a result."""

        listing: Listing

    def __init__(self, database: Database) -> None:
        super().__init__()
        self._database = database
        self._result: SqlResult | None = None
        self._stop: threading.Event | None = None

    def compose(self) -> ComposeResult:
        tree: Tree[str] = Tree("Views")
        tree.show_root, tree.guide_depth, tree.border_title = False, 2, "Views"
        for view, columns in list_views(self._database).items():
            branch = tree.root.add(view)
            for column in columns:
                branch.add_leaf(column, column)
        with Horizontal():
            with Vertical():
                yield Editor(_EXAMPLE, highlight_cursor_line=False)
                yield Static("Enter after a semicolon runs it.", id="status")
                yield TableView()
            yield tree
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        editor = self.query_one(Editor)
        editor.border_title, editor.cursor_location = "SQL", editor.document.end

    def on_unmount(self) -> None:
        self._cancel()

    def on_tree_node_selected(self, event: Tree.NodeSelected[str]) -> None:
        if event.node.data:
            self.query_one(Editor).insert(event.node.data)

    def _set_status(self, text: str, problem: bool = False) -> None:
        self.query_one("#status", Static).set_class(problem, "problem").update(plain(text))

    def _cancel(self) -> bool:
        stop, self._stop = self._stop, None
        if stop:
            stop.set()
        return stop is not None

    def action_run(self) -> None:
        self._cancel()
        sql, stop = self.query_one(Editor).text, threading.Event()

        def fetch() -> tuple[SqlResult, TextTable]:
            with _stoppable():
                result = run_sql(self._database, sql, _MAX_ROWS, stop.is_set)
            return result, TextTable.of_values(result.columns, result.rows)

        self._stop = stop
        self._set_status("Running… Esc stops it.")
        in_background(self, "sql", fetch, lambda fetched: self._show(*fetched), self._failed)

    def _show(self, result: SqlResult, table: TextTable) -> None:
        self._result, self._stop = result, None
        cut = " are shown; the CSV has all" if result.is_cut else ""
        hint = " Ctrl+O opens these plans." if "plan_id" in result.columns else ""
        self._set_status(f"{counted(len(result.rows), 'row')}{cut}.{hint}")
        self.query_one(TableView).show_table(table)
        self.query_one(TableView).go_to(0)

    def _failed(self, error: McpenError) -> None:
        self._stop = None
        self._set_status(error.cause, problem=True)

    def action_leave(self) -> None:
        if not self._cancel():
            self.app.pop_screen()

    @on(TableView.Selected)
    def action_browse(self) -> None:
        if self._result and "plan_id" in (columns := self._result.columns):
            at = columns.index("plan_id")
            find = partial(list_plan_ids, self._database, [row[at] for row in self._result.rows])
            in_background(
                self,
                "browse",
                find,
                lambda found: self.post_message(self.PlansChosen(found)),
                self._failed,
            )
        else:
            notify(self, "First run a query with a plan_id column.", problem=True)

    def action_copy(self) -> None:
        if result := self._result:
            copy(self, "the result", lambda: "".join(result.as_csv()))

    def action_export(self) -> None:
        if self._result:
            self.app.push_screen(
                ExportDialog(
                    "Export the result",
                    "result.csv",
                    partial(self._write, self._result),
                    is_plan=False,
                ),
                self._exported,
            )
        else:
            notify(self, "First run a query.", problem=True)

    def _exported(self, _: None) -> None:
        self._cancel()  # The dialog may have been closed on a query that was still running.

    def _write(self, result: SqlResult, path: Path, _: PlanFormat, force: bool) -> None:
        stop = self._stop = threading.Event()
        with _stoppable():
            export_sql(self._database, result, path, force, stop.is_set)
