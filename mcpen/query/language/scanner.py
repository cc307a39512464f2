"""Reading the words, names and numbers of a query."""

import re
from collections.abc import Sequence

from mcpen.query.language.syntax import Name, QueryError
from mcpen.support.text import suggestion

_SPACE = re.compile(r"\s*")
_WORD = re.compile(r"""[^\s<>=≤≥!|(),%"']+(?:'[^\s<>=≤≥!|(),%"']+)*""")
_QUOTED = re.compile(r'"([^"]*)"|\'([^\']*)\'|“([^”]*)”')
_IN_LIST = re.compile(r"[^,()]*[^,()\s]")


class Scanner:
    """A cursor over the text of a query."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.end = 0
        """Where the last thing read ends."""
        self.expected: list[str] = []
        """What has been tried at the present place, for messages and for completion."""
        self._advance(0)

    @property
    def done(self) -> bool:
        return self.at == len(self.text)

    def _advance(self, end: int) -> None:
        space = _SPACE.match(self.text, end)
        self.end, self.at, self.expected = end, space.end() if space else end, []

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Read a match of the pattern, if one comes next."""
        if found := pattern.match(self.text, self.at):
            self._advance(found.end())
        return found

    def peek(self) -> str:
        """Show the next word, or else the next character, without reading it."""
        word = _WORD.match(self.text, self.at)
        return word[0] if word else self.text[self.at : self.at + 1]

    def accept(self, *choices: str) -> str | None:
        """Read one of these keywords or symbols, if it comes next."""
        word = self.peek().lower()
        for choice in choices:
            if word == choice if choice.isalpha() else self.text.startswith(choice, self.at):
                self._advance(self.at + len(choice))
                return choice
        self.expected.extend(choices)
        return None

    def expect(self, *choices: str) -> str:
        """Read one of these keywords or symbols, or fail."""
        if choice := self.accept(*choices):
            return choice
        raise self.unexpected()

    def name(self, what: str, in_list: bool = False) -> Name:
        """Read text in quotes; or else a word, or in a list all up to a comma or bracket."""
        at = self.at
        if quoted := self.take(_QUOTED):
            return Name(quoted[quoted.lastindex or 0], at)
        if self.peek() in ('"', "'"):
            raise self.error("This quote is never closed.")
        if word := self.take(_IN_LIST if in_list else _WORD):
            return Name(word[0], at)
        self.expected.append(what)
        raise self.unexpected()

    def error(self, cause: str, advice: str = "", at: int | None = None) -> QueryError:
        """Make an error that points at a place, by default the present one."""
        return QueryError(self.text, self.at if at is None else at, cause, advice)

    def unexpected(self, advice: str = "") -> QueryError:
        """Make an error that lists what could have come next."""
        wanted = _either(
            [w if " " in w else f"'{w}'" for w in dict.fromkeys(self.expected) if w not in "|≤≥"]
        )
        if self.done:
            return self.error(f"The query ends where {wanted} should come.", advice)
        keywords = [choice for choice in self.expected if choice.isalpha()]
        return self.error(
            f"Expected {wanted}, not '{self.peek()}'{suggestion(self.peek(), keywords)}", advice
        )


def _either(choices: Sequence[str]) -> str:
    if len(choices) <= 1:
        return choices[0] if choices else "the end of the query"
    return f"{', '.join(choices[:-1])} or {choices[-1]}"
