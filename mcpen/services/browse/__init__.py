"""Browsing a run: its scopes, long lists of plans, trade-offs, and completing a query."""

from mcpen.analysis.tradeoffs import TradeOff
from mcpen.query.language.completion import complete_query
from mcpen.query.language.syntax import QueryError
from mcpen.query.listing import Listing, list_plan_ids
from mcpen.query.parts import regional_part
from mcpen.query.rescoring import rescore_plan
from mcpen.query.scope import Scope, archive_contents, scope_of_plan
from mcpen.services.browse.landmarks import (
    OtherPlan,
    current_plan,
    has_current_plan,
    other_plans,
    yardsticks,
)
from mcpen.services.browse.listings import list_moved_curve, list_plans, relist, trade_off
from mcpen.services.browse.scopes import home_scope, list_scopes, open_scope, run_headline

__all__ = [
    "Listing",
    "OtherPlan",
    "QueryError",
    "Scope",
    "TradeOff",
    "archive_contents",
    "complete_query",
    "current_plan",
    "has_current_plan",
    "home_scope",
    "list_moved_curve",
    "list_plan_ids",
    "list_plans",
    "list_scopes",
    "open_scope",
    "other_plans",
    "regional_part",
    "relist",
    "rescore_plan",
    "run_headline",
    "scope_of_plan",
    "trade_off",
    "yardsticks",
]
