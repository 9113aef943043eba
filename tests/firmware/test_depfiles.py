"""Gives depfiles with unusual paths to Make, Ninja and CMake, and watches when they run symsens."""
import os
import shlex
import string
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SYMSENS, CMAKE = os.environ["SYMSENS"], os.environ["CMAKE"]

NAMES = [f"a{c}b" for c in string.punctuation + " é" if c not in "/\\"]
NAMES += ["~", "a  b", "a: b", "a:=b", "a[b]", "a (1) b", "$(a)", "a%b%", "a=#$:;|*?[]() "]
NINJA_MISREADS = set("\"&'*;<>?^`|")
NETLIST = "Divider\nV1 in 0 AC 1\nR1 in out 1k\n.include load.inc\n.output V(out)\n.ac dec 1 1 10\n"
MAKEFILE = "all: $(GOAL)\n%.c:\n\t@sh emit.sh\n-include k.d\n"
PROJECT = f"""cmake_minimum_required(VERSION 3.21)
project(divider C)
include("{ROOT}/cmake/SymsensKernel.cmake")
symsens_add_kernel(k NETLIST d.cir OPTIONS -I "${{PARTS}}")
"""


class Project(unittest.TestCase):
    def start(self, name, load="load.inc"):
        """The netlist and its included file are in a folder of this name."""
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.folder = self.root / name
        self.folder.mkdir()
        self.load = self.folder / load
        self.load.write_text("R2 out 0 1k\n")
        (self.folder / "d.cir").write_text(NETLIST.replace("load.inc", f'"{load}"'))

    def run_here(self, *command):
        # An outer Make would pass its flags on.
        return subprocess.run(command, cwd=self.root, text=True, timeout=300, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              env=os.environ | {"MAKEFLAGS": ""})

    def call(self, *command):
        done = self.run_here(*command)
        self.assertEqual(done.returncode, 0, done.stdout)
        return done.stdout

    def emit_command(self, *flags):
        return [SYMSENS, "emit", f"{self.folder}/d.cir", "-o", str(self.folder), "--depfile", "k.d", *flags]

    def write_script(self, *flags):
        (self.root / "emit.sh").write_text(f"echo Emitting\n{shlex.join(self.emit_command(*flags))}\n")

    def assert_follows(self, *build):
        """Returns the output of the first build."""
        first = self.call(*build)
        self.assertIn("Emitting", first)
        self.assertNotIn("Emitting", self.call(*build))
        time.sleep(0.02)  # File times have a resolution of several milliseconds.
        self.load.write_text("R2 out 0 3k\n")
        self.assertIn("Emitting", self.call(*build))
        self.assertNotIn("Emitting", self.call(*build))
        return first

    def assert_refused(self, done, reason):
        self.assertNotEqual(done.returncode, 0)
        self.assertIn(reason, done.stdout)
        self.assertIn("rename the file or folder", done.stdout)


class Make(Project):
    def follow(self, *flags):
        self.write_script(*flags)
        (self.root / "Makefile").write_text(MAKEFILE)
        # A variable holds the goal, because a goal on the command line cannot contain '='.
        goal = "".join("\\" + c if c in " :;|" else c for c in f"{self.folder}/kernel.c")
        return self.assert_follows("make", "-r", "GOAL=" + goal.replace("$", "$$"))

    def test_any_character(self):
        for name in NAMES:
            with self.subTest(name):
                self.start(name)
                self.assertNotIn("warning", self.follow("--depfile-for", "make"))

    def test_make_is_the_default_reader(self):
        for name, is_portable in [("a=b", False), ("a:b", False), ("a;b", False), ("a'b", False),
                                  ("a #$", True), ("a[b]", True), ("a (1)", True)]:
            with self.subTest(name):
                self.start(name)
                self.assertEqual("--depfile-for" not in self.follow(), is_portable)

    def test_a_wildcard_matches_no_other_file(self):
        for load in ("a[b].inc", "a?.inc", "a*.inc"):
            with self.subTest(load):
                self.start("parts", load)
                (self.folder / "ab.inc").touch()
                os.utime(self.folder / "ab.inc", (time.time() + 1000,) * 2)
                self.follow()

    def test_a_path_without_a_spelling_is_refused(self):
        for name, load, reason in [("a\\b", "x", "backslash"), ("a\tb", "x", "tab"),
                                   ("a\nb", "x", "line break"), ("a\rb", "x", "control character"),
                                   ("a", "x(1)", "ends with ')'"), ("a", "x ", "ends with ' '"),
                                   ("a%*", "x", "'%' together with")]:
            with self.subTest(reason):
                self.start(name, load)
                self.assert_refused(self.run_here(*self.emit_command()), reason)
                self.assertEqual(list(self.root.rglob("k*")), [])

    def test_a_reader_needs_a_depfile(self):
        self.start("a")
        done = self.run_here(SYMSENS, "emit", "a/d.cir", "--depfile-for", "make")
        self.assertEqual(done.returncode, 2)
        self.assertIn("needs --depfile", done.stdout)


class Ninja(Project):
    def test_any_character_works_or_causes_a_warning(self):
        for name in NAMES:
            with self.subTest(name):
                self.start(name)
                self.write_script("--depfile-for", "ninja")
                if NINJA_MISREADS & set(name):
                    self.assertIn("Ninja may misread", self.call("sh", "emit.sh"))
                    continue
                stem = "".join("$" + c if c in " :$" else c for c in f"{self.folder}/kernel")
                (self.root / "build.ninja").write_text(
                    f"rule emit\n  command = sh emit.sh\n  depfile = k.d\nbuild {stem}.h {stem}.c: emit\n")
                self.assertNotIn("warning", self.assert_follows("ninja"))


class CMake(Project):
    def configure(self, generator, name, build="build"):
        self.start(name)
        (self.folder / "d.cir").rename(self.root / "d.cir")
        (self.root / "CMakeLists.txt").write_text(PROJECT)
        self.call(CMAKE, "-B", build, "-G", generator, f"-DSYMSENS_EXECUTABLE={SYMSENS}",
                  f"-DPARTS={self.folder}", "-DCMAKE_C_COMPILER_WORKS=ON")
        return CMAKE, "--build", build

    def test_both_generators_follow_an_include(self):
        for generator, name in [("Ninja", "a =%:[b](c) d"), ("Unix Makefiles", "a =%#$&'*?[b](c) d")]:
            with self.subTest(generator):
                self.assertNotIn("warning", self.assert_follows(*self.configure(generator, name, "b =%c")))

    def test_the_limits_of_ninja_cause_a_warning(self):
        self.assertIn("contains '#', so Ninja may misread", self.call(*self.configure("Ninja", "a#b")))

    def test_the_limits_of_makefiles_cause_an_error(self):
        self.assert_refused(self.run_here(*self.configure("Unix Makefiles", "a:b")), "contains ':'")
        for name, reason in [("a;b", "contains ';'"), ("a|b", "contains '|'"), ("a[b]", "another file")]:
            self.start(name)
            (self.root / "ab").symlink_to(name)
            self.assert_refused(self.run_here(*self.emit_command("--depfile-for", "cmake-make")), reason)

    def test_a_semicolon_in_the_netlist_path_is_refused(self):
        self.start("a;b")
        (self.root / "CMakeLists.txt").write_text(PROJECT.replace("d.cir", '"a;b/d.cir"'))
        done = self.run_here(CMAKE, "-B", "build", "-GNinja", f"-DSYMSENS_EXECUTABLE={SYMSENS}")
        done.stdout = " ".join(done.stdout.split())
        self.assert_refused(done, "contains ';'")


if __name__ == "__main__":
    unittest.main()
