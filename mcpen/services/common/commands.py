"""Command lines that refer to a database or to its runs, for users to paste."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mcpen.model.votes import VoteSource
from mcpen.model.voting import ElectoralSystem
from mcpen.services.common.run_settings import run_settings
from mcpen.store.connection import default_path
from mcpen.store.database import Database
from mcpen.store.records import Run


def db_flag(path: Path | None) -> str:
    """Give the ` --db FILE` that a command needs to use this database; none for the default."""
    return "" if path in (None, default_path()) else f" --db {shlex.quote(str(path))}"


def instance_argument(source: str | Path) -> str:
    """Quote an INSTANCE, so that neither the shell nor mcpen reads it as anything else."""
    return shlex.quote(f"./{source}" if str(source).startswith("-") else str(source))


def command_on_run(database: Database, run: Run, words: Sequence[str]) -> str:
    """Write a command about a run, with `--run` and `--db` unless they are the defaults."""
    chosen = [] if database.run().run_id == run.run_id else ["--run", str(run.run_id)]
    return shlex.join(["mcpen", *words, *chosen]) + db_flag(database.path)


def counting_flags(system: ElectoralSystem, source: VoteSource) -> list[str]:
    """Spell out which votes are counted and how; nothing for the run's votes by D'Hondt."""
    values = {
        "--rule": system.rule != ElectoralSystem.rule and system.rule,
        "--threshold": system.threshold,
        "--national-threshold": system.national_threshold,
        "--votes": source.file,
        "--lists": source.lists,
        "--encoding": source.encoding,
    }
    return [word for flag, value in values.items() if value for word in (flag, str(value))]


def resume_command(path: Path, run_id: int) -> str:
    """Write the command that goes on with an unfinished run."""
    return f"mcpen solve --resume --run {run_id}{db_flag(path)}"


def stop_notice(path: Path, run_id: int) -> str:
    """Say that a run has stopped unfinished, and how to go on with it."""
    return f"Run {run_id} has stopped. To go on: {resume_command(path, run_id)}"


def repeat_command(database: Database, run: Run, **changes: Any) -> str:
    """Write the command that repeats a run in its database, with any `changes` to its settings."""
    return solve_command(database, run, database.path, **changes) + db_flag(database.path)


def solve_command(database: Database, run: Run, kept_at: Path, **changes: Any) -> str:
    """Write a run's `solve`, without `--db`. It reads the run's own inputs from `kept_at`.

    It spells out every setting and ignores instance.toml, so that no default can alter it.
    """
    settings = replace(run_settings(database, run, kept_at), **changes)
    flags = shlex.join([*settings.as_flags(), "--no-defaults"])
    return f"mcpen solve {instance_argument(run.source)} {flags}"
