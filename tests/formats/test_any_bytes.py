"""Whatever a file holds, a reader gives a result or an InputError."""

import json
from contextlib import suppress
from functools import partial

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mcpen.errors import InputError
from mcpen.formats.pairs import read_pairs
from mcpen.formats.plans import read_allocation, read_proposal
from mcpen.formats.sources.instance import Columns, read_defaults, read_instance
from mcpen.formats.votes import read_votes
from mcpen.model.instance import Instance, Unit

EXAMPLES = settings.get_profile("fuzz").max_examples  # --fuzz sets it.
quick = settings(
    max_examples=EXAMPLES,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)

OPTIONAL_FILES = {
    "current-plan.csv": b"id,district,seats\n01101,1,3\n01102,2,3\n",
    "allocation.csv": b"region,districts,seats\nCosta,1,3\n",
    "instance.toml": b'name = "toy"\nseats = 6\n',
    "outlines.geojson": (
        b'{"features":[{"id":1101,"geometry":'
        b'{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1]]]}}]}'
    ),
}
SCRAPS = [b",", b";", b'"', b"\n", b"\r", b"\0", b".", b"-", b"e999", b"000", b"sep=", b"\xff\xfe"]
noise = st.binary(max_size=40) | st.lists(st.sampled_from(SCRAPS), max_size=4).map(b"".join)
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=8,
)


@pytest.fixture
def originals(folder):
    for name, content in OPTIONAL_FILES.items():
        (folder / name).write_bytes(content)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def read_everything(folder):
    with suppress(InputError):
        read_defaults(folder)
        read_allocation(folder / "allocation.csv", read_instance(folder, Columns()).instance)


@pytest.mark.parametrize("name", ["units.csv", "adjacency.csv", *OPTIONAL_FILES])
@quick
@given(inserted=noise, start=st.integers(0, 200), removed=st.integers(0, 8))
def test_arbitrary_and_damaged_files(folder, originals, name, inserted, start, removed):
    original = originals[name]
    start %= len(original)
    for content in (inserted, original[:start] + inserted + original[start + removed :]):
        (folder / name).write_bytes(content)
        read_everything(folder)


@quick
@given(value=json_values)
def test_arbitrary_coordinates(folder, originals, value):
    for coordinates in (value, [value], [[value] * 3], [[[value, value]] * 3]):
        geometry = {"type": "Polygon", "coordinates": coordinates}
        collection = {"features": [{"id": "01101", "geometry": geometry}]}
        (folder / "outlines.geojson").write_text(json.dumps(collection))
        read_everything(folder)


@settings(max_examples=5 * EXAMPLES, suppress_health_check=list(HealthCheck))
@given(text=st.text() | st.text('id,;\t|"\r\n 012.-Red'), head=st.sampled_from(["", "id,Red\n"]))
def test_any_text_as_a_table(tmp_path, text, head):
    path, instance = tmp_path / "table.csv", Instance.of("one", [Unit("1", "", "all", 1, 0, 0)], [])
    path.write_text(head + text, encoding="utf-8")
    for read in (read_proposal, read_pairs, read_allocation, partial(read_votes, notes=[])):
        try:
            assert read(path, instance) is not None
        except InputError as error:
            assert "table.csv" in error.cause and error.advice
