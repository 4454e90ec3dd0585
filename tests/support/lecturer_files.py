"""A lecturer's files, made as in JupyterLab and with none of the house style."""

import base64
import io
import shutil
import uuid

import nbformat
from matplotlib.figure import Figure
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell

from tests.support.environments import run
from tests.support.skipping import unavailable

SOLVED = "<details><summary>Solution</summary>\n\nIt is zanzibar.\n\n</details>"


def git(folder, *words, by="lecturer"):
    if not shutil.which("git"):
        unavailable("git is not installed.")
    who = ["-c", f"user.name={by}", "-c", f"user.email={by}@localhost"]
    return run("git", *who, *words, cwd=folder)


def commit(folder, by="lecturer"):
    git(folder, "add", "--all")
    git(folder, "commit", "-m", "Change", by=by)


def put(path, *content):
    """Bytes, or a notebook's cells. A text is a Markdown cell."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if content and isinstance(content[0], bytes):
        return path.write_bytes(content[0])
    cells = [new_markdown_cell(it) if isinstance(it, str) else it for it in content]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)


def add_own_notebooks(folder):
    file = io.BytesIO()
    Figure(figsize=(1, 1)).add_subplot().figure.savefig(file, format="png")
    png = base64.b64encode(file.getvalue()).decode()
    plot = new_output("display_data", {"image/png": png, "text/plain": "<Figure>"})
    pasted = new_markdown_cell("![a sketch](attachment:image.png)", id=str(uuid.uuid4()))
    pasted.attachments = {"image.png": {"image/png": png}}
    put(folder / "lake.csv", b"0\n8\n")
    put(folder / "the lake.png", file.getvalue())
    put(
        folder / "week3_lake.ipynb",
        new_code_cell("%matplotlib inline\nimport npa_classroom as cr"),
        "# The lake\nFish and weed, with [data](lake.csv) and ![a map](the%20lake.png).",
        "#### Deep down\n\nSee [the top](#The-lake) and [week 4](week%204/index.ipynb).",
        new_code_cell("import matplotlib.pyplot as plt\nplt.plot([1, 2]);", outputs=[plot]),
        pasted,
        new_raw_cell("raw"),
        f"# Exercise 1\n\nFind the level.\n{SOLVED}\n\nThen rest.",
        new_code_cell(""),
    )
    put(
        folder / "12_name.ipynb",
        "## Only a heading",
        new_markdown_cell("---\nCopied.[^1]\n\n---\n\n---", id="twin"),
    )
    put(folder / "week 4/index.ipynb", new_markdown_cell("[Back](../week3_lake.ipynb)", id="twin"))
    put(folder / "empty.ipynb")
