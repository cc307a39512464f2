"""The dialog for writing a brief."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from mcpen.model.languages import DEFAULT_LANGUAGE, LANGUAGES
from mcpen.services.export import suggested_file_name
from mcpen.store.records import StoredPlan
from mcpen.tui.screens.pick import as_picked
from mcpen.tui.screens.save import SaveDialog, radio_lines
from mcpen.tui.session import Session

_PURPOSE = "A web page to print or send, for those who will vote on this plan."


class BriefDialog(SaveDialog):
    """A choice of path and language. Votes are counted as on the other screens."""

    def __init__(self, session: Session, plan: StoredPlan, query: str | None = None) -> None:
        plan = as_picked(session.database, plan)
        name = Path(suggested_file_name(plan)).with_suffix(".html").name
        super().__init__(f"Brief on {plan}", name, "language")
        self._session, self._plan, self._asked = session, plan, query
        self._language = DEFAULT_LANGUAGE

    def option_lines(self) -> list[str]:
        return [*radio_lines(LANGUAGES, self._language), "", _PURPOSE]

    def action_choose(self, step: int) -> None:
        codes = list(LANGUAGES)
        self._language = codes[(codes.index(self._language) + step) % len(codes)]
        self.show_options()

    def writer(self, path: Path, force: bool) -> Callable[[], object]:
        from mcpen.services.brief import write_brief  # Jinja is slow to import.

        session = self._session
        write = partial(write_brief, session.database, self._plan, path, self._language, force)
        return partial(
            write, query=self._asked, system=session.simulator.system, votes=session.votes
        )
