"""The links in a Markdown text, in whichever way they are written."""

import posixpath
import re
from collections.abc import Callable, Collection
from typing import NamedTuple
from urllib.parse import unquote

from .cells import cells_in, with_markdown

WORDS = r"(?:[^\[\]]|\[[^\[\]]*\])*"
DEFINITION = re.compile(r"^ {0,3}\[([^\]\n^]+)\]: *<?([^\s>]+).*$", re.M)
LINK = re.compile(
    r"(?P<code>```.*?```|`[^`\n]+`)"
    rf"|(?P<image>!?)\[(?P<words>{WORDS})\]"
    r"(?:\(\s*(?:<(?P<spaced>[^>\n]*)>|(?P<plain>(?:[^()\s]|\([^()\s]*\))+))(?:\s+[\"'].*?[\"'])?\s*\)"
    r"|\[(?P<label>[^\[\]]*)\]|(?P<defined>:[^\n]*))?"
    r"|<a\b[^>]*?\bhref=[\"'](?P<href>[^\"']*)[\"'][^>]*>(?P<inside>.*?)</a>",
    re.S,
)


class Link(NamedTuple):
    words: str
    address: str
    is_image: bool

    def target(self, name: str) -> str:
        """The file that it leads to from the file of this name. For the web, nothing."""
        if re.match(r"\w+:|/", self.address):
            return ""
        path = unquote(re.split("[#?]", self.address)[0])
        return posixpath.normpath(posixpath.join(posixpath.dirname(name), path)) if path else name


def with_links(text: str, change: Callable[[Link], str | None]) -> str:
    """Put what `change` returns in the place of each link, unless that is None."""
    defined = {label.lower(): address for label, address in DEFINITION.findall(text)}

    def changed(found: re.Match[str]) -> str:
        words = found["words"] or found["inside"] or ""
        address = found["spaced"] or found["plain"] or found["href"]
        address = address or defined.get((found["label"] or words).lower())
        if found["code"] or not address:
            return found[0]
        new = change(Link(words, address, bool(found["image"])))
        if new is None:
            return found[0]
        return "" if found["defined"] else new

    return LINK.sub(changed, text)


def targets_in(name: str, content: bytes) -> set[str]:
    """The files that the links and the pictures of a notebook lead to."""
    found: set[str] = set()
    for cell in cells_in(content) or []:
        if cell["cell_type"] == "markdown":
            with_links(cell["source"], lambda link: found.add(link.target(name)))
    return found


def without_links_to(absent: Collection[str], name: str, content: bytes) -> bytes:
    """Take out the links to absent notebooks, and keep their words."""

    def unlinked(text: str) -> str:
        return with_links(text, lambda link: link.words if link.target(name) in absent else None)

    if absent and name.endswith(".ipynb"):
        return with_markdown(content, unlinked)
    if absent and name.endswith(".md"):
        return unlinked(content.decode(errors="surrogateescape")).encode(errors="surrogateescape")
    return content
