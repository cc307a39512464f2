"""Judging what a column can say about which unit a row is: a code, a row number, or nothing."""

import re

from mcpen.formats.tabular.headings import POPULATION, X, Y, heading_key
from mcpen.formats.tabular.table import Column

_ROW_NUMBER = re.compile(
    r"(ogc|ogr|orig|target|join)?(fid|oid|objectid|objid|gid)\d*|cartodbid|featureid|index"
    r"|unnamed:\d+|row(id|no|num|number|names?)?|level0|field1|s[lr]?no|lfdnr|#"
)
_R_INDEX = re.compile(r"X(\.?1)?|V1|\.\.\.1")  # What R calls a first column with no heading.
_MEASURE = re.compile(
    r".*(pop|vap|area|aland|awater|leng|perim|votes|total|persons|people|resident|elector).*"
)
_CODE_HEADING = re.compile(r"(geo|cod|cve|kod|id).*|.*(code|cod|cd|id|fips|key|kod|nr|ref)\d*")
_CODE = re.compile(r"(?=.*\d)[\w-]{2,40}")


def counts_rows(column: Column) -> bool:
    """Say whether the values are just the numbers up to that of the rows, in any order."""
    count = len(column.cells)
    if not all(
        len(c) < 9 and (c or "0").isdecimal() and int(c or 0) <= count for c in column.cells
    ):
        return False
    return len(set(column.cells)) == count and not any(
        c.startswith("0") and c != "0" for c in column.cells
    )


def is_row_number(column: Column) -> bool:
    """Say whether the column is a number that some program gave each row, such as OBJECTID."""
    if _R_INDEX.fullmatch(column.name):
        return counts_rows(column)
    is_so_named = _ROW_NUMBER.fullmatch(heading_key(column.name))
    return bool(is_so_named) and all(cell.isdecimal() for cell in column.cells if cell)


def is_key(column: Column) -> bool:
    """Say whether each row has a value of its own."""
    return len(set(column.cells) - {""}) == len(column.cells)


def is_measure(column: Column) -> bool:
    """Say whether the column is plainly of people, sizes or coordinates."""
    key = heading_key(column.name)
    is_coordinate = X.pattern.fullmatch(key) or Y.pattern.fullmatch(key)
    return bool(is_coordinate or is_people_or_size(column)) and not has_letters(column)


def is_people_or_size(column: Column) -> bool:
    """Say whether the heading is like TOTPOP or Shape_Area, and not like AREA_CODE."""
    key = heading_key(column.name)
    is_so_named = _MEASURE.fullmatch(key) and not has_code_heading(column)
    return bool(is_so_named or POPULATION.pattern.fullmatch(key))


def is_code(column: Column) -> bool:
    """Say whether the values look like codes, such as E05001001 or 01101, and not like counts."""
    if not all(map(_CODE.fullmatch, filter(None, column.cells))) or not any(column.cells):
        return False
    if is_row_number(column) or counts_rows(column) or is_measure(column):
        return False
    if has_code_heading(column) or has_letters(column):
        return True
    widths = set(map(len, column.cells))
    return len(widths) == 1 and (min(widths) > 7 or any(c.startswith("0") for c in column.cells))


def has_code_heading(column: Column) -> bool:
    """Say whether the heading is like WARDCODE, WD23CD or cod_comuna."""
    return bool(_CODE_HEADING.fullmatch(heading_key(column.name)))


def has_letters(column: Column) -> bool:
    """Say whether most of a column's first cells have letters."""
    cells = column.cells[:50]
    return 2 * sum(any(map(str.isalpha, cell[:80])) for cell in cells) > len(cells)


def could_identify(column: Column) -> bool:
    """Say whether the column is of codes or names, nearly all different, and not of numbers."""
    is_short = all(len(cell) < 200 for cell in column.cells[:50])
    is_varied = 10 * len(set(column.cells) - {""}) >= 8 * len(column.cells)
    return is_short and is_varied and (has_letters(column) or is_code(column))
