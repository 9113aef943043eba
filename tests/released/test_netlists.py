"""Stored netlists and tallies give what the release gave, which is in responses/ and saved/."""
import json
import unittest

import numpy as np
from support import HERE, LOW_PASS, NETLISTS, SAVED, Case, complexes

# ngspice finds their operating points, to its own tolerances. Only their derivatives by the parameters of
# small-signal models are stored.
BIASED = {"bipolar", "field_effect", "nonlinear_sources"}

# The release gave a wrong result for these. See corrected/README.md.
CORRECTED = {"built_ins"}

# The flags with which each tally was saved, apart from the range of samples.
TALLIES = {
    "low_pass": [LOW_PASS, "--seed", 7, "--limit", "mag > 0.84 @ 100"],
    "tolerances": [
        NETLISTS / "tolerances.cir",
        *["--seed", 2**64 - 1, "--out", "V(out),I(R1)", "--freq", "1k,20k"],
        *["--limit", "-19 < db < -18.7 @ :2k", "--limit", "phase(I(R1)) > 2.65 @ 20k"],
    ],
}


class Netlists(Case):
    def assert_same_results(self, got, wanted, values, share):
        self.assertEqual(got["singular"], wanted["singular"])
        self.assertEqual([x["name"] for x in got["outputs"]], [x["name"] for x in wanted["outputs"]])
        for new, old in zip(got["outputs"], wanted["outputs"]):
            self.assert_close(complexes(new["value"]), complexes(old["value"]), share)
            # A small sensitivity is right to a share of the largest of T and its x dT/dx.
            slopes, old_slopes = (complexes(each["jacobian"]) * values for each in (new, old))
            for f, value in enumerate(complexes(old["value"])):
                largest = np.abs([value, *old_slopes[f]]).max()
                self.assert_close(slopes[f], old_slopes[f], share, share * largest)

    def corrected(self, name, stored, share):
        """The right results. The released form of the same definitions must give the stored results."""

        def results(form):
            definitions = (HERE / "corrected" / f"{name}.{form}.inc").read_text()
            (self.folder / "t.cir").write_text((NETLISTS / f"{name}.cir").read_text() + definitions)
            return self.json("eval", "t.cir", "--wrt", ",".join(stored["parameters"]))

        self.assert_same_results(results("released"), stored, stored["nominal"], share)
        return results("right")

    def test_each_netlist_gives_its_response(self):
        names = sorted(path.stem for path in NETLISTS.glob("*.cir"))
        self.assertEqual(names, sorted(path.stem for path in (HERE / "responses").glob("*.json")))
        self.assertLess(BIASED, set(names))
        for name in names:
            with self.subTest(name):
                wanted = json.loads((HERE / "responses" / f"{name}.json").read_text("utf-8"))
                share = 2e-3 if name in BIASED else 1e-7 if name == "switched" else 1e-9
                flags = ["--wrt", ",".join(wanted["parameters"])] * (name in BIASED)
                got = self.json("eval", NETLISTS / f"{name}.cir", *flags)
                for key in ["parameters", "nominal", "frequencies", "stepped"]:
                    self.assert_holds(got.get(key), wanted.get(key), share, where=key)
                if name in CORRECTED:
                    wanted = self.corrected(name, wanted, share)
                self.assert_same_results(got, wanted, wanted["nominal"], share)
                for new, old in zip(got.get("steps", []), wanted.get("steps", []), strict=True):
                    self.assert_close(new["values"], old["values"])
                    self.assert_same_results(new, old, wanted["nominal"], share)

    def test_each_encoding_gives_the_same_circuit(self):
        text = LOW_PASS.read_text().replace("1u", "1\N{MICRO SIGN}")
        for encoding, mark, line_end in [
            ("utf-8", "\ufeff", "\r"),
            ("utf-16-be", "", "\n"),
            ("utf-16-be", "\ufeff", "\r\n"),
            ("utf-16-le", "\ufeff", "\r\n"),
            ("utf-32-be", "\ufeff", "\n"),
            ("utf-32-le", "\ufeff", "\n"),
        ]:
            with self.subTest(encoding=encoding, mark=mark):
                (self.folder / "t.cir").write_bytes((mark + text.replace("\n", line_end)).encode(encoding))
                self.assertEqual(self.json("eval", "t.cir")["nominal"], [1e3, 1e-6])

    def test_netlists_that_the_release_wrote(self):
        linear = self.json("eval", SAVED / "linearized.cir", "--wrt", "Q1_gm")["outputs"][0]
        wanted = json.loads((HERE / "responses/bipolar.json").read_text())["outputs"][0]
        self.assert_close(complexes(linear["value"]), complexes(wanted["value"]))

        # The band-pass, seen from its output.
        reduced = self.json("eval", SAVED / "reduced.cir", "--out", "V(out)", "--freq", 1e4 / (2 * np.pi))
        self.assertEqual(reduced["parameters"], ["L1", "C1", "R1"])
        self.assert_close(complexes(reduced["outputs"][0]["value"]), [1])


class Tallies(Case):
    def test_each_opens_whole(self):
        for name, flags in TALLIES.items():
            with self.subTest(name):
                got = self.json("mc", *flags, "--merge", SAVED / f"{name}.tally")
                wanted = json.loads((SAVED / f"{name}.json").read_text())
                self.assertEqual(got["seed"], wanted["seed"])
                self.assert_holds(got, wanted)

    def test_new_samples_add_to_a_stored_run(self):
        for name, flags in TALLIES.items():
            with self.subTest(name):
                first, count = json.loads((SAVED / f"{name}.json").read_text())["ranges"][0]
                more = ["--first", first + count, "--samples", 512]
                got = self.json("mc", *flags, "--merge", SAVED / f"{name}.tally", *more)
                wanted = self.json("mc", *flags, "--first", first, "--samples", count + 512)
                self.assertEqual(got["ranges"], [[first, count + 512]])
                self.assertEqual(got["yield"]["passed"], wanted["yield"]["passed"])
                for key in ["mean", "std", "min", "max"]:
                    self.assert_close(*(run["outputs"][0]["magnitude"][key] for run in (got, wanted)), 1e-7)


if __name__ == "__main__":
    unittest.main()
