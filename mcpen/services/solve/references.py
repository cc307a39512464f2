"""Scoring a run's reference plans, each no more often than it has to be."""

from collections.abc import Mapping, Sequence

from mcpen.model.instance import Instance
from mcpen.model.plan import Proposal
from mcpen.model.reference import Reference, assess, depends_on_allocation
from mcpen.model.rules import Allocation, Rules
from mcpen.model.validation import WordedBreach
from mcpen.render.breaches import worded_breaches


class ReferenceScorer:
    """A scorer that remembers each plan by name, as on a large map one takes seconds."""

    def __init__(self, instance: Instance, rules: Rules) -> None:
        self._instance, self._rules = instance, rules
        self._scored: dict[str, tuple[tuple[Proposal, Allocation], Reference]] = {}
        """Each plan as it was last scored, with what that rested on."""

    def score(
        self, proposals: Mapping[str, Proposal], leading: Allocation
    ) -> tuple[dict[str, Reference], dict[str, Sequence[WordedBreach]]]:
        """Score the plans, and word their breaches.

        With no `leading` allocation yet, those that would take their seats from it are left out.
        """
        references = {}
        for name, proposal in proposals.items():
            if not depends_on_allocation(self._instance, proposal):
                references[name] = self._assess(name, proposal, {})
            elif leading:
                references[name] = self._assess(name, proposal, leading)
        return references, {
            name: worded_breaches(self._instance, reference.broken_rules)
            for name, reference in references.items()
        }

    def _assess(self, name: str, proposal: Proposal, leading: Allocation) -> Reference:
        if name not in self._scored or self._scored[name][0] != (proposal, leading):
            reference = assess(self._instance, self._rules, proposal, leading)
            self._scored[name] = (proposal, leading), reference
        return self._scored[name][1]
