"""The settings of a simulated election: how votes become seats, and how votes are varied."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mcpen.errors import InputError
from mcpen.support.text import fold, suggestion

COUNTING_RULES = {
    "dhondt": "D'Hondt",
    "sainte-lague": "Sainte-Laguë",
    "hare": "Hare",
    "block": "Block vote",
}
"""The name to show for each value of `--rule`."""
MAX_DRAWS = 100_000


@dataclass(frozen=True)
class ElectoralSystem:
    """A counting rule and its thresholds."""

    rule: str = "dhondt"
    threshold: float = 0
    """The percentage of a district's votes that a list needs, to win a seat there."""
    national_threshold: float = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "rule", _find_rule(self.rule))
        _check_range("--threshold", self.threshold, 100)
        _check_range("--national-threshold", self.national_threshold, 100)

    def with_next_rule(self) -> "ElectoralSystem":
        """Turn to the next counting rule, and from the last to the first."""
        rules = list(COUNTING_RULES)
        return replace(self, rule=rules[(rules.index(self.rule) + 1) % len(rules)])

    def __str__(self) -> str:
        thresholds = {"a district": self.threshold, "the nation": self.national_threshold}
        parts = [f"{value:g}% needed in {place}" for place, value in thresholds.items() if value]
        return ", ".join([COUNTING_RULES[self.rule], *parts])


@dataclass(frozen=True)
class VoteVariation:
    """Fixed swings, and the random ones that are drawn on top of them."""

    swings: Mapping[str, float] = field(default_factory=dict)
    """Percentage points, by the name of the list."""
    draws: int = 0
    seed: int = 1
    national_spread: float = 10
    """The standard deviation of a list's random swing, in percent of its own vote."""
    local_spread: float = 10

    def __post_init__(self) -> None:
        for name, points in self.swings.items():
            _check_range(f"The swing of {name}", points, 100, low=-100)
        _check_range("--draws", self.draws, MAX_DRAWS)
        _check_range("--seed", self.seed, 2**63 - 1)
        _check_range("--national-spread", self.national_spread, 100)
        _check_range("--local-spread", self.local_spread, 100)


def parse_swings(texts: list[str]) -> dict[str, float]:
    """Read swings that are typed as `LIST=POINTS`."""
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
    """Find a counting rule by its letters, whatever the case, accents and punctuation."""
    for rule in COUNTING_RULES:
        if [c for c in fold(name) if c.isalpha()] == [c for c in rule if c.isalpha()]:
            return rule
    raise InputError(
        f"No rule '{name}'{suggestion(name, COUNTING_RULES)}",
        f"The rules are {', '.join(COUNTING_RULES)}.",
    )


def _check_range(subject: str, value: float, high: int, low: int = 0) -> None:
    if not low <= value <= high:
        raise InputError(f"{subject} is {value}.", f"It must be from {low} to {high:,}.")
