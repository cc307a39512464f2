"""The columns that mcpen looks for, and the aliases by which it recognises them."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

from mcpen.support.text import fold

_SEPARATORS = re.compile(r"[-_. ()]")


def heading_key(heading: str) -> str:
    """Normalise a heading, so that `Total Pop.`, `TOTAL_POP` and `totalpop` match."""
    return _SEPARATORS.sub("", heading.lower() if heading.isascii() else fold(heading))


@dataclass(frozen=True)
class Field:
    """A column to look for: its standard name, its aliases, and any heading the user chose."""

    name: str
    aliases: tuple[str, ...] = ()
    """Patterns for the keys of other headings, the surest first."""
    flag: str = ""
    """The command-line flag that chooses the column."""
    chosen: str | None = None

    def choosing(self, heading: str | None) -> Field:
        """Copy the field with the user's choice of heading."""
        return replace(self, chosen=heading)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Compile a pattern for the key of any heading that the field may have."""
        names = [re.escape(heading_key(name)) for name in (self.name, self.chosen) if name]
        return re.compile("|".join([*names, *self.aliases]))


LONGITUDE = r"(intpt|centroid)?(lon|lng|long|longitude?)\d*"
LATITUDE = r"(intpt|centroid)?(lat|latitude?)\d*"

FEATURE_NUMBER = "fid|objectid"

CODE = Field(
    "id",
    (r"geoid\d*|unitid", r"code|codigo|geocode|fips|gisjoin|cut|insee|ags|istat"),
    "--id-column",
)
ID = replace(CODE, aliases=(*CODE.aliases, FEATURE_NUMBER))
NAME = Field("name", (r"namelsad\d*", r"name\d*|nombre|nome?|naam"), "--name-column")
POPULATION = Field(
    "population",
    (
        r"(tot(al)?pop(ulation)?|pop(ulation)?tot(al)?)\d*",
        r"(pop|population|poblacion|populacao|popolazione|einwohner|inhabitants|habitantes)\d*",
        "dp0010001|p0010001|p001001|p1001n",  # The US census's codes for total population.
        "b01003001e?|dp10001c|dp050001e",
    ),
    "--population",
)
X = Field("x", ("easting", LONGITUDE, "cx|centroidx|xcoord"), "--x")
Y = Field("y", ("northing", LATITUDE, "cy|centroidy|ycoord"), "--y")
REGION = Field("region", flag="--region-column")
SPLIT = Field("province", ("county",), "--split-column")

A = Field("a", ("from|source|(id|unit)[1a]",))
B = Field("b", ("to|target|(id|unit)[2b]",))
DISTRICT = Field(
    "district",
    (r"district(id|no|num|number)|distrito|circonscription|wahlkreis|constituency|assignment",),
)
OFFICIAL_DISTRICT = Field(
    "district", (r"cd\d*(fp)?\d*|sld[ul](st)?\d*|dist(rict)?(n|no|num|id)?\d*|hdist|send",)
)
"""The headings of US offices. In a table of units, they need not be what the user means."""
SEATS = Field(
    "seats", ("magnitude|escanos|(n|no|num|numberof)(seats|members)|seatcount|members|cupos",)
)
