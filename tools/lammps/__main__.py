"""Runs a stored case of LAMMPS again, with the arguments that its file records or with others."""

import argparse
from pathlib import Path

from .decks import RESULTS, recorded_settings, run_deck


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=sorted(file.stem for file in RESULTS.glob("*.csv")))
    parser.add_argument("changes", nargs="*", metavar="KEY=VALUE")
    parser.add_argument("-o", "--output", type=Path, default=Path("out/lammps"))
    arguments = parser.parse_args()
    settings = recorded_settings(arguments.name) | dict(change.split("=") for change in arguments.changes)
    text = run_deck(arguments.name.split("_")[0], settings)
    arguments.output.mkdir(parents=True, exist_ok=True)
    (arguments.output / f"{arguments.name}.csv").write_text(text)


if __name__ == "__main__":
    main()
