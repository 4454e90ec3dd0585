"""The browser's side of a recording. It draws with the live explorers' own files."""

from pathlib import Path

from npa_classroom.explorers.browser.bundle import bundle, read

HERE = Path(__file__).resolve().parent


def write_player(static: Path) -> None:
    """Write the player as a plain script: a page opened from a folder may import no module."""
    script = f'(() => {{\n"use strict";\n{bundle("page.js", _read)}}})();\n'
    (static / "player.js").write_text(script, encoding="utf-8")
    style = _read("explorer.css") + _read("player.css")
    (static / "player.css").write_text(style, encoding="utf-8")


def _read(name: str) -> str:
    ours = HERE / name
    return ours.read_text(encoding="utf-8") if ours.exists() else read(name)
