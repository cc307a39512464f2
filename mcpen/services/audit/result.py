"""The result of an audit."""

from collections.abc import Sequence
from dataclasses import dataclass

from mcpen.analysis.audit.findings import Audit
from mcpen.render.audit.sentences import caveats, definition_sentences, headline
from mcpen.services.common.result import Result, Rows

_FIGURES = (
    *("value", "mean", "low", "high", "share_below", "share_equal", "share_above"),
    *("exact", "ess", "rhat", "unusual"),
)


@dataclass(frozen=True)
class AuditResult(Result):
    """Where a plan falls in an ensemble, and how that ensemble was come by."""

    audit: Audit
    provenance: Sequence[str]
    """Whether the ensemble was stored or reused, and which votes were counted."""
    repeat: str
    """The command that gives these figures again."""
    interrupted: bool
    notes: Sequence[str]

    @classmethod
    def of(
        cls, audit: Audit, provenance: Sequence[str], repeat: str, interrupted: bool = False
    ) -> "AuditResult":
        """Gather the notes: the verdict or the lack of one first, and the command last."""
        notes = [*headline(audit), *definition_sentences(audit), *caveats(audit), *provenance]
        return cls(audit, provenance, repeat, interrupted, [*notes, f"Repeat: {repeat}"])

    @property
    def failed(self) -> bool:
        """Whether the chains were to run until they mixed, and have not."""
        return not self.audit.mixed and not self.audit.ensemble.is_one_round

    def as_rows(self) -> Rows:
        """Give a row for each measure."""
        audit = self.audit
        basis = {
            "mixed": audit.mixed,
            "plan_id": audit.plan.plan_id or None,
            "ensemble_id": audit.ensemble.ensemble_id,
            "rule": audit.election.system.rule if audit.election else None,
        }
        records = [
            {"measure": placement.measure.name}
            | {name: getattr(placement, name) for name in _FIGURES}
            | {"kind": str(placement.measure.kind)}
            | basis
            for placement in audit.placements
        ]
        return Rows(list(records[0]), records)
