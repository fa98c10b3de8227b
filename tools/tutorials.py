"""Runs the Python in the manual, and renews the tutorials' pictures and the output shown under each block."""

import contextlib
import io
import re
import shutil
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.pyplot as plt

import enskog
from publishing import ROOT

CODE = re.compile(r"```python\n(.*?)```\n", re.DOTALL)
PRINTED = re.compile(r"(```text\n)(.*?)(```\n)", re.DOTALL)
PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))) if CODE.search(page.read_text())]


def run_page(text: str, folder: Path) -> list[str]:
    """What the page's blocks print, leaving out those that print nothing."""
    matplotlib.use("agg")
    names: dict[str, Any] = {}
    printed = []
    with contextlib.chdir(folder), warnings.catch_warnings():
        warnings.simplefilter("ignore", enskog.CaseWarning)
        for block in CODE.findall(text):
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(block, names)
            printed.append(output.getvalue())
    plt.close("all")
    return [one for one in printed if one]


def renew(page: Path) -> None:
    text = page.read_text()
    with tempfile.TemporaryDirectory() as folder:
        printed = run_page(text, Path(folder))
        for picture in Path(folder).glob("*.png") if page.parent.name == "tutorials" else ():
            shutil.copy(picture, ROOT / "docs/figures/tutorials")
    if len(printed) != len(PRINTED.findall(text)):
        raise LookupError(f"{page} needs one text block under each block of Python that prints")
    print(page.name, *printed, sep="\n")
    page.write_text(PRINTED.sub(lambda block: block[1] + printed.pop(0) + block[3], text))


if __name__ == "__main__":
    for chosen in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        renew(chosen)
