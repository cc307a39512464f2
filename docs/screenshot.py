"""The script that takes the README's picture: python docs/screenshot.py CHILE_DATABASE"""

import asyncio
import os
import re
import sys
from pathlib import Path

os.environ["COLORTERM"] = "truecolor"

from mcpen.tui.app import McpenApp

QUERY = "min D given MAL*"


async def main(database: Path) -> None:
    """Show the plot, ask one query about Santiago, and save the screen as an SVG."""
    app = McpenApp(database, region="Metropolitana")
    async with app.run_test(size=(172, 46)) as pilot:
        for keys in ([], ["t"], ["slash", *QUERY, "enter"]):
            await pilot.press(*keys)
            await pilot.pause(2)
        # The picture must not fetch fonts from anywhere.
        picture = re.sub(
            r"@font-face \{.*?\}", "", app.export_screenshot(simplify=True), flags=re.DOTALL
        )
        picture = picture.replace("Fira Code", "DejaVu Sans Mono, Menlo")
        picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1)
        Path(__file__).with_suffix(".svg").write_text(picture, encoding="utf-8")


asyncio.run(main(Path(sys.argv[1])))
