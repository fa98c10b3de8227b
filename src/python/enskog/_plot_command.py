"""What `enskog plot FOLDER [-o FILE]` runs."""

import sys
from pathlib import Path

from .errors import InputError


def plot_folder(folder: Path, picture: str) -> Path:
    import matplotlib

    from .results import load, load_sweep

    matplotlib.use("agg")
    # With --overwrite a folder may have come to hold both, and then the later one is meant.
    reports = [file for name in ("sweep.json", "summary.json") if (file := folder / name).exists()]
    is_sweep = bool(reports) and max(reports, key=lambda file: file.stat().st_mtime).name == "sweep.json"
    subject = load_sweep(folder) if is_sweep else load(folder)
    target = Path(picture) if picture else folder / "plot.png" if folder.is_dir() else folder.with_suffix(".png")
    subject.plot(target)
    return target


def main(folder: str, picture: str) -> int:
    try:
        print(plot_folder(Path(folder), picture))
    except ModuleNotFoundError as error:
        print(
            f"enskog: plots need {error.name}: {sys.executable} -m pip install numpy h5py matplotlib", file=sys.stderr
        )
        return 4
    except (InputError, OSError) as error:
        print(f"enskog: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError | FileNotFoundError) else 4
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
