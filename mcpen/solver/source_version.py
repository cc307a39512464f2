"""The version of the search, which checkpoints and a cluster's workers must share with a run."""

import hashlib
from functools import cache
from pathlib import Path

from mcpen.version import __version__


@cache
def search_version() -> str:
    """Give mcpen's version with a hash of the search's source, which changes between releases."""
    return f"{__version__}+{search_digest(Path(__file__).parent.parent)}"


def search_digest(package: Path) -> str:
    """Hash every module of the solver and of the model, in subfolders too."""
    sources = sorted(
        path for part in ("model", "solver") for path in (package / part).rglob("*.py")
    )
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    return hashlib.sha256(text.encode()).hexdigest()[:8]
