"""Objectives and conditions as the text that the tables `bounds` and `fronts` hold."""

import json
import math

from mcpen.model.criteria import MOVED, QUANTITIES
from mcpen.model.instance import Pair
from mcpen.model.proofs import Conditions
from mcpen.model.subproblem import Baseline, Objective


def objective_text(objective: Objective) -> str:
    """Write an objective as a goal of the query language, with a plan named by its fingerprint."""
    if baseline := objective.baseline:
        return f"closest to {baseline.fingerprint} by {baseline.by}"
    return f"{'min' if objective.sign > 0 else 'max'} {objective.criterion.column}"


def read_objective(text: str) -> Objective:
    """Read what `objective_text` wrote. A baseline comes without its districts."""
    words = text.split()
    if words[0] == "closest":
        return Objective(MOVED, 1, Baseline(words[2], words[4], {}))
    (quantity,) = (quantity for quantity in QUANTITIES if quantity.column == words[1])
    return Objective(quantity, 1 if words[0] == "min" else -1)


def conditions_text(conditions: Conditions) -> str:
    """Write conditions as JSON, the same for equal ones. Ceilings are in signed ticks."""
    ceilings = {
        objective_text(objective): int(most) if objective.criterion.whole else float(most)
        for objective, most in conditions.ceilings.items()
        if most < math.inf
    }
    parts = {"pairs": sorted(conditions.pairs), "parts": sorted(conditions.parts)}
    return json.dumps({"ceilings": ceilings, **parts}, sort_keys=True, ensure_ascii=False)


def read_conditions(text: str) -> Conditions:
    """Read what `conditions_text` wrote."""
    value = json.loads(text)
    return Conditions(
        {read_objective(objective): most for objective, most in value["ceilings"].items()},
        frozenset(Pair(*pair) for pair in value["pairs"]),
        frozenset(value["parts"]),
    )
