"""Where the paper and validation tools put their figures and tables."""

import argparse
import os
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import matplotlib
from matplotlib.figure import Figure

import enskog
from enskog import plots

ROOT = Path(__file__).parents[1]
Item = TypeVar("Item")
Answer = TypeVar("Answer")


@dataclass
class Page:
    """A copy of a page of docs/, with the table under each `<!-- name -->` mark replaced."""

    name: str
    folder: Path

    def __post_init__(self) -> None:
        matplotlib.use("agg")
        warnings.simplefilter("ignore", enskog.CaseWarning)
        (self.folder / "figures").mkdir(parents=True, exist_ok=True)
        (self.folder / self.name).parent.mkdir(exist_ok=True)
        self.text = (ROOT / "docs" / self.name).read_text()

    def figure(self, name: str, figure: Figure) -> None:
        plots.finish(figure, self.folder / "figures" / f"{name}.png")

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        table = "".join("| " + " | ".join(map(str, row)) + " |\n" for row in (header, ["---"] * len(header), *rows))
        print(table, flush=True)
        self.text, marks = re.subn(rf"(<!-- {name} -->\n)(\|.*\n)*", lambda found: found[1] + table, self.text)
        if marks != 1:
            raise LookupError(f"docs/{self.name} needs one mark for {name}")
        (self.folder / self.name).write_text(self.text)


def parser_for(description: str | None, name: str, parts: Iterable[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("-o", "--output", type=Path, default=Path("out") / name, help="docs, to update the manual")
    parser.add_argument("--only", nargs="+", choices=(names := list(parts)), default=names)
    return parser


def side_by_side(work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    """Runs release the GIL, so threads serve."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, items))
