"""Times whole commands against their peers, as Markdown tables. The two programs are timed alternately."""

import argparse
import itertools
import json
import math
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
# The first letters of the parts that vary, uniformly, and their tolerances.
TOLERANCES = {"R": 0.01, "C": 0.05, "L": 0.05}
# Each study has a sweep of 100 frequencies, and enough samples for symsens to take a few seconds.
Plan = tuple[str, str, int]
STUDIES = [("elliptic", "dec 33 10k 10meg", 2_000_000), ("ua741", "dec 11 1 1g", 500_000)]
BIASED_STUDY = ("discrete_opamp", "dec 25 1k 10meg", 1_000_000)
NGSPICE_SAMPLES = 1000
# Each gives a file of about two gigabytes.
SWEEPS = {
    "elliptic, values": "elliptic --order 0 --step C1=lin:700:3n:5n --step C3=lin:300:4n:6n",
    "elliptic, Jacobian": "elliptic --step C1=lin:200:3n:5n --step C3=lin:100:4n:6n",
    "elliptic, one frequency": "elliptic --freq 1meg --step C1=lin:4000:3n:5n --step C3=lin:1000:4n:6n",
    "ua741, Jacobian": "ua741 --step Comp=lin:6800:20p:40p",
}


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run(*command: object) -> Run:
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as errors, subprocess.Popen(
            [str(word) for word in command], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors,
            text=True) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            errors.seek(0)
            sys.exit(f"{command[0]} failed:\n{errors.read()}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print_row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))


class Study:
    """One circuit's Monte Carlo run, by symsens and by a loop inside one ngspice process."""

    def __init__(self, symsens: Path, folder: Path, name: str, sweep: str, samples: int) -> None:
        self.symsens = symsens
        self.netlist = EXAMPLES / f"{name}.cir"
        self.deck = folder / "loop.cir"
        self.sweep, self.samples = sweep, samples
        lines = self.netlist.read_text().splitlines()
        self.cards = [line for line in lines if not line.startswith(".") or line.startswith(".model")]
        self.letters = sorted(TOLERANCES.keys() & {card[0] for card in self.cards[1:]})
        self.result = json.loads(self.ours(100_000).output)

    def ours(self, samples: int) -> Run:
        tolerances = ",".join(f"{letter}*={100 * TOLERANCES[letter]}%" for letter in self.letters)
        return run(self.symsens, "mc", self.netlist, "--tol", tolerances, "--samples", samples,
                   "--freq", self.sweep.replace(" ", ":"), "--threads", 1, "--format", "json")

    def theirs(self, samples: int, each: str = "") -> Run:
        alters = [f"alter {part['name']} = {part['nominal']} + {part['tolerance']} * sunif(0)"
                  for part in self.result["parts"]]
        outputs = " ".join(output["name"] for output in self.result["outputs"])
        loop = [f"repeat {samples}", *alters, f"ac {self.sweep}", each, "destroy all", "end"]
        control = [".control", f"save {outputs}", *loop, "quit 0", ".endc"]
        self.deck.write_text("\n".join([*self.cards, ".options noopac", *control, ".end", ""]))
        return run("ngspice", "-n", "-b", self.deck)

    def check(self) -> None:
        """Both programs must give the same statistics, to within five standard errors."""
        output = self.result["outputs"][0]
        at = len(self.result["frequencies"]) // 2
        printed = self.theirs(NGSPICE_SAMPLES, f"let m = mag({output['name']})[{at}]\nprint m").output
        values = [float(number) for number in re.findall(r"^m = (\S+)", printed, re.MULTILINE)]
        mean, deviation = output["magnitude"]["mean"][at], output["magnitude"]["std"][at]
        error = max(abs(statistics.mean(values) - mean), abs(statistics.stdev(values) - deviation))
        if len(values) != NGSPICE_SAMPLES or error > 5 * deviation / math.sqrt(NGSPICE_SAMPLES):
            sys.exit(f"ngspice and symsens disagree on {self.netlist.name}")


def monte_carlo(symsens: Path, folder: Path, rounds: int, studies: Sequence[Plan] = STUDIES) -> None:
    print_header("Circuit", "Parts", "Samples", "symsens, us a sample", "ngspice, us a sample", "Ratio",
                 "Memory, MB", "With a tenth of the samples")
    for name, sweep, samples in studies:
        study = Study(symsens, folder, name, sweep, samples)
        study.check()
        pairs = [(study.ours(study.samples), study.theirs(NGSPICE_SAMPLES)) for _ in range(rounds)]
        ours = [1e6 * pair[0].seconds / study.samples for pair in pairs]
        theirs = [1e6 * pair[1].seconds / NGSPICE_SAMPLES for pair in pairs]
        print_row(name, len(study.result["parts"]), study.samples, f"{statistics.median(ours):.2f}",
                  f"{statistics.median(theirs):.0f}",
                  f"{statistics.median(b / a for a, b in zip(ours, theirs)):.0f}",
                  f"{pairs[0][0].megabytes:.1f}", f"{study.ours(study.samples // 10).megabytes:.1f}")


def bias(symsens: Path, folder: Path, rounds: int) -> None:
    """Both programs solve for the operating point of every sample, and of every step."""
    monte_carlo(symsens, folder, rounds, [BIASED_STUDY])
    study = Study(symsens, folder, *BIASED_STUDY)
    steps = 300
    command = [symsens, "eval", study.netlist, "--step", f"RBIAS=lin:{steps}:30k:36k", "--order", 0,
               "--freq", study.sweep.replace(" ", ":"), "-o", folder / "steps.npy"]
    values = [30e3 + 6e3 * i / (steps - 1) for i in range(steps)]
    loop = [f"alter RBIAS = {value}\nac {study.sweep}\ndestroy all" for value in values]
    study.deck.write_text("\n".join([*study.cards, ".control", *loop, "quit 0", ".endc", ".end", ""]))
    pairs = [(run(*command).seconds, run("ngspice", "-n", "-b", study.deck).seconds) for _ in range(rounds)]
    print()
    print_header("Circuit", "Steps", "symsens, s", "ngspice, s", "Ratio")
    print_row(study.netlist.stem, steps, f"{statistics.median(ours for ours, _ in pairs):.2f}",
              f"{statistics.median(theirs for _, theirs in pairs):.2f}",
              f"{statistics.median(theirs / ours for ours, theirs in pairs):.2f}")


def streaming(symsens: Path, folder: Path, rounds: int) -> None:
    print_header("Sweep", "File, MB", "symsens, s", "cp, s", "Median ratio", "Ratio of the fastest runs",
                 "Memory, MB")
    written, copied = folder / "sweep.npy", folder / "copy.npy"
    for label, words in SWEEPS.items():
        name, *flags = words.split()
        pairs = []
        for _ in range(rounds + 1):
            pairs.append((run(symsens, "eval", EXAMPLES / f"{name}.cir", *flags, "-o", written),
                          run("cp", "--reflink=never", written, copied)))
            size = written.stat().st_size
            written.unlink()
            copied.unlink()
        del pairs[0]  # The first round is slower, because the system must first allocate the memory.
        print_row(label, f"{size / 2**20:.0f}", f"{statistics.median(ours.seconds for ours, _ in pairs):.2f}",
                  f"{statistics.median(copy.seconds for _, copy in pairs):.2f}",
                  f"{statistics.median(copy.seconds / ours.seconds for ours, copy in pairs):.2f}",
                  f"{min(copy.seconds for _, copy in pairs) / min(ours.seconds for ours, _ in pairs):.2f}",
                  f"{pairs[0][0].megabytes:.1f}")


def mesh(size: int) -> str:
    """A square mesh of resistors, with a capacitor from each node to ground."""
    draw = random.Random(size).uniform
    last = size - 1
    cards = ["Mesh", "V1 in 0 AC 1", "Rs in n0_0 50", ".ac dec 10 1k 10meg", f".print ac v(n{last}_{last})"]
    for row, column in itertools.product(range(size), repeat=2):
        node = f"n{row}_{column}"
        cards.append(f"C{node} {node} 0 {draw(0.5, 2):.4g}p")
        if row < last:
            cards.append(f"Rv{node} {node} n{row + 1}_{column} {draw(50, 200):.4g}")
        if column < last:
            cards.append(f"Rh{node} {node} n{row}_{column + 1} {draw(50, 200):.4g}")
    return "\n".join([*cards, ".end", ""])


def first_answer(symsens: Path, folder: Path, rounds: int) -> None:
    """ngspice computes no derivatives here, so it is given the time of five runs, plus 0.1 s."""
    print_header("Mesh", "Parameters", "symsens, s", "ngspice, s", "Ratio", "Ratio with AVX2")
    netlist = folder / "mesh.cir"
    for size in (8, 16, 32):
        netlist.write_text(mesh(size))
        command = [symsens, "eval", netlist, "--out", f"V(n{size - 1}_{size - 1})", "--threads", 1,
                   "-o", folder / "mesh.npy"]
        times = [(run(*command).seconds, run(*command, "--vector-bits", 256).seconds,
                  run("ngspice", "-n", "-b", netlist).seconds) for _ in range(rounds)]
        ratios = [statistics.median((5 * each[2] + 0.1) / each[k] for each in times) for k in (0, 1)]
        print_row(f"{size} by {size}", 3 * size * size - 2 * size + 1,
                  *(f"{statistics.median(each[k] for each in times):.3f}" for k in (0, 2)),
                  *(f"{ratio:.2f}" for ratio in ratios))


def main() -> None:
    sections: dict[str, Callable[[Path, Path, int], None]] = {
        "mc": monte_carlo, "bias": bias, "streaming": streaming, "first": first_answer}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("section", choices=sections)
    parser.add_argument("--build", type=Path, required=True, help="the build folder")
    parser.add_argument("--rounds", type=int, default=5, help="how often each measurement is repeated")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sections[arguments.section](arguments.build / "symsens", Path(folder), arguments.rounds)


if __name__ == "__main__":
    main()
