"""Setting a plan against a neutral ensemble."""

from mcpen.analysis.audit.findings import Placement
from mcpen.model.audit_settings import AuditSettings
from mcpen.services.audit.result import AuditResult
from mcpen.services.audit.service import audit_plan, stored_audit

__all__ = ["AuditResult", "AuditSettings", "Placement", "audit_plan", "stored_audit"]
