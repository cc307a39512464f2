"""A console for SQL that only reads."""

import threading
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Footer, Static, TextArea, Tree

from mcpen.errors import InputError, McpenError
from mcpen.formats.export import PlanFormat
from mcpen.formats.output import check_free, csv_text, write_file
from mcpen.query.listing import Listing, listing_of_ids
from mcpen.render.table import TextTable
from mcpen.store.console import reading, views
from mcpen.store.database import Database
from mcpen.support.text import counted
from mcpen.tui.background import copy, in_background, plain, tell
from mcpen.tui.screens.export import ExportDialog
from mcpen.tui.widgets.table import TableView

_MAX_ROWS = 200_000


class Fetched(NamedTuple):
    sql: str
    rows: list[tuple[Any, ...]]
    sheet: TextTable


class Editor(TextArea):
    def on_key(self, event: events.Key) -> None:
        """As in the sqlite3 shell, Enter after a semicolon runs the statement."""
        if event.key == "enter" and self.text.rstrip().endswith(";") and self.cursor_at_end_of_text:
            event.prevent_default()
            event.stop()
            self.call_later(self.run_action, "screen.run")


class SqlScreen(Screen[None]):
    """It is kept between visits, with its text and result."""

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
        listing: Listing

    def __init__(self, database: Database) -> None:
        super().__init__()
        self._database = database
        self._result: Fetched | None = None
        self._stop: threading.Event | None = None

    def compose(self) -> ComposeResult:
        tree: Tree[str] = Tree("Views")
        tree.show_root, tree.guide_depth, tree.border_title = False, 2, "Views"
        for view, columns in views(self._database).items():
            branch = tree.root.add(view)
            for column in columns:
                branch.add_leaf(column, column)
        with Horizontal():
            with Vertical():
                yield Editor(
                    "SELECT * FROM v_plans WHERE kind = 'national' ORDER BY mal;",
                    highlight_cursor_line=False,
                )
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

    def _say(self, text: str, problem: bool = False) -> None:
        self.query_one("#status", Static).set_class(problem, "problem").update(plain(text))

    def _cancel(self) -> bool:
        stop, self._stop = self._stop, None
        if stop:
            stop.set()
        return stop is not None

    def _fetch(
        self, sql: str, most: int | None, stop: threading.Event
    ) -> tuple[list[str], list[tuple[Any, ...]]]:
        try:
            with reading(self._database, sql, stop.is_set) as (columns, rows):
                return columns, list(islice(rows, most))
        except KeyboardInterrupt:
            raise InputError("Stopped.") from None

    def action_run(self) -> None:
        self._cancel()
        sql, stop = self.query_one(Editor).text, threading.Event()

        def fetch() -> Fetched:
            columns, rows = self._fetch(sql, _MAX_ROWS, stop)
            return Fetched(sql, rows, TextTable.of_values(columns, rows))

        self._stop = stop
        self._say("Running… Esc stops it.")
        in_background(self, "sql", fetch, self._show, self._failed)

    def _show(self, result: Fetched) -> None:
        self._result, self._stop = result, None
        cut = " are shown; the CSV has all" * (len(result.rows) == _MAX_ROWS)
        hint = " Ctrl+O opens these plans." * ("plan_id" in result.sheet.columns)
        self._say(f"{counted(len(result.rows), 'row')}{cut}.{hint}")
        self.query_one(TableView).show_table(result.sheet)
        self.query_one(TableView).go_to(0)

    def _failed(self, error: McpenError) -> None:
        self._stop = None
        self._say(error.cause, problem=True)

    def action_leave(self) -> None:
        if not self._cancel():
            self.app.pop_screen()

    @on(TableView.Selected)
    def action_browse(self) -> None:
        if self._result and "plan_id" in (columns := self._result.sheet.columns):
            at = columns.index("plan_id")
            find = partial(listing_of_ids, self._database, [row[at] for row in self._result.rows])
            in_background(
                self,
                "browse",
                find,
                lambda found: self.post_message(self.PlansChosen(found)),
                self._failed,
            )
        else:
            tell(self, "First run a query with a plan_id column.", problem=True)

    def action_copy(self) -> None:
        if self._result:
            copy(
                self, "the result", partial(csv_text, self._result.sheet.columns, self._result.rows)
            )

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
            tell(self, "First run a query.", problem=True)

    def _exported(self, _: None) -> None:
        self._cancel()  # The dialog may have been closed on a query that was still running.

    def _write(self, result: Fetched, path: Path, form: PlanFormat, force: bool) -> None:
        check_free(path, force)
        columns, rows = result.sheet.columns, result.rows
        if len(rows) == _MAX_ROWS:
            self._stop = threading.Event()
            columns, rows = self._fetch(result.sql, None, self._stop)
        write_file(path, csv_text(columns, rows).encode(form.encoding), force)
