"""Switching runs, and the form that starts one."""

import os
from typing import TYPE_CHECKING, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Grid
from textual.widgets import Footer, Input, Label, Static

from mcpen.model.settings import solve_command, typed_flags
from mcpen.render.runs import headline, resume_command, runs_table
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.tui.background import in_background, plain
from mcpen.tui.screens.dialogs import Dialog
from mcpen.tui.screens.page import Page
from mcpen.tui.widgets.table import TableView

if TYPE_CHECKING:
    from mcpen.services.solve_input import Job

_FIELDS = {
    "instance": "chile-2017, a folder or a file",
    "districts": "as the instance says",
    "seats": "as the instance says",
    "min_seats": "as the instance says",
    "max_seats": "as the instance says",
    "allocation": "the best; or a file, or current",
    "criteria": "MAL,MAL_j*,D,G,T",
    "require": "none; or bounds such as MAL <= 1",
    "only": "every region; or one",
    "method": "hybrid; or paper",
    "seed": "1",
    "effort": "1",
}


class SolveForm(Dialog["Job"]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "app.focus_previous", priority=True),
        Binding("down", "app.focus_next", priority=True),
    ]

    def __init__(self, title: str = "New run", intro: str = "") -> None:
        super().__init__()
        self._title, self._intro = title, intro

    def compose(self) -> ComposeResult:
        with self.frame(self._title, "Enter to solve, ↑↓ to move, Esc to cancel"):
            yield Static(plain(self._intro or "Blank fields take the value shown in grey."))
            with Grid(id="fields"):
                for key, default in _FIELDS.items():
                    yield Label(key.replace("_", " ").capitalize())
                    yield Input(placeholder=default, id=key, compact=True)
            yield Static(classes="problem")

    def on_input_submitted(self) -> None:
        texts = {
            str(field.id): field.value.strip() for field in self.query(Input) if field.value.strip()
        }
        instance = texts.pop("instance", None)

        def check() -> "Job":
            from mcpen.services.solve_input import (
                prepare,  # Slow to import, so not on the screen's thread.
            )

            return prepare(instance and os.path.expanduser(instance), typed_flags(texts))  # noqa: PTH111

        in_background(self, "check", check, self.dismiss, self.show_error)


class RunsScreen(Page[Run | None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q,R", "dismiss", "Back"),
        Binding("n", "app.solve", "New run"),
        Binding("question_mark", "app.help", "Help"),
    ]

    def __init__(self, database: Database, run_id: int) -> None:
        super().__init__()
        self._database, self._runs, self._run_id = database, database.runs(), run_id

    def compose(self) -> ComposeResult:
        yield Static(plain(f"Runs in {self._database.path} · Enter opens one"), id="headline")
        yield TableView()
        yield Static(id="about")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self.query_one(TableView).show_table(runs_table(self._runs))
        rows = [at for at, run in enumerate(self._runs) if run.run_id == self._run_id]
        self.query_one(TableView).go_to(next(iter(rows), 0))

    @on(TableView.Highlighted)
    def _describe(self, event: TableView.Highlighted) -> None:
        run = self._runs[event.at]
        lines = [
            f"{run.rules}. Started {run.started_at} UTC.",
            *headline(self._database, run),
            "",
            solve_command(run.source, run.settings),
        ]
        if run.status in ("interrupted", "failed"):
            lines.insert(
                1, f"To go on, in a shell: {resume_command(self._database.path, run.run_id)}"
            )
        self.query_one("#about", Static).update(plain("\n".join(lines)))

    @on(TableView.Selected)
    def _open(self, event: TableView.Selected) -> None:
        self.dismiss(self._runs[event.at])
