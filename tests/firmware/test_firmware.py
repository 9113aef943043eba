"""Builds projects that use symsens_add_kernel, as a user would, and runs what they make."""
import itertools
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SYMSENS, CMAKE = os.environ["SYMSENS"], os.environ["CMAKE"]

PROJECT = f"""cmake_minimum_required(VERSION 3.21)
project(divider C)
include("{ROOT}/cmake/SymsensKernel.cmake")
symsens_add_kernel(the-divider NETLIST divider.cir OPTIONS -I "my parts" --with staging,self-test)
add_executable(show show.c)
target_link_libraries(show the-divider)
"""
SHOW = """#include <stdio.h>
#include "the_divider.h"
int main(void) {
  double results[THE_DIVIDER_NUM_RESULTS], work[THE_DIVIDER_NUM_WORK];
  if (the_divider_self_test(results, work) || the_divider_eval(the_divider_nominal, 1, results, work))
    return 1;
  printf("%g", results[0]);
}
"""
DIVIDER = "Divider\nV1 in 0 AC 1\nR1 in out 1k\n.include {}\n.output V(out)\n.ac dec 1 1 10\n"


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()

    def call(self, *command, status=0):
        done = subprocess.run(command, cwd=self.folder, text=True, timeout=300, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout

    def write(self, name, text):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text)

    def configure(self, source, *options):
        self.call(CMAKE, "-S", source, "-B", "build", "-GNinja", f"-DSYMSENS_EXECUTABLE={SYMSENS}", *options)

    def build(self, *options):
        return self.call(CMAKE, "--build", "build", *options)


class Regeneration(InFolder):
    def test_a_nested_include_is_followed(self):
        self.write("CMakeLists.txt", PROJECT)
        self.write("show.c", SHOW)
        self.write("divider.cir", DIVIDER.format("outer.inc"))
        self.write("my parts/outer.inc", ".include inner.inc\n")
        self.configure(".")
        for load, ratio in (("1k", "0.5"), ("3k", "0.75")):
            self.write("my parts/inner.inc", f"R2 out 0 {load}\n")
            self.assertIn("Emitting", self.build())
            self.assertEqual(self.call("build/show"), ratio)
            self.assertNotIn("Emitting", self.build())

    def test_paths_are_escaped(self):
        self.write("a #$/d.cir", DIVIDER.format("load.inc"))
        self.write("a #$/load.inc", "R2 out 0 1k\n")
        self.call(SYMSENS, "emit", "a #$/d.cir", "-o", "o t", "--depfile", "k.d")
        self.assertEqual((self.folder / "k.d").read_text().replace(f"{self.folder}/", ""),
                         "o\\ t/kernel.h o\\ t/kernel.c: \\\n  a\\ \\#$$/d.cir \\\n  a\\ \\#$$/load.inc\n")

    def test_targets_are_spelled_as_make_would(self):
        self.write("d.cir", DIVIDER.format("load.inc"))
        self.write("load.inc", "R2 out 0 1k\n")
        self.call(SYMSENS, "emit", "d.cir", "--depfile", "k.d")
        self.assertIn(f"{self.folder}/kernel.c:", (self.folder / "k.d").read_text())

    def test_the_depfile_replaces_no_input_or_output(self):
        self.write("d.cir", DIVIDER.format("load.inc"))
        self.write("load.inc", "R2 out 0 1k\n")
        for name in ("d.cir", "./load.inc", "kernel.c"):
            self.assertIn("would replace", self.call(SYMSENS, "emit", "d.cir", "--depfile", name, status=2))
        self.assertEqual(sorted(os.listdir(self.folder)), ["d.cir", "load.inc"])


@unittest.skipUnless(shutil.which("arm-none-eabi-gcc") and shutil.which("qemu-system-arm"),
                     "needs arm-none-eabi-gcc and qemu-system-arm")
class Fit(InFolder):
    def test_the_cell_is_recovered(self):
        source = ROOT / "examples/firmware"
        self.configure(source, "--toolchain", source / "cortex-m4f.cmake",
                       "-DCMAKE_COMPILE_WARNING_AS_ERROR=ON")
        output = self.build("--target", "run")
        self.assertIn("self-test passed", output)
        printed = dict(re.findall(r"^(\w+) +(\d\.\d+e[-+]\d+)", output, re.MULTILINE))
        cell = {"L0": 150e-9, "R0": 0.027, "R1": 0.011, "C1": 0.25,
                "R2": 0.024, "C2": 6, "R3": 0.05, "C3": 500}
        for name, value in cell.items():
            self.assertAlmostEqual(float(printed[name]) / value, 1, delta=0.02, msg=name)
        # Nothing but the noise is left.
        self.assertAlmostEqual(float(printed["residual"]), 0.002, delta=0.0004)


@unittest.skipUnless(shutil.which("arm-none-eabi-gcc"), "needs arm-none-eabi-gcc")
class Flash(InFolder):
    # The second processor computes with doubles in hardware, which gives the shortest straight-line code.
    PROCESSORS = {"f32": "-mcpu=cortex-m4 -mfpu=fpv4-sp-d16", "f64": "-mcpu=cortex-m7 -mfpu=fpv5-d16"}

    def flash(self, circuit, precision, goal, *options):
        """The bytes of code and tables, with the compiler set for speed and for size."""
        self.call(SYMSENS, "emit", ROOT / f"examples/{circuit}.cir", "--precision", precision,
                  "--optimize", goal, *options)
        sizes = []
        for level in ("-O2", "-Os"):
            self.call("arm-none-eabi-gcc", *self.PROCESSORS[precision].split(), "-mthumb", "-mfloat-abi=hard",
                      level, "-ffp-contract=fast", "-c", "kernel.c")
            sizes.append(int(self.call("arm-none-eabi-size", "kernel.o").splitlines()[1].split()[3]))
        return sizes

    def test_size_is_never_larger_than_speed(self):
        cases = [(circuit, "--order", order)
                 for circuit in ("sallen_key", "battery", "star") for order in "012"]
        cases += [("elliptic",), ("bandpass4",), ("inamp", "--order", "0"), ("elliptic", "--with", "staging")]
        for (circuit, *options), precision in itertools.product(cases, self.PROCESSORS):
            with self.subTest(circuit=circuit, options=options, precision=precision):
                small, fast = (self.flash(circuit, precision, goal, *options) for goal in ("size", "speed"))
                for ours, theirs in zip(small, fast):
                    self.assertLessEqual(ours, theirs)

    def test_a_long_kernel_is_much_smaller(self):
        small, fast = (min(self.flash("ua741", "f32", goal)) for goal in ("size", "speed"))
        self.assertLess(small, 0.8 * fast)


if __name__ == "__main__":
    unittest.main()
