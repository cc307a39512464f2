"""The key that writes a brief."""

from pathlib import Path


async def test_it_writes_what_the_command_does(launch, mcpen, town):
    mcpen("brief", "min D given MAL*", "-o", "command.html", "--lang", "es")
    async with launch(town.path) as analyst:
        await analyst.ask("min D given MAL*")
        await analyst.press("b", "down")
        assert "(●) Español" in analyst.text
        await analyst.enter("screen.html")
    assert Path("screen.html").read_bytes() == Path("command.html").read_bytes()
