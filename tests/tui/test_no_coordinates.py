from tests.conftest import solve_into
from tests.formats.layers import write_ward_graph


async def test_the_screens_work_without_d_and_t(launch, tmp_path):
    graph = write_ward_graph(tmp_path / "graph.json")
    solve_into(tmp_path / "mcpen.db", graph, districts=2, current="CD", criteria="MAL", effort=0.1)
    async with launch(tmp_path / "mcpen.db", size=(140, 40)) as analyst:
        await analyst.ask("min MAL")
        assert analyst.plan.scores.keys().isdisjoint("dt")
        await analyst.press("t", "t", "m", "escape", "c", "escape", "d", "escape")
        await analyst.ask("min D")
        assert "no data for D" in analyst.text
