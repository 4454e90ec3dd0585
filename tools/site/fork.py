"""What the book says of the course's repository, whose address it may or may not know."""

import re
from typing import Any, NamedTuple
from urllib.parse import quote

from bs4 import BeautifulSoup

ADDRESS = re.compile(
    r"""https://(
        github\.com(/[\w.~-]+){2}
        | gitlab\.com(/\w[\w.~-]*){2,}  # a group may have subgroups
        | (?!git(hub|lab)\.com/)[\w.-]+(:\d+)?(/[\w.~-]+)+
    )""",
    re.A | re.X,
)
GITHUB, GITLAB = "https://github.com/", "https://gitlab.com/"
HEADING = "## Where to get the course"
FILES = (
    "You can read this book as it is. To run the notebooks you need the course's repository, which "
    "has `start.py` in its top folder."
)
ASK = (
    "That is not part of this book, so ask your lecturer, or whoever gave you the book, for the "
    "repository's address or a ZIP of it. Clone or unpack it, and run the commands in that folder."
)
POINTER = (
    '<p class="npa-pointer"><code>start.py</code> is in the course\'s repository. '
    'See <a href="index.html#where-to-get-the-course">where to get the course</a>.</p>'
)


class Fork(NamedTuple):
    address: str
    branch: str


def checked_fork(address: str | None, branch: str) -> Fork | None:
    if not re.fullmatch(r"\w[\w./-]*", branch, re.A):
        raise ValueError(f"{branch!r} is not the name of a branch.")
    if address is None:
        return None
    address = address.rstrip("/")
    if not ADDRESS.fullmatch(address):
        raise ValueError(f"Give the fork's address as https://HOST/OWNER/NAME, not {address!r}.")
    if address.startswith((GITHUB, GITLAB)):  # another host may need the ending
        address = address.removesuffix(".git")
    return Fork(address, branch)


def launch_links(fork: Fork, notebook: str) -> dict[str, str]:
    """The address that opens a notebook, by service. The theme's own are wrong off GitHub."""
    address, branch, path = fork.address, quote(fork.branch, safe=""), quote(notebook)
    others = {}
    if address.startswith(GITHUB):
        name = address.removeprefix(GITHUB)
        source = f"gh/{name}/{fork.branch}"
        others["Colab"] = f"https://colab.research.google.com/github/{name}/blob/{branch}/{path}"
    elif address.startswith(GITLAB):
        source = f"gl/{quote(address.removeprefix(GITLAB), safe='')}/{branch}"
    else:
        source = f"git/{quote(address, safe='')}/{branch}"
    return {"Binder": f"https://mybinder.org/v2/{source}?urlpath=lab/tree/{quote(path)}", **others}


def with_address(text: str, fork: Fork) -> str:
    text = re.sub(r",? (where|with) ADDRESS (is|as) [^.:]*", "", text)
    return text.replace("git+ADDRESS", f"git+{fork.address}@{fork.branch}")


def with_source(front: str, fork: Fork | None) -> str:
    """The front page, which then says where the files are before it says what to run."""
    if fork:
        front = with_address(front, fork)
        clone = f"git clone --branch {fork.branch} {fork.address} npa\ncd npa"
        how = f"Download [the repository]({fork.address}), or clone it:\n\n```\n{clone}\n```"
    else:  # the second way to install is of no use without the address
        front = re.sub(r"(?s)Without a clone, .*?Either way your", "Your", front)
        how = ASK
    opening, heading, rest = front.partition("\n## ")
    return f"{opening}\n\n{HEADING}\n\n{FILES} {how}\n{heading}{rest}"


def point_to_source(article: Any) -> None:
    """Say where `start.py` is, after its first mention. A reader may come in at any page."""
    for block in article.select("p:not(td p), table, div.highlight"):
        if "start.py" in block.get_text():
            block.insert_after(BeautifulSoup(POINTER, "html.parser"))
            return
