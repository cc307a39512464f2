# OLD
from types import SimpleNamespace
from typing import Any

from mcpen.services.solve import prepare_run


def prepare(instance: Any, flags: Any, db: Any = None) -> Any:
    p = prepare_run(instance, flags, db)
    return SimpleNamespace(brief=p.input, origin=p.source, settings=p.settings, prepared=p)
