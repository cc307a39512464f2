"""Where browsing starts."""

from pathlib import Path

from mcpen.services.browse import open_scope
from mcpen.store.database import Database
from tests.instances import grid, write_folder


def test_a_run_of_one_region_opens_there_before_it_has_a_choice_of_plans(mcpen, tmp_path):
    rules = "districts = 5\nseats = 5\n"
    folder = write_folder(tmp_path / "map", grid(6, 2, seed=3, regions=3), rules, {})
    Path("quotas.csv").write_text("region,districts,seats\nR0,1,1\nR1,2,2\nR2,2,2\n")
    flags = "--allocation quotas.csv --only r1 --method paper --criteria MAL --effort 0.01"
    mcpen("solve", folder, *flags.split())
    with Database("mcpen.db") as database:
        scope = open_scope(database, None, None)
        assert [archive.plans for archive in database.archives(scope.run)] == [1, 1]
        assert scope.archive.region == "R1"
