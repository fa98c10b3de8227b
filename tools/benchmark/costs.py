"""Times whole runs of several sizes, for the table of costs in the manual."""

import json
import subprocess
import tempfile
import time

from publishing import ROOT, Page, parser_for

SPHERE = "solid=[{{shape='sphere', center=[{0}, {0}, {0}], radius={1}}}]"
CASES = {
    "a slit, 5 diameters wide": ["slit.toml"],
    "a tube, 4 wide": ["tube.toml"],
    "the bottleneck": ["bottleneck.toml"],
    **{
        f"a sphere in a periodic cube, {side} wide": [
            "slit.toml",
            f"domain={{size=[{side}, {side}, {side}], resolution=8}}",
            SPHERE.format(side / 2, side / 4),
            "drive.acceleration=[0.002, 0, 0]",
            "fluid.packing=0.25",
            "walls={}",
        ]
        for side in (4, 6)
    },
}


def cost(file: str, *overrides: str) -> list[str]:
    case = [str(ROOT / "cases" / file), "--device", "cpu", "--threads", "2", "--json"]
    case += [word for override in overrides for word in ("--set", override)]
    memory = json.loads(subprocess.check_output([ROOT / "build/enskog", "check", *case]))["memory_bytes"]
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        summary = json.loads(subprocess.check_output([ROOT / "build/enskog", "run", *case, "--quiet", "-o", folder]))
        seconds = time.perf_counter() - start
    return [f"{summary['nodes']:,}".replace(",", " "), f"{memory / 2**20:.0f} MiB", f"{seconds:.2g} s"]


if __name__ == "__main__":
    page = Page("evidence/performance.md", parser_for(__doc__, "costs", ["costs"]).parse_args().output)
    header = ["case", "nodes", "lattice: memory", "time", "linear: memory", "time"]
    rows = [[name, *cost(*case), *cost(*case, "method.engine=linear")[1:]] for name, case in CASES.items()]
    page.table("costs", header, rows)
