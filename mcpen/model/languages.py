"""The languages that a brief can be written in."""

from mcpen.errors import InputError
from mcpen.support.text import fold

LANGUAGES = {"en": "English", "es": "Español"}
"""Each language's own name, by its code."""
DEFAULT_LANGUAGE = "en"


def find_language(code: str) -> str:
    """Check a language's code, in any letter case."""
    if fold(code) not in LANGUAGES:
        known = " or ".join(f"{each} ({name})" for each, name in LANGUAGES.items())
        raise InputError(f"A brief cannot be written in '{code}'.", f"--lang takes {known}.")
    return fold(code)
