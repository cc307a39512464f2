import random
import shutil

import pytest

from mcpen import Study
from tests.conftest import solve_into
from tests.instances import enriched, grid, write_folder

SEAT_RULES = "districts = 4\nseats = 12\nmin_seats = 2\nmax_seats = 4\n"


def solved_valley(folder, rules, seats, lists):
    """Two regions of two rows of four units. `current` halves each, and `rows` goes by rows."""
    instance, rng = enriched(grid(4, 4, seed=5, regions=2), 1), random.Random(2)
    cells = [(unit.id, int(unit.id[:3]), int(unit.id[3:])) for unit in instance.units]
    plans = {
        "current": [(u, 1 + row // 2 * 2 + column // 2, seats) for u, row, column in cells],
        "rows": [(u, 1 + row, seats) for u, row, _ in cells],
        "north": [(u, 1 + row, seats) for u, row, _ in cells if row < 2],
        "crossing": [(u, 1 + (row if u != "002000" else 1), seats) for u, row, _ in cells],
        "fewer": [(u, 1 + row, 2) for u, row, _ in cells],
        "wide": [(u, 1 + row // 2, 2 * seats) for u, row, _ in cells],
        "single": [(u, 1, seats) for u, _, _ in cells],
    }
    write_folder(folder, instance, f'split_column = "province"\n{rules}', plans)
    votes = [[u, *(rng.randint(0, most) for most in lists.values())] for u, _, _ in cells]
    lines = (",".join(map(str, row)) for row in [["id", *lists], *votes])
    (folder / "votes.csv").write_text("\n".join(lines))
    solve_into(folder / "mcpen.db", folder, method="paper", criteria="mal", effort=0.01, workers=1)
    return folder / "mcpen.db"


@pytest.fixture(scope="session")
def solved_valleys(tmp_path_factory):
    """With so few votes, many seats are tied."""
    folder = tmp_path_factory.mktemp("valleys")
    return {
        "lists": solved_valley(folder / "a", SEAT_RULES, 3, {"Red": 4, "Blue": 3, "[/x]": 2}),
        "single": solved_valley(folder / "b", "districts = 4\n", 1, {"A": 60, "C": 2, "B": 70}),
    }


@pytest.fixture
def valley(request, solved_valleys, tmp_path):
    source = solved_valleys[getattr(request, "param", "lists")]
    with Study(shutil.copy(source, tmp_path / "mcpen.db")) as study:
        yield study
