import pytest

from mcpen.formats.sources.instance import Columns, read_instance

FILES = {
    "units.csv": (
        "id,name,region,population,x,y\n"
        "01101,Peñón,Río,172372,397351.5,7950643\n"
        "01102,Llano,Río,4023,424709.25,7905923\n"
        "01103,Cumbre,Río,0,467080,7962433\n"
        "15101,Puerto,Costa,950,440000,8030000\n"
    ),
    "adjacency.csv": "a,b\n01101,01102\n01102,01103\n01103,15101\n",
}


@pytest.fixture
def folder(tmp_path):
    """A clean instance of four units in two regions."""
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


@pytest.fixture
def clean(folder):
    return read_instance(folder, Columns()).instance


@pytest.fixture
def edit(folder):
    """Replace some text in one of the instance's files."""

    def replace(name, old, new):
        text = (folder / name).read_text(encoding="utf-8")
        assert old in text
        (folder / name).write_text(text.replace(old, new), encoding="utf-8")

    return replace
