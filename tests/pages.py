"""A reader of the web pages that mcpen writes."""

from html.parser import HTMLParser
from xml.etree.ElementTree import Element, TreeBuilder

_VOID = {"meta", "br"}


class _Parser(HTMLParser):
    """A parser that refuses a page whose tags are not closed in order."""

    def __init__(self):
        super().__init__()
        self.builder, self.open = TreeBuilder(), []

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, dict(attributes))
        self.open.append(tag)
        if tag in _VOID:
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.builder.end(tag)

    def handle_data(self, data):
        if self.open:
            self.builder.data(data)


def parse_page(html: str) -> Element:
    parser = _Parser()
    parser.feed(html)
    return parser.builder.close()


def text_of(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())


def values_of(page: Element, attribute: str) -> list[str]:
    return [element.attrib[attribute] for element in page.iter() if attribute in element.attrib]


def rows_of(element: Element) -> list[list[str]]:
    """List the cells of each row in the bodies of the element's tables."""
    return [[text_of(cell) for cell in row] for row in element.iterfind(".//tbody/tr")]


def check_self_contained(html: str) -> None:
    """Check that a page has no script, and that each reference leads to one place in it."""
    page = parse_page(html)
    ids = values_of(page, "id")
    assert len(ids) == len(set(ids))
    assert set(values_of(page, "href")) <= {f"#{name}" for name in ids}
    assert set(values_of(page, "clip-path")) <= {f"url(#{name})" for name in ids}
    assert html.count("url(") == len(values_of(page, "clip-path")) and "@import" not in html
    assert not values_of(page, "src") and page.find(".//script") is None
    assert {len(box.split()) for box in values_of(page, "viewbox")} == {4}
