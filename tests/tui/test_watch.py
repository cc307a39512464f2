"""What other programs do to the database while the UI is open."""

from mcpen.services.runs import delete_run
from mcpen.services.solve import solve_instance
from tests.conftest import CITY_FLAGS, solve_into
from tests.services.test_interruptions import StopsAfter


async def test_a_new_run_and_a_deleted_one_are_noticed(launch, town, town_folder, monkeypatch):
    monkeypatch.setattr("mcpen.tui.watch.WATCH_SECONDS", 0.05)
    async with launch(town.path) as analyst:
        solve_into(town.path, town_folder, seed=2)
        await analyst.until(
            lambda: "Run 2" in " ".join(n.message for n in analyst.app._notifications)
        )
        delete_run(town, 1, confirm=lambda _: True)
        await analyst.until(lambda: analyst.app.browser.scope.run.run_id == 2)


async def test_the_welcome_gives_way_to_a_run_from_elsewhere(
    launch, tmp_path, town_folder, monkeypatch
):
    monkeypatch.setattr("mcpen.tui.watch.WATCH_SECONDS", 0.05)
    async with launch(tmp_path / "new.db") as analyst:
        solve_into(tmp_path / "new.db", town_folder)
        await analyst.until(lambda: "Run 1 town" in analyst.text)


async def test_the_table_follows_a_run_that_is_still_saving(launch, city):
    path = city / "mcpen.db"
    solve_instance(city, CITY_FLAGS, path, StopsAfter(3))
    async with launch(path, region="R1") as analyst:
        table = analyst.app.browser.table
        before = table.listing.keys
        solve_into(path, resume=True)
        await analyst.press("end", "c", "escape", "1", "t")  # On plans that may be gone.
        await analyst.until(lambda: table.listing.scope.run.status == "finished")
        assert len(table.listing) >= 50 and set(table.listing.keys) != set(before)
