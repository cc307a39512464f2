"""Where mcpen keeps what belongs to the user rather than to a database."""

import os
from pathlib import Path


def state_folder() -> Path:
    """Name the folder for the history of queries, and for drafts. RuntimeError with no home."""
    return Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state").expanduser() / "mcpen"
