"""Setting a plan against a neutral ensemble."""

from mcpen.model.audit_settings import AuditSettings
from mcpen.services.audit.result import AuditResult
from mcpen.services.audit.service import audit_plan, stored_audit

__all__ = ["AuditResult", "AuditSettings", "audit_plan", "stored_audit"]
