"""What the headings of a table of votes suggest. The numbers have the last word where they can."""

import re
from collections.abc import Mapping, Sequence
from enum import Enum, auto
from itertools import combinations

from mcpen.formats.tabular import headings
from mcpen.formats.tabular.headings import heading_key
from mcpen.support.text import fold


class Hint(Enum):
    """What a heading suggests that its column is, if not a list."""

    DETAIL = auto()
    """A code, a percentage, a margin or the like, which is no count of ballots."""
    ELECTORATE = auto()
    TOTAL = auto()
    SPOILT = auto()
    """Ballots that count for no list, and abstentions."""


# Each pattern must match all of a heading's words but for numbers and these.
_FILLER = re.compile(
    "vot(e|es|os|i|er)?|voix|stimmen|stemmen|ballots?|papers?|bulletins|schede|hlasy|glosy"
    "|numero|number|num|no|n|nb|nbr|of|de|en|em|and|y|e|et|count|all"
)
_PHRASES = {
    Hint.ELECTORATE: "electors?|electores|eleitores|elettori|eligible|inscri[tp]+[oi]?s?|padron"
    "|(wahl|stimm)berechtigte?|reg|roll|aptos|kiesgerechtigd(en)?|uprawnieni|volici|voters"
    "|有権者数?",
    Hint.TOTAL: "valid[aeio]?s?|cast|emitidos|exprimes|votant[eis]s?|voters|gesamt|insgesamt"
    "|summe|wahlende|wahler|gultige?|geldige?|celkem|platne|razem|ogolem|wazne|tota+l[et]?s?|tot"
    "|итого|всего|合計|計",
    Hint.SPOILT: "invalid[aeio]?s?|blanks?|b[lr]anc[oa]?s?|bianche|nul+[eio]?s?|void|informal"
    "|ungultige?|ongeldige?|neplatne|niewazne|abstenci?on(es)?|astenuti|under|over|無効票?"
    "|hylatyt|mitattomat|ervenytelen|ogiltiga|ugyldige",
    Hint.DETAIL: "year|jahr|annee|date|mesas|majority|maj|lead|diff|difference|id"
    "|precincts?|wards?|stations|polling|reporting|area|vap|cvap",
}
# Any one of these words settles it.
_WORDS = {
    Hint.DETAIL: "pct|perc|percent(age)?|share|porcentaje|prozent|anteil|margin|swing"
    "|code?|codigo|fips",
    Hint.SPOILT: "rejected|spoil(t|ed)|invalid|(under|over)votes?|abstentions?",
    Hint.ELECTORATE: "electorate|registered",
    Hint.TOTAL: "turnout",
}
_UNIT_FIELDS = (
    *(headings.ID, headings.NAME, headings.POPULATION, headings.X, headings.Y),
    *(headings.REGION, headings.SPLIT, headings.DISTRICT, headings.SEATS),
)
_WORD = re.compile(r"\d+|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[^\W\d_]+")
_JOINT = re.compile(
    r"(?<=^grand)(?=total)|(?<=^total)(?=\w{3})|(?<=^votos)(?=\w{4})|(?<=^votosen)(?=\w{4})"
    r"|(?<=\w{4})(?<!under)(?<!over)(?=(?:votes|voters|ballots)$)"
)
"""Where words are run together, as in BLANKVOTES."""
_ABSTENTION = re.compile(
    r"(didnot|didnt|not|non)vot(e|ed|ing|ers?|ant[is]?)|naovot(aram|antes|ou)|novot(aron|antes)"
    r"|absten(cao|coes|tionnistes|sioni)|abstain(ed|ers)|nichtwahle(r|nde)|enthaltung(en)?"
    r"|nietgestemd|nietstemmers|nevolici|nieglosowal[io]|棄権者?数?"
)
_CONTEST_WORD = re.compile(
    r"stimme|erst|zweit|first|second|round|tour|vuelta|postal|mail|early|absentee|prev|\d\d"
)
"""Words that tell one count from another, and not one party from another."""
_TWO_PARTY = re.compile("(two|2|major)part(y|ies)|^(2pp|tpp)")
_YEAR = re.compile(r"(?<!\d)(?:19|20)?(\d\d)(?!\d)")
_CONTEST = re.compile(r"([GPRS]\d\d[A-Z]{3})[A-Z]{2,}")  # US precinct files: G20PREDBID.
_ACRONYM_LENGTH = 3


def hint(heading: str) -> Hint | None:
    """Say what a heading suggests. None is given for one as short as a party's, such as POP."""
    words, key = _words(heading), heading_key(heading)
    if "%" in key or (
        (len(key) > _ACRONYM_LENGTH or key == "id")
        and any(f.pattern.fullmatch(key) for f in _UNIT_FIELDS)
    ):
        return Hint.DETAIL
    if _ABSTENTION.fullmatch(key):
        return Hint.SPOILT
    for found, pattern in _WORDS.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return found
    telling = [word for word in words if not (word.isdecimal() or _FILLER.fullmatch(word))]
    if not telling:
        # `No votes` and `votes_1` are lists, but `No. of votes` and `votes_2019` are not.
        is_list = ("no" in words and "of" not in words) or any(
            word.isdecimal() and len(word) < 3 for word in words
        )
        has_noun = any(len(word) > 3 and word.isalpha() for word in words)
        return Hint.TOTAL if has_noun and not is_list else None
    for found, pattern in _PHRASES.items():
        rest = [word for word in telling if word != "total"] or telling
        if all(re.fullmatch(pattern, word) for word in rest):
            return found
    return Hint.TOTAL if has_total(heading) else None


def has_total(heading: str) -> bool:
    """Say whether a heading has the word total beside others, as in E_20_PRES_Total."""
    words = _words(heading)
    return len(words) > 1 and any(re.fullmatch("(sub)?totals?", word) for word in words)


def may_be_surname(heading: str) -> bool:
    """Say whether a heading that suggests a detail is also a common name, as Ward is."""
    return heading_key(heading).removesuffix("votes") == "ward"


def is_electorate(heading: str) -> bool:
    """Say whether a heading is surely that of the electorate. `Voters` may be those who voted."""
    return hint(heading) is Hint.ELECTORATE and heading_key(heading) != "voters"


def is_two_party(heading: str) -> bool:
    """Say whether a heading is that of the two-party vote, which leaves out valid votes."""
    return bool(_TWO_PARTY.search(heading_key(heading)))


def elections(totals: Mapping[str, float]) -> list[list[str]]:
    """Group headings by election, if they show several: two years, or the same parties twice.

    `totals` has each heading's votes. The last group is the one to suggest.
    """
    names = list(totals)
    by_year: dict[str, list[str]] = {}
    for name in names:
        if found := _CONTEST.fullmatch(name) or _YEAR.search(name):
            by_year.setdefault(found[1], []).append(name)
    groups = [group for group in by_year.values() if len(group) > 1]
    if len(groups) > 1 and 3 * sum(map(len, groups)) >= 2 * len(names):
        return groups
    return _crossed(totals) or _dated_twins(names)


def _dated_twins(names: Sequence[str]) -> list[list[str]]:
    """Find a heading that is another with a year, as Trump16 is, and split the headings there."""
    keys = [heading_key(name) for name in names]
    for at, key in enumerate(keys):
        if (stem := _YEAR.sub("", key)) != key and stem and stem in keys:
            twin = keys.index(stem)
            size = abs(at - twin)
            if size > 1 and len(names) == 2 * size:
                halves = [list(names[:size]), list(names[size:])]
                return halves if at < twin else halves[::-1]
            return [[names[at]], [name for name in names if name != names[at]]]
    return []


def _crossed(totals: Mapping[str, float]) -> list[list[str]]:
    """Find headings that cross two beginnings with two endings, as PRES_D ... SEN_R do."""
    names = list(totals)
    endings: dict[str, dict[str, str]] = {}
    for name in names:
        cuts = {match.end() for match in _WORD.finditer(name)}
        for cut in sorted(cuts | ({len(name) - 1} if len(name) > _ACRONYM_LENGTH else set())):
            endings.setdefault(name[:cut], {})[name[cut:]] = name
    stems = [stem for stem, found in endings.items() if len(found) > 1]
    crossed = {
        stem: None
        for pair in combinations(stems, 2)
        if len(endings[pair[0]].keys() & endings[pair[1]].keys()) > 1
        and not any(name.isdecimal() for name in endings[pair[0]])
        for stem in pair
    }
    groups = [list(endings[stem].values()) for stem in crossed]
    if not groups or 3 * len({name for group in groups for name in group}) < 2 * len(names):
        return []
    by_ending: dict[str, list[str]] = {}
    for stem in crossed:
        for ending, name in endings[stem].items():
            by_ending.setdefault(ending, []).append(name)
    if "" in by_ending:  # Red and Blue, beside Red postal and Blue postal.
        marked = [name for ending, group in by_ending.items() if ending for name in group]
        return [marked, [name for name in names if name not in marked]]
    shared = {ending: group for ending, group in by_ending.items() if len(group) > 1}
    if any(_CONTEST_WORD.search(fold(stem)) for stem in crossed):
        return groups
    # Elections have much the same turnout, and parties seldom the same votes.
    is_party_first = any(_CONTEST_WORD.search(fold(ending)) for ending in shared) or (
        _evenness(list(shared.values()), totals) > 1.5 * _evenness(groups, totals)
    )
    return list(shared.values()) if is_party_first else groups


def _evenness(groups: Sequence[Sequence[str]], totals: Mapping[str, float]) -> float:
    """Give the smallest group's votes as a share of the largest's."""
    sums = [sum(totals[name] for name in group) for group in groups]
    return min(sums) / max(*sums, 1)


def _words(heading: str) -> list[str]:
    """Split a heading into folded words, at punctuation, digits and changes of case."""
    words = _WORD.findall(heading if heading.isascii() else fold(heading))
    return [part for word in words for part in _JOINT.split(word.lower())]
