"""How a flag names a stored run."""

import re
from pathlib import Path
from typing import NamedTuple


class RunAddress(NamedTuple):
    """`run:ID` or `run:ID@DATABASE`: a stored run, named in place of one of its input files."""

    run_id: int
    path: Path | None

    @classmethod
    def parse(cls, text: str) -> "RunAddress | None":
        """Read an address; give None for any other text."""
        match = re.fullmatch(r"run:([0-9]{1,18})(?:@(.+))?", text, re.DOTALL)
        return cls(int(match[1]), Path(match[2]) if match[2] else None) if match else None

    def __str__(self) -> str:
        return f"run:{self.run_id}@{self.path}" if self.path else f"run:{self.run_id}"
