"""The command `mcpen check`."""

from typing import Any

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag
from mcpen.cli.printing import print_result
from mcpen.cli.settings import InstanceArgument, with_settings
from mcpen.model.setting_spec import SettingGroup
from mcpen.model.settings import SETTINGS, settings_in

_RULES = "pairs", "keep_district", "keep_whole"


@with_settings([*settings_in(SettingGroup.READING), *(SETTINGS[key] for key in _RULES)])
def check(
    instance: InstanceArgument = None,
    *,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
    **flags: Any,
) -> None:
    """List every problem in an instance's files.

    It exits 1 if there are any, and otherwise describes the instance and its plans' breaches.

    Example: mcpen check chile-2017 --population roll_2024
    """
    from mcpen.render.check import description, fault_lines
    from mcpen.services.check import check_instance

    result = check_instance(instance, flags, db)
    faults, facts = result.faults, result.facts
    print_result(result, form, lambda: fault_lines(faults) if faults else description(facts))
    result.raise_if_faulty()
