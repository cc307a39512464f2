"""Redrawing Ireland's Dáil, against the plan enacted in 2023. Its files are not part of mcpen."""

from pathlib import Path

from benchmarks.measuring import SEEDS, mcpen, report_seeds
from mcpen import Study

_LIMIT = 60
_DOMINATING = """
SELECT count(*) AS plans FROM v_plans AS p, v_plans AS c
WHERE p.kind = 'archive' AND c.name = 'current' AND c.region IS NULL
  AND p.mal < c.mal AND p.mal_max < c.mal_max AND p.d < c.d AND p.g < c.g AND p.t > c.t
"""


def run(folder: Path, ireland: Path) -> None:
    def solved(seed: int, *flags: str) -> Study:
        (path := folder / "ireland.db").unlink(missing_ok=True)
        mcpen("solve", ireland, *flags, "--time-limit", _LIMIT, "--seed", seed, "--db", path)
        return Study(path)

    splits, proven, cut_edges, moved, dominating = [], [], [], [], []
    for seed in SEEDS:
        bound = "deviation <= current"
        with solved(seed, "--criteria", "deviation,splits,cut_edges", "--require", bound) as study:
            answer = study.query(f"min splits then min cut_edges where {bound}")
            splits.append(answer.plans[0].scores["splits"])
            cut_edges.append(answer.plans[0].scores["cut_edges"])
            proven.append(answer.proven)
    report_seeds("Fewest splits at the enacted deviation", splits, ".0f", "≤", 22)
    report_seeds("Proven, with no search", proven, "d", "≥", 1)
    report_seeds("Their cut edges", cut_edges, ",.0f", "≤", 1186)
    for seed in SEEDS:
        with solved(seed, "--criteria", "deviation,moved", "--require", "deviation <= 5") as study:
            moved.append(study.query("min moved").plans[0].scores["moved"])
    report_seeds("Fewest people moved for a deviation of 5%", moved, ",.0f", "≤", 29_792)
    for seed in SEEDS:
        with solved(seed) as study:
            dominating.append(study.sql(_DOMINATING)[0]["plans"])
    report_seeds("No flags: plans that beat the enacted one on all five", dominating, "d", "≥", 1)
