"""A footer that shows only whole keys."""

from collections.abc import Collection

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.widgets import Footer
from textual.widgets._footer import FooterKey


class FittedFooter(Footer):
    """As many keys as fit, in their order, with room kept for the `essential` actions."""

    def __init__(self, essential: Collection[str]) -> None:
        super().__init__(compact=True, show_command_palette=False)
        self._essential = essential

    def compose(self) -> ComposeResult:
        keys = [key for key in super().compose() if isinstance(key, FooterKey)]
        room = self.app.size.width - sum(_width(k) for k in keys if k.action in self._essential)
        for key in keys:
            if key.action in self._essential:
                yield key
            elif _width(key) <= room:
                room -= _width(key)
                yield key

    def on_resize(self) -> None:
        self.call_after_refresh(self.recompose)


def _width(key: FooterKey) -> int:
    return cell_len(f"{key.key_display} {key.description} ")
