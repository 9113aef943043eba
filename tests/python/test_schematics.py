"""LTspice schematics as circuits."""
import pickle
import shutil
import unittest

import numpy as np
from support import EXAMPLES, Case

import symsens

HERTZ = np.array([300.0, 1000.0, 2000.0])


class Schematics(Case):
    def setUp(self):
        super().setUp()
        self.project = shutil.copytree(EXAMPLES / "schematic", self.folder / "project")
        self.sheet = self.project / "butterworth.asc"

    def assert_butterworth(self, netlist, **options):
        kernel = symsens.compile(netlist, outputs="V(out)", order=0, **options)
        np.testing.assert_allclose(abs(kernel(HERTZ).value), (1 + (HERTZ / 1000) ** 8) ** -0.5, rtol=3e-3)

    def test_a_path_and_a_text(self):
        self.assert_butterworth(self.sheet)
        self.assert_butterworth(self.sheet.read_text(), include_paths=self.project)

    def test_a_pickle_needs_no_files(self):
        saved = pickle.dumps(symsens.Circuit(self.sheet))
        shutil.rmtree(self.project)
        self.assert_butterworth(pickle.loads(saved))

    def test_the_exported_netlist(self):
        self.assert_butterworth(symsens.export_netlist(self.sheet))
        (self.folder / "empty").mkdir()
        with self.assertRaisesRegex(symsens.Error, r"butterworth.asc:16:8: .* symbol 'section'.*\(part X1\)"):
            symsens.export_netlist(self.sheet, include_root=self.folder / "empty")


if __name__ == "__main__":
    unittest.main()
