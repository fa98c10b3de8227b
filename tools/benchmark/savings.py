"""What the solver saves by doing less than a whole box or a whole run, each beside its peer."""

import dataclasses
import re
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from enskog._case import make_case
from pores.dynamics import simulate
from pores.records import Record
from pores.twins import mirrored_twin

from .harness import BOTTLENECK, CASES, ROOT, ROUNDS, Harness, Row, timed


def dynamics_seconds(harness: Harness, record: Record, error: float) -> float:
    """For the friction to have this error. Two short runs give the pace, and the stored run the length."""

    def seconds(span: float) -> float:
        start = time.perf_counter()
        simulate(harness.build / "enskog-pore-md", record.settings | {"time": str(span)})
        return time.perf_counter() - start

    short, long = 100, 1500
    mean, scatter = record.values["friction_at_rest"]
    needed = float(record.settings["time"]) * (scatter / mean / error) ** 2
    first = seconds(short)
    return first + (seconds(long) - first) / (long - short) * (needed - short)


def pores(harness: Harness) -> Iterator[Row]:
    for name, target in (("graphene_methane_dense", 200), ("tube16_methane", 30)):
        case = harness.scratch / f"{name}.toml"
        case.write_text(make_case(mirrored_twin(name, harness.scratch)).toml)
        # The peer's long run averages over the machine's moods, so ours is repeated on both sides of it.
        before = [harness.run(case, {}, threads=1)[0] for _ in range(ROUNDS)]
        peer = dynamics_seconds(harness, Record.stored(name), 0.02)
        ours = float(np.median(before + [harness.run(case, {}, threads=1)[0] for _ in range(ROUNDS)]))
        yield Row(f"molecular dynamics over `{name}`, one thread", f"{peer:.0f} and {ours:.2f} s", peer / ours, target)


def sweep_seconds(harness: Harness, case: Path, key: str, values: list[Any]) -> float:
    varied = ["--vary", f"{key}={','.join(map(str, values))}", "-o", harness.scratch / case.stem, "--overwrite"]
    return timed([*harness.words("sweep", case, {}), *varied])[0]


def in_turns(rivals: Sequence[Harness], seconds: Callable[[Harness], float]) -> list[float]:
    return list(np.min([[seconds(rival) for rival in rivals] for _ in range(ROUNDS)], axis=0))


def earlier_release(harness: Harness) -> Iterator[Row]:
    if harness.earlier_build is None:
        return
    rivals = dataclasses.replace(harness, build=harness.earlier_build), harness

    def faster(what: str, seconds: list[float], target: float) -> Row:
        measured = f"{seconds[0]:.1f} and {seconds[1]:.1f} s"
        return Row(f"the earlier release over ours, {what}", measured, seconds[0] / seconds[1], target)

    membrane, grid = ROOT / "cases/nanotube-membrane.toml", {"domain.resolution": "21.5 /nm"}
    # The earlier release needs the box as lengths, and lays the tube out from one end.
    earlier, text = harness.scratch / membrane.name, membrane.read_text().replace(", symmetric = true", "")
    earlier.write_text(re.sub(r"size = .*\nrepeats = .*", 'size = ["7.5 nm", "1.968 nm", "1.704 nm"]', text))
    costs = [
        rival.seconds_and_bytes(rival.words("run", case, grid))
        for rival, case in zip(rivals, (earlier, membrane), strict=True)
    ]
    yield faster("`nanotube-membrane` at 8 nodes per sigma", [seconds for seconds, _ in costs], 8)
    theirs, ours = (peak / 2**20 for _, peak in costs)
    yield Row("the same, their memory over ours", f"{theirs:.0f} and {ours:.0f} MiB", theirs / ours, 3)
    spheres = in_turns(rivals, lambda rival: rival.run(CASES / "linear-sphere.toml", {})[0])
    yield faster("a sphere in a cube 6 wide", spheres, 6)
    framework, pressures = ROOT / "cases/framework.toml", [f"{bar} bar" for bar in range(5, 101, 5)]
    isotherms = in_turns(rivals, lambda rival: sweep_seconds(rival, framework, "fluid.pressure", pressures))
    yield faster("an isotherm of 20 pressures", isotherms, 4)


def sweeps(harness: Harness) -> Iterator[Row]:
    packings = np.linspace(0.15, 0.34, 20).round(2).tolist()
    rounds = [
        [
            sum(harness.run(BOTTLENECK, {"fluid.packing": packing})[0] for packing in packings),
            sweep_seconds(harness, BOTTLENECK, "fluid.packing", packings),
        ]
        for _ in range(ROUNDS)
    ]
    alone, together = np.min(rounds, axis=0)
    yield Row("20 runs of the bottleneck over one sweep", f"{alone:.2f} and {together:.2f} s", alone / together, 2.5)


def refinement(harness: Harness) -> Iterator[Row]:
    coarse, fine = (
        harness.run(BOTTLENECK, {"method.engine": "linear", "domain.resolution": nodes})[1]["steps"]
        for nodes in (8, 16)
    )
    yield Row("linear: iterations at twice the resolution", f"{fine} and {coarse}", fine / coarse, 1.3, False)
