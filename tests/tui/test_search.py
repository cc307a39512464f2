from mcpen import Study


async def test_a_search_runs_in_the_background_and_shows_its_proof(launch, narrow_town):
    async with launch(narrow_town.path, region="R0") as analyst:
        await analyst.ask("max D")
        before = analyst.plan.scores["d"]
        assert "F5 searches" in analyst.text and "Best found" in analyst.text
        await analyst.press("f5")
        await analyst.until(lambda: "Proven optimal" in analyst.text)
        with Study(narrow_town.path) as study:
            assert analyst.plan == study.query("max D", region="R0").plans[0]
        assert analyst.plan.scores["d"] > before


async def test_a_query_that_no_stored_plan_passes_can_be_searched_from_the_bar(launch, narrow_town):
    async with launch(narrow_town.path, (160, 48), region="R0") as analyst:
        await analyst.ask("min D where cut_edges >= 7")
        assert "No stored plan passes" in analyst.text
        await analyst.press("f5")
        await analyst.until(lambda: "Proven optimal" in analyst.text)
        assert analyst.plan.scores["cut_edges"] >= 7


async def test_seats_only_and_the_curve_of_people_moved(launch, chile_path):
    async with launch(chile_path) as analyst:
        assert [line.split()[0] for line in analyst.lines[5:7]] == ["current", "seats_only"]
        await analyst.press("up")
        assert analyst.plan.name == "seats_only"
        await analyst.press("w")
        assert "moved, 1000s ↑ MAL" in analyst.text
        assert (analyst.plan.scores["moved"], round(analyst.plan.scores["mal"], 6)) == (0, 6.049388)
        await analyst.press("end")
        assert round(analyst.plan.scores["mal"], 6) == 3.281785
