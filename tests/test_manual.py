"""The manual's examples run, and print what it says."""

import re

import pytest

from helpers import ROOT
from tutorials import PAGES, PRINTED, run_page

NUMBER = re.compile(r"-?\d+(?:\.(\d+))?(e[-+]\d+)?")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_python_runs_and_prints_what_is_shown(tmp_path, page):
    text = page.read_text()
    printed = "".join(run_page(text, tmp_path))
    shown = "".join(block[2] for block in PRINTED.finditer(text))
    assert NUMBER.sub("0", printed).split() == NUMBER.sub("0", shown).split()
    for ours, theirs in zip(NUMBER.finditer(printed), NUMBER.finditer(shown), strict=True):
        last_digit = float(f"1e{int((theirs[2] or 'e0')[1:]) - len(theirs[1] or '')}")
        assert float(ours[0]) == pytest.approx(float(theirs[0]), abs=1.01 * last_digit)
    if page.parent.name == "tutorials":
        pictures = {file.name for file in tmp_path.glob("*.png")}
        assert shown and pictures
        assert pictures == set(re.findall(r"figures/tutorials/([\w-]+\.png)", text))


def test_every_message_under_troubleshooting_is_one_that_the_code_gives():
    sources = [file for folder in ("src", "kernels", "cmake") for file in (ROOT / folder).rglob("*.*")]
    code = " ".join(file.read_text() for file in sources if file.suffix in (".cpp", ".hpp", ".cu", ".py", ".cmake"))
    code = re.sub(r'"\s+"', "", code)
    messages = re.findall(r"^\| `(.+?)` \|", (ROOT / "docs/how-to/troubleshooting.md").read_text(), re.MULTILINE)
    assert len(messages) > 20
    assert [message for message in messages if message not in code] == []


def test_the_code_names_only_pages_that_exist():
    files = [file for folder in ("src", "kernels", "include", "tools") for file in (ROOT / folder).rglob("*.*p[py]")]
    files += [ROOT / "README.md", *(ROOT / "tools").rglob("*.py")]
    named = {page for file in files for page in re.findall(r"docs/[\w/-]+\.(?:md|png)", file.read_text())}
    assert named
    assert [page for page in named if not (ROOT / page).exists()] == []
