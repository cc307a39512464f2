"""Drafts: an editor's unsaved moves, kept in a file so that they outlive a lost connection.

They are the user's own, and no part of the database, which may be shared or read-only.
"""

import hashlib
import json
import os
import secrets
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.output import write_file
from mcpen.services.editor import MadeMove, PlanEditor
from mcpen.store.database import Database
from mcpen.store.records import StoredPlan
from mcpen.support.state import state_folder
from mcpen.support.text import counted


@dataclass(frozen=True)
class EditDraft:
    """The moves that an editor had made on a plan, and had not saved."""

    path: Path
    plan: StoredPlan
    moves: Sequence[MadeMove]
    written: datetime

    def discard(self) -> None:
        """Delete the draft, if it can be deleted."""
        with suppress(OSError):
            self.path.unlink()


class DraftKeeper:
    """The draft of one editor. Each has a file of its own, as two may edit the same plan."""

    def __init__(self, editor: PlanEditor, taken_over: EditDraft | None = None) -> None:
        self._editor, self._path = editor, taken_over.path if taken_over else None

    def update(self) -> None:
        """Write the moves so far, or raise InputError. With none, there is no draft."""
        editor = self._editor
        if editor.state.plan == editor.original:
            self.discard()
            return
        content = {"plan": _identity(editor.parent), "moves": editor.moves_made}
        try:
            self._path = self._path or _folder(editor.database) / f"{secrets.token_hex(8)}.json"
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_file(self._path, json.dumps(content).encode(), force=True)
        except (OSError, RuntimeError, InputError) as error:
            raise InputError(
                f"No draft can be kept in {self._path.parent if self._path else 'a home folder'}.",
                "Save often, or set XDG_STATE_HOME.",
            ) from error

    def discard(self) -> None:
        """Delete the draft, as its moves are saved or unwanted."""
        if self._path:
            with suppress(OSError):
                self._path.unlink()


def find_drafts(database: Database, plan: StoredPlan | None = None) -> list[EditDraft]:
    """List the drafts of one plan, or of every plan that is still stored. The newest come first."""
    try:
        paths = list(_folder(database).glob("*.json"))
    except (OSError, RuntimeError):
        return []
    drafts = filter(None, (_read(database, path) for path in paths))
    wanted = (draft for draft in drafts if not plan or draft.plan.plan_id == plan.plan_id)
    return sorted(wanted, key=lambda draft: draft.written, reverse=True)


def replay(editor: PlanEditor, draft: EditDraft) -> str:
    """Make a draft's moves again, under the rules as ever, and say how far that got."""
    for made, (unit_id, target, with_area) in enumerate(draft.moves):
        try:
            district = editor.find_district(target, labels_first=True)
            editor.move(editor.find_unit(unit_id), district, with_area)
        except InputError as error:
            return f"Only {made} of {counted(len(draft.moves), 'move')} came back. {error.cause}"
    return f"Made your {counted(len(draft.moves), 'unsaved move')} again. u undoes, and s saves."


def _folder(database: Database) -> Path:
    digest = hashlib.sha256(os.fsencode(database.path.resolve())).hexdigest()[:16]
    return state_folder() / "drafts" / digest


def _identity(plan: StoredPlan) -> list[object]:
    return [plan.plan_id, plan.run_id, plan.fingerprint]


def _read(database: Database, path: Path) -> EditDraft | None:
    """Read a draft; None if it is unreadable, or of a plan that is gone."""
    try:
        content, written = json.loads(path.read_bytes()), path.stat().st_mtime
        moves = [MadeMove(str(unit), str(to), bool(area)) for unit, to, area in content["moves"]]
        plan_id, run_id, fingerprint = content["plan"]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    # A run that is still going may drop a plan, and store it again under another id.
    stored = database.plans_by_fingerprint(str(fingerprint))
    same = [plan for plan in stored if (plan.run_id, plan.fingerprint) == (run_id, fingerprint)]
    if plan := min(same, key=lambda plan: plan.plan_id != plan_id, default=None):
        return EditDraft(path, plan, moves, datetime.fromtimestamp(written, UTC).astimezone())
    return None
