"""How long `conform` takes, and how often it catches an alpha that is off by 0.02."""

import json
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from hibp_verify.ports.conform import run_checks
from hibp_verify.ports.experiments import EXPERIMENTS
from hibp_verify.ports.server import reply_to

COMMAND = [sys.executable, "-m", "hibp_verify"]
R_PORT = Path(__file__).parents[1] / "examples" / "port.R"
SEEDS = range(3)
# Each fault is put to one experiment alone, so a whole run can only do better.
SLABS = "bernoulli", "poisson", "poisson-on-sb", "negative-binomial", "gamma", "normal"
FAULTS = [
    ("mtp_sample/gg-steep", "base"),
    ("mtp_sample/sb-steep", "base"),
    ("sample/bernoulli-steep", "base"),
    ("sample/sb-base-steep", "base"),
    ("predict/new-group-steep", "base"),
    ("predict/new-poisson-group-steep", "base"),
    ("predict/sb-base-steep", "base"),
    *((f"{op}/{slab}-steep", "group") for op in ("sample", "predict") for slab in SLABS),
]


class Shifted:
    """The reference port, with the base's alpha or the groups' moved."""

    stderr = ""

    def __init__(self, where: str, shift: float) -> None:
        self.where, self.shift = where, shift

    def exchange(self, line: str) -> bytes:
        request = json.loads(line)
        model: Any = request["args"].get("model") or {"base": request["args"]["levy"]}
        for levy in [model["base"]] if self.where == "base" else [each["levy"] for each in model["groups"]]:
            levy["alpha"] += self.shift
        return reply_to(json.dumps(request).encode()).encode()

    def finish(self) -> None:
        pass


def processor_seconds(port: list[str]) -> float:
    """Of `conform` and the port together."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([*COMMAND, "conform", "--timeout", "300", "--", *port], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    reference = processor_seconds([*COMMAND, "port"])
    print(f"conform on hibp-verify port   {reference:5.1f} s")
    if shutil.which("Rscript"):
        seconds = processor_seconds(["Rscript", str(R_PORT)])
        print(f"conform on examples/port.R    {seconds:5.1f} s   {seconds / reference:.2f} times as long")
    print(f"\n{'experiment':<33}{'alpha of':<10}{'-0.02':>7}{'+0.02':>7}   (runs that fail, of {len(SEEDS)})")
    for name, where in FAULTS:
        chosen = [each for each in EXPERIMENTS if each.id == name]
        low, high = (
            sum(run_checks(Shifted(where, shift), chosen, seed)[0].outcome == "failed" for seed in SEEDS)
            for shift in (-0.02, 0.02)
        )
        print(f"{name:<33}{where:<10}{low:>7}{high:>7}")


if __name__ == "__main__":
    main()
