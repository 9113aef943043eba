"""The dialect option, the draws of stepped runs, and included models."""
import pickle
import unittest

from support import Case

import symsens


class Dialects(Case):
    def test_the_dialect_is_kept_in_a_pickle(self):
        text = "Title\nI1 0 a AC 1\nR1 a 0 2x\n"
        circuit = symsens.Circuit(text, dialect="HSPICE")
        self.assertEqual(pickle.loads(pickle.dumps(circuit)).parameters, {"R1": 2e6})
        with self.assertRaisesRegex(symsens.Error, "x is mega"):
            symsens.Circuit(text)
        with self.assertRaisesRegex(ValueError, "dialect must be"):
            symsens.Circuit(text, dialect="spectre")

    def test_each_run_has_its_own_draw(self):
        circuit = symsens.Circuit("Title\nI1 0 a AC 1\nR1 a 0 {mc(1k,0.1)}\n.step param run 1 50 1\n")
        ohms = circuit.draws(len(circuit.steps["run"]))["R1"]
        self.assertEqual(len(set(ohms)), 50)
        self.assertLessEqual(abs(ohms - 1e3).max(), 100)

    def test_included_models_are_listed(self):
        (self.folder / "part.lib").write_text(".subckt part a\nR1 a 0 1k\n.ends\n")
        (self.folder / "top.cir").write_text("Title\nI1 0 a AC 1\nXU1 a part\n.lib part.lib\n")
        self.assertEqual(symsens.Circuit(self.folder / "top.cir").included_models, {"XU1": "part"})


if __name__ == "__main__":
    unittest.main()
