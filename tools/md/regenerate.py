"""Runs the molecular dynamics again, with the arguments that each stored result records in its header."""

import argparse
import subprocess
from pathlib import Path

RESULTS = Path(__file__).parent / "results"


def recorded_arguments(file: Path) -> list[list[str]]:
    """One list for each run that the file holds."""
    return [line[2:].split() for line in file.read_text().splitlines() if line.startswith("# H=")]


def regenerate(program: Path, file: Path, target: Path) -> None:
    runs = recorded_arguments(file)
    if len(runs) == 1:
        subprocess.run([program, *runs[0], f"out={target}"], check=True)
        return
    lines = [line for run in runs for line in subprocess.check_output([program, *run], text=True).splitlines()]
    columns = [line for line in file.read_text().splitlines() if not line.startswith("#")][:1]
    comments = [line for line in lines if line.startswith("#")]
    target.write_text("\n".join([*comments, *columns, *(line for line in lines if line not in comments), ""]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], help="of the files' names, such as 'A_*'")
    parser.add_argument("--program", type=Path, default=Path("build/enskog-md"))
    parser.add_argument("-o", "--output", type=Path, default=Path("out/md"))
    arguments = parser.parse_args()
    arguments.output.mkdir(parents=True, exist_ok=True)
    for file in sorted({file for pattern in arguments.patterns for file in RESULTS.glob(pattern)}):
        print(f"== {file.name}", flush=True)
        regenerate(arguments.program.resolve(), file, arguments.output / file.name)


if __name__ == "__main__":
    main()
