"""How an election turns votes into seats, and how its votes may be varied."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mcpen.errors import InputError
from mcpen.support.text import fold, suggestion

RULES = {
    "dhondt": "D'Hondt",
    "sainte-lague": "Sainte-Laguë",
    "hare": "Hare",
    "block": "Block vote",
}
MAX_DRAWS = 100_000


@dataclass(frozen=True)
class System:
    rule: str = "dhondt"
    threshold: float = 0
    """The percentage of a district's votes that a list needs, to win a seat there."""
    national_threshold: float = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "rule", _find_rule(self.rule))
        _check("--threshold", self.threshold, 100)
        _check("--national-threshold", self.national_threshold, 100)

    def __str__(self) -> str:
        thresholds = {"a district": self.threshold, "the nation": self.national_threshold}
        parts = [f"{value:g}% needed in {place}" for place, value in thresholds.items() if value]
        return ", ".join([RULES[self.rule], *parts])


@dataclass(frozen=True)
class Variation:
    swings: Mapping[str, float] = field(default_factory=dict)
    """Percentage points, by the name of the list."""
    draws: int = 0
    seed: int = 1
    national_spread: float = 10
    """The standard deviation of a list's random swing, in percent of its own vote."""
    local_spread: float = 10

    def __post_init__(self) -> None:
        for name, points in self.swings.items():
            _check(f"The swing of {name}", points, 100, least=-100)
        _check("--draws", self.draws, MAX_DRAWS)
        _check("--seed", self.seed, 2**63 - 1)
        _check("--national-spread", self.national_spread, 100)
        _check("--local-spread", self.local_spread, 100)


def parse_swings(texts: list[str]) -> dict[str, float]:
    """From `LIST=POINTS`, as typed."""
    swings = {}
    for text in texts:
        name, _, points = text.rpartition("=" if "=" in text else ":")
        try:
            value = float(points.strip().rstrip("%").replace(",", ".").replace("−", "-"))
        except ValueError:
            name = ""
        if not (name := name.strip()):
            raise InputError(
                f"--swing '{text}' is not LIST=POINTS.", "Try: --swing 'Frente Amplio=+3'"
            )
        if name in swings:
            raise InputError(f"--swing names {name} twice.", "Give each list one swing.")
        swings[name] = value
    return swings


def _find_rule(name: str) -> str:
    for rule in RULES:
        if [c for c in fold(name) if c.isalpha()] == [c for c in rule if c.isalpha()]:
            return rule
    raise InputError(
        f"No rule '{name}'{suggestion(name, RULES)}", f"The rules are {', '.join(RULES)}."
    )


def _check(subject: str, value: float, most: int, least: int = 0) -> None:
    if not least <= value <= most:
        raise InputError(f"{subject} is {value}.", f"It must be from {least} to {most:,}.")
