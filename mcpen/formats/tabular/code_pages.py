"""Guessing the legacy encoding of text that is not Unicode.

chardet ranks the candidates. A few place names are little for its statistics to go on, so those
candidates that garble the words are ruled out first, and Windows-1252 has the benefit of the doubt.
"""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise

WESTERN = "cp1252"
_CANDIDATES = (
    *(WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "euc_jis_2004", "gb18030", "big5hkscs", "cp949"),
    *("iso8859-2", "koi8-r", "cp850", "cp852", "cp866", "mac-roman"),
)
_EVERYDAY_CHARACTERS = {
    "big5hkscs": "big5",
    "euc_jis_2004": "shift_jis",
    "gb18030": "gb2312",
    "cp949": "iso2022_kr",
}
"""For an encoding that decodes almost any bytes, a narrower one that has its usual characters."""
_WESTERN_ALPHABETS = (
    *("áéíóúüñ", "àáâãçéêíóôõú", "àâçéèêëîïôùûüÿœ", "àèéìíòóù", "àçéèíïòóúü"),
    *("äöüßé", "æøåéáôš", "åäöé", "áéíóúýþæöð", "âéëïèöú"),
)
_PUNCTUATION = "’‘“”„«»–—…·•´°ºª²³€£§©®×±½¼¿¡\xa0、。・「」〜\u3000"  # noqa: RUF001
_INSIDE_WORDS = "’‘´–—·\xa0"  # noqa: RUF001
_EAST_ASIAN = {"CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "IDEOGRAPHIC", "FULLWIDTH"}
_NEARLY_AS_LIKELY = 0.8
_MAX_WORDS = 2_000
# No multibyte encoding uses a byte below "0" inside a character.
_WORD = re.compile(rb"[\x30-\xff]{1,200}")


def guess_code_page(chunks: Iterable[bytes]) -> str | None:
    """Guess the encoding of these pieces of one text; None if no candidate decodes them."""
    import chardet  # Slow to import.

    sample = _sample(chunks)
    texts = {name: text for name in _CANDIDATES if (text := _decoded(sample, name)) is not None}
    if not texts:
        return None
    oddities = {name: _count_oddities(text, name) for name, text in texts.items()}
    allowed = min(oddities.values()) + len(sample.split()) // 50
    plausible = [name for name in texts if oddities[name] <= allowed]
    if WESTERN in plausible and _is_one_western_language(texts[WESTERN]):
        return WESTERN
    ranking = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=plausible, no_match_encoding=plausible[0]
    )
    odds = {texts.get(codecs.lookup(r["encoding"] or WESTERN).name): r for r in reversed(ranking)}

    def likelihood(name: str) -> float:
        confidence = odds[texts[name]]["confidence"] if texts[name] in odds else 0
        return confidence / _NEARLY_AS_LIKELY if name == WESTERN else confidence

    return max(plausible, key=likelihood)


def _sample(chunks: Iterable[bytes]) -> bytes:
    """Gather the different words that are not ASCII."""
    words: dict[bytes, None] = {}
    for chunk in chunks:
        if not chunk.isascii():
            words |= dict.fromkeys(word for word in _WORD.findall(chunk) if not word.isascii())
        if len(words) > _MAX_WORDS:
            break
    return b" ".join(list(words)[:_MAX_WORDS])


def _decoded(sample: bytes, encoding: str) -> str | None:
    """Decode the sample. A rare word may have been cut inside a character."""
    text = sample.decode(encoding, "replace")
    return text if text.count("\ufffd") <= len(text) // 2_000 else None


def _is_one_western_language(text: str) -> bool:
    letters = {c for c in text.lower() if c.isalpha() and not c.isascii() and c not in "ºª"}
    return any(letters <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)


def _count_oddities(text: str, encoding: str) -> int:
    """Count what names seldom have: symbols, rare characters, and letters that do not belong."""
    everyday = _EVERYDAY_CHARACTERS.get(encoding, encoding)
    count = sum(
        not (_is_letter(c) or c.isdecimal() or c in _PUNCTUATION)
        or not c.encode(everyday, "ignore")
        or unicodedata.name(c, "").startswith("HALFWIDTH")
        for c in text
        if not c.isascii()
    )
    for word in text.split():
        count += sum(_clash(a, b) for a, b in pairwise(word) if not (a + b).isascii())
        count += sum(
            b in _PUNCTUATION and b not in _INSIDE_WORDS and _script(a) == _script(c) == "LATIN"
            for a, b, c in zip(word, word[1:], word[2:], strict=False)
        )
        # Latin words have some plain letters.
        count += len(word) > 3 and all(_script(c) == "LATIN" and not c.isascii() for c in word)
    return count


def _clash(a: str, b: str) -> bool:
    """Say whether two letters in a row differ in script, or go from lower case to upper."""
    return (
        _is_letter(a)
        and _is_letter(b)
        and (_script(a) != _script(b) or (a.islower() and b.isupper() and a != "ß"))
    )


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM" and character not in "ºª"


def _script(character: str) -> str:
    script = unicodedata.name(character, "").partition(" ")[0]
    return "CJK" if script in _EAST_ASIAN else script
