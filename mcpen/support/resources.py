"""Files that ship with mcpen."""

from pathlib import Path


def resource(name: str) -> Path:
    """Find `data` or `schema.sql`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).exists() else package.parent / name
