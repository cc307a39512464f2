import threading

from mcpen import Study


async def test_a_plan_is_audited_as_the_library_does_it(launch, town):
    async with launch(town.path, region="R0") as analyst:
        plan = analyst.plan
        await analyst.press("A")
        screen = analyst.app.screen
        assert "middle 90%" in analyst.text
        assert "the plan, " in analyst.text
        await analyst.press("o")
        await analyst.enter("many")
        assert "--tolerance is 'many'" in analyst.text
        await analyst.enter("30%")
        await analyst.press("r", "end", "up")
        assert ": the list's seats, by Sainte-Laguë. Exact." in analyst.text
        await analyst.press("n")
        assert "within 30%" in " ".join(analyst.text.replace("│", "").split())
    with Study(town.path) as study:
        assert screen.result.as_json() == study.audit(plan, tolerance=30, rule="sainte-lague")


async def test_an_audit_is_stopped_by_its_key_and_by_leaving(launch, town, monkeypatch):
    ended = threading.Semaphore(0)

    def sample_for_ever(*_, observer, **__):
        observer.stage("Sampling")
        while not observer.stopping:
            threading.Event().wait(0.01)
        ended.release()
        observer.pulse()

    monkeypatch.setattr("mcpen.services.audit.drawing.sample_ensemble", sample_for_ever)
    async with launch(town.path) as analyst:
        for key, shown in (("s", "stopped before it had drawn"), ("escape", "Query")):
            await analyst.pilot.press("A")
            await analyst.until(lambda: "Sampling: 0%" in analyst.text)
            await analyst.press(key)
            await analyst.until(lambda: ended.acquire(blocking=False))
            assert shown in analyst.text
            await analyst.press("escape")
