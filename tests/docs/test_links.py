"""The docs' links, anchors and file names lead somewhere."""

import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("data/**/*.md")])


def parse(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def inline(page):
    return [child for token in parse(page) for child in token.children or ()]


def anchors(page):
    """Name the headings as GitHub does: lower case, no punctuation, and repeats numbered."""
    tokens, seen, found = parse(page), Counter(), set()
    for at, token in enumerate(tokens):
        if token.type == "heading_open":
            text = "".join(child.content for child in tokens[at + 1].children)
            slug = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
            seen[slug] += 1
    return found


def broken_links(page):
    broken = []
    for token in inline(page):
        link = token.attrs.get("href") or token.attrs.get("src")
        if link and not (parts := urlsplit(link)).scheme:
            target = page.parent / unquote(parts.path) if parts.path else page
            anchor = unquote(parts.fragment)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_their_anchors_lead_somewhere(page):
    assert broken_links(page) == []


def test_a_broken_link_is_noticed(tmp_path):
    page = tmp_path / "a.md"
    page.write_text(
        "# Phase I: `MAL_j*`\n\n## Año\n\n## Año\n\n```sh\n# comment\n```\n\n"
        "[a](#phase-i-mal_j) [b](a.md#año-1) [c](#comment) [d](a.md#phase) ![e](gone.svg)\n",
        encoding="utf-8",
    )
    assert broken_links(page) == ["#comment", "a.md#phase", "gone.svg"]


def test_the_files_that_the_architecture_names_exist():
    spans = [t.content for t in inline(ROOT / "docs/architecture.md") if t.type == "code_inline"]
    names = {s for s in spans if re.fullmatch(r"[\w.][\w./-]*(/|\.(py|sql|db|md|tcss))", s)}
    assert len(names) > 40
    missing = [n for n in names if not any((top / n).exists() for top in (ROOT, ROOT / "mcpen"))]
    assert missing == []


def test_the_architecture_describes_every_package():
    text = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    for path in (ROOT / "mcpen").glob("*/__init__.py"):
        assert f"`{path.parent.name}/`" in text
