"""Looking for a plan that beats a claim, by annealing."""

from mcpen.model.search_settings import SearchSettings
from mcpen.query.proof.claims import Claim
from mcpen.query.search.recorder import SearchRecorder
from mcpen.solver.exact.work import Allowance
from mcpen.support.progress import Observer


def anneal(
    claim: Claim,
    recorder: SearchRecorder,
    settings: SearchSettings,
    work: Allowance,
    observer: Observer,
) -> None:
    """Search from the stored plans, and hand what is found to the recorder."""
