"""Text to syntax tree, by recursive descent. The grammar is in docs/queries.md."""

import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal

from mcpen.errors import InputError
from mcpen.model.criteria import CRITERIA, Criterion, find_criterion
from mcpen.query.language import syntax
from mcpen.query.language.scanner import Scanner
from mcpen.query.language.syntax import Name, Query, QueryError
from mcpen.support.text import suggestion

MAX_LENGTH = 2_000
A_CRITERION, A_PLAN, A_UNIT = "a criterion", "a plan's name", "a unit's name or id"
GOALS = ("min", "max", "closest", "compromise")
_TESTS = ("dominates", "together", "apart", "includes")
_WEIGHTS = ("population", "units", "area")
KEYWORDS = (
    *GOALS,
    *_TESTS,
    *_WEIGHTS,
    "then",
    "given",
    "within",
    "where",
    "and",
    "top",
    "to",
    "by",
)

_OPERATORS = {"<=": "<=", ">=": ">=", "≤": "<=", "≥": ">=", "<": "<", ">": ">", "=": "="}
_NUMBER = re.compile(
    r"([-+]?(?:[0-9]+(?:[,_][0-9]+)*\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,2})?)\s*(km|m|%)?(?![\w.-])",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_COUNT = re.compile(r"0*[1-9][0-9]{0,8}(?![\w.])")
_EQUALS = re.compile("=")


def parse(text: str) -> Query:
    """Parse a whole query."""
    return Parser(text).query()


def parse_tests(text: str) -> Query:
    """Parse what may follow `where`."""
    parser = Parser(text)
    parser.scanner.accept("where")
    parser.tests()
    if not parser.scanner.done:
        raise parser.scanner.unexpected()
    return parser.result


class Parser:
    """A reader of one query, with a method for each rule of the grammar."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(
                f"The query has {len(text):,} characters.",
                f"Shorten it to {MAX_LENGTH:,} or fewer.",
            )
        self.scanner, self.result = Scanner(text), Query(text)

    def query(self) -> Query:
        """Read the clauses, which come in any order, each at most once."""
        scanner, result = self.scanner, self.result
        while True:
            if not result.goals and (word := scanner.accept(*GOALS)):
                self._goals(word)
            elif not result.holds and scanner.accept("given", "|"):
                self._joined(self._hold)
            elif not result.tests and scanner.accept("where"):
                self.tests()
            elif not result.top and scanner.accept("top"):
                result.top = self._count()
            elif scanner.done and scanner.end:
                return result
            else:
                raise scanner.unexpected(
                    "" if scanner.end else "Try: min MAL given MAL_j*, or: where MAL < 1"
                )

    def tests(self) -> None:
        """Read tests joined by `and`."""
        self._joined(self._test)

    def _joined(self, read: Callable[[], None]) -> None:
        read()
        while self.scanner.accept("and"):
            read()

    def _goals(self, word: str) -> None:
        self.result.goals.append(self._goal(word))
        while self.scanner.accept("then"):
            self.result.goals.append(self._goal(self.scanner.expect(*GOALS)))

    def _goal(self, word: str) -> syntax.Goal:
        if word == "compromise":
            return syntax.Compromise()
        if word == "closest":
            self.scanner.expect("to")
            plan = self.scanner.name(A_PLAN)
            return syntax.Closest(
                plan, self.scanner.expect(*_WEIGHTS) if self.scanner.accept("by") else _WEIGHTS[0]
            )
        return syntax.Extreme(self._criterion(), 1 if word == "min" else -1)

    def _criterion(self) -> Criterion:
        keywords = [word for word in self.scanner.expected if word in _TESTS]
        name = self.scanner.name(A_CRITERION)
        try:
            return find_criterion(name.text)
        except InputError as error:
            hint = suggestion(name.text, [*keywords, *(criterion.name for criterion in CRITERIA)])
            raise self.scanner.error(
                f"No criterion '{name.text}'{hint}", error.advice, name.at
            ) from None

    def _hold(self) -> None:
        scanner, at, slack = self.scanner, self.scanner.at, Decimal(0)
        criterion = self._criterion()
        scanner.accept("*")
        scanner.expected.clear()
        if any(hold.criterion == criterion for hold in self.result.holds):
            raise scanner.error(f"{criterion.name} is held twice.", "Keep one of the holds.", at)
        if scanner.peek() in _OPERATORS:
            raise scanner.error(
                "A hold takes no bound.", f"Put bounds after `where`: where {criterion.name} <= 4"
            )
        if scanner.accept("within"):
            number_at, number = scanner.at, scanner.take(_NUMBER)
            if (
                not number
                or number[2] != "%"
                or "," in number[1]
                or (slack := Decimal(number[1])) < 0
            ):
                raise scanner.error(
                    "Expected a percentage of the best value.", "Try: within 2.5%", number_at
                )
        self.result.holds.append(syntax.Hold(self._since(at), criterion, slack))

    def _test(self) -> None:
        at, word = self.scanner.at, self.scanner.accept(*_TESTS)
        rule: syntax.Threshold | syntax.Dominates | syntax.Pairing | syntax.Includes
        if word == "dominates":
            rule = syntax.Dominates(self.scanner.name(A_PLAN))
        elif word == "includes":
            rule = syntax.Includes(self._list(A_PLAN, least=1))
        elif word:
            rule = syntax.Pairing(word == "together", self._list(A_UNIT, least=2))
        else:
            criterion = self._criterion()
            operator = _OPERATORS[self.scanner.expect(*_OPERATORS)]
            if operator == "=":
                self.scanner.take(_EQUALS)
            rule = syntax.Threshold(criterion, operator, self._value(criterion))
        self.result.tests.append(syntax.Test(self._since(at), rule))

    def _list(self, what: str, least: int) -> tuple[Name, ...]:
        self.scanner.expect("(")
        names = [self.scanner.name(what, in_list=True)]
        while self.scanner.expect(*(",)" if len(names) >= least else ",")) == ",":
            names.append(self.scanner.name(what, in_list=True))
        return tuple(names)

    def _value(self, criterion: Criterion) -> Decimal | Name:
        scanner, at = self.scanner, self.scanner.at
        if not (number := scanner.take(_NUMBER)):
            scanner.expected.append("a number")
            return scanner.name(A_PLAN)
        digits, unit = number[1], (number[2] or "").lower()
        large = criterion.unit in ("metres", "count")
        if "," in digits and not (large and _THOUSANDS.fullmatch(digits)):
            raise scanner.error(
                f"The comma in {digits} is unclear.", "Write decimals with a point.", at
            )
        if unit and unit not in {"metres": ("m", "km"), "count": (), "ratio": ()}.get(
            criterion.unit, ("%",)
        ):
            raise scanner.error(
                f"{criterion.name} is not measured in {unit}.", "Leave the unit out.", at
            )
        return Decimal(digits.replace(",", "")).scaleb(3 if unit == "km" else 0)

    def _count(self) -> Name:
        at = self.scanner.at
        if count := self.scanner.take(_COUNT):
            return Name(count[0], at)
        raise self.scanner.error("Expected a whole number, 1 or more.", "Try: top 10")

    def _since(self, at: int) -> str:
        return " ".join(self.scanner.text[at : self.scanner.end].split())


def expected_after(text: str) -> list[str]:
    """List the keywords, symbols and kinds of name that may come next."""
    parser = Parser(text[:MAX_LENGTH])
    with suppress(QueryError):
        parser.query()
    return list(dict.fromkeys(parser.scanner.expected)) if parser.scanner.done else []
