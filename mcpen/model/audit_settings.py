"""The settings of an audit: which ensemble a plan is set against, and how that is drawn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import get_args

from mcpen.errors import InputError
from mcpen.model.ensemble import SamplingMethod
from mcpen.model.settings import SETTINGS, Settings
from mcpen.support.text import suggestion

SAMPLING_METHODS: tuple[SamplingMethod, ...] = get_args(SamplingMethod)
AUDIT_RUN_SETTINGS = [SETTINGS[key] for key in ("require", "workers", "scheduler")]
"""The flags that mean for an audit what they do for a run."""
_MAX_SAMPLES, _MAX_TOLERANCE, _MAX_ID = 1_000_000, 10_000, 2**63 - 1
_DEFINING = "samples", "tolerance", "seed", "method", "require"


@dataclass(frozen=True)
class AuditSettings:
    """The flags of `audit` that concern the ensemble. None means that one was not given."""

    samples: int | None = None
    tolerance: float | None = None
    """In percent, for every region."""
    seed: int | None = None
    method: str | None = None
    require: str | None = None
    ensemble: int | None = None
    """A stored ensemble to use as it is."""
    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        _check_number("--samples", self.samples, int, 1, _MAX_SAMPLES)
        _check_number("--tolerance", self.tolerance, float, 0, _MAX_TOLERANCE)
        _check_number("--seed", self.seed, int, 0, _MAX_ID)
        _check_number("--ensemble", self.ensemble, int, 1, _MAX_ID)
        if self.method is not None and self.method not in SAMPLING_METHODS:
            raise InputError(
                f"No method '{self.method}'{suggestion(str(self.method), SAMPLING_METHODS)}",
                f"The methods of an audit are {', '.join(SAMPLING_METHODS)}.",
            )
        given = [key for key in _DEFINING if getattr(self, key) is not None]
        if self.ensemble and given:
            raise InputError(
                f"--ensemble and --{given[0]} do not go together: a stored ensemble has its own.",
                "Drop one of them.",
            )
        _ = self.placement  # Checks them.

    @property
    def sampling_method(self) -> SamplingMethod:
        return next((method for method in SAMPLING_METHODS if method == self.method), "auto")

    @property
    def sampling_seed(self) -> int:
        return Settings.seed if self.seed is None else self.seed

    @property
    def placement(self) -> Settings:
        """A run's settings that put the work where `workers` and `scheduler` say."""
        flags = {"workers": self.workers, "scheduler": self.scheduler}
        return Settings().with_flags({k: v for k, v in flags.items() if v is not None})


def _check_number(flag: str, value: object, kind: type[float], low: int, high: int) -> None:
    if value is None:
        return
    if isinstance(value, bool) or not isinstance(value, (int, kind)) or not low <= value <= high:
        number = "a whole number" if kind is int else "a number"
        raise InputError(f"{flag} is {value!r}.", f"It must be {number} from {low} to {high:,}.")
