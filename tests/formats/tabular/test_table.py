import pytest

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.tabular.headings import Field
from mcpen.formats.tabular.read_table import read_table

CLEAN = "id,name\n01,Peñón\n02,Río Sur\n"


def read(tmp_path, content):
    path = tmp_path / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with Diagnostics() as diagnostics:
        table = read_table(path, [Field("id"), Field("name")], diagnostics, max_rows=5)
    return table.column("id").cells, table.column("name").cells


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.replace(",", delimiter) for delimiter in ",;\t|"),
        *(CLEAN.replace("\n", ending) for ending in ["\r\n", "\r", "\n\n", "\n,\n", ",\n"]),
        *(CLEAN.encode(e) for e in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
        CLEAN.replace("\n", "\n--,----\n", 1),
        'id name\n01 Peñón\n02 "Río Sur"\n',
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Communes, by id\nid\n\n" + CLEAN,
        ' ID , Name \n 01 , "Peñón" \n02,Río\u00a0 Sur',
        "note;name;id\na, b, c;Peñón;01\nd, e;Río Sur;02\n",
        'id,name\n="01",Peñón\nid,name\n\'02,"Río\nSur"\n',
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == (["01", "02"], ["Peñón", "Río Sur"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"PK\x03\x04", "workbook"),
        (b"\xef\xbb\xbfid,name\n\x81", "not all text in the encoding utf-8"),
        ("id,label\n1,a\n", "no column 'name'.\nIts columns are 'id', 'label'"),
        ("id,name,name\n1,a,b\n", "more than one column 'name'"),
        ("id,name\n1,a\n2,b,c\n", "row 3: 3 cells lie under 2 headings"),
        ('id,name\n1,"a\n2,b\n', "row 2: a quotation mark is never closed"),
        ("id,name\n" + "1,a\n" * 6, "more than 5 rows"),
    ],
)
def test_a_broken_table_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
