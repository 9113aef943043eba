"""Grids, and the options for precision and for the width of vectors."""
import pickle
import unittest

import numpy as np
from support import EXAMPLES, LOW_PASS, Case, low_pass

import symsens


class Grids(Case):
    @classmethod
    def setUpClass(cls):
        cls.kernel = symsens.compile(LOW_PASS, order=2)

    def test_the_axes_of_the_sets_come_before_those_of_the_frequencies(self):
        random = np.random.default_rng(1)
        for sets, frequencies in [((), ()), ((3,), (5,)), ((40, 30), (2, 3)), ((700,), ()), ((0,), (4,)), ((20,), (0,))]:
            hertz = random.uniform(100, 1e3, frequencies)
            r, c = random.uniform(1e3, 2e3, sets), random.uniform(1e-6, 2e-6, sets[-1:])
            result = self.kernel.grid(hertz, R1=r, C1=c, threads=2)
            self.assertEqual(result.shape, sets + frequencies)
            expand = (..., *[None] * len(frequencies))
            expected = low_pass(hertz, np.asarray(r)[expand], np.asarray(c)[expand])
            for got, wanted in zip([result.value, result.jacobian, result.hessian], expected):
                self.assert_close(got, wanted, 1e-10)

    def test_parameters_come_as_in_a_call(self):
        r = np.linspace(1e3, 2e3, 50)
        named = self.kernel.grid([10, 20], r1=r).value
        self.assert_close(named, low_pass(np.array([10, 20]), r[:, None])[0], 1e-10)
        np.testing.assert_array_equal(self.kernel.grid([10, 20], {"R1": r}).value, named)
        vectors = np.stack([r, np.full(50, self.kernel.nominal[1])], -1)
        np.testing.assert_array_equal(self.kernel.grid([10, 20], vectors).value, named)
        with self.assertRaisesRegex(ValueError, "last axis"):
            self.kernel.grid([10], r[:, None])

    def test_a_large_circuit_is_reduced_to_its_variable_parts(self):
        kernel = symsens.compile(EXAMPLES / "ua741.cir", wrt=["Rf", "Comp"], order=0, outputs=["V(24)", "V(2)"])
        hertz, rf = np.geomspace(1, 1e8, 9), np.geomspace(1e3, 1e6, 64)
        self.assert_close(kernel.grid(hertz, Rf=rf).value, kernel(hertz, Rf=rf[:, None]).value, 1e-10)
        self.assertLess(kernel.grid_info.operations, kernel.info.operations / 10)

    def test_singular_points_are_counted(self):
        with self.assertWarnsRegex(symsens.CircuitWarning, "no finite answer"):
            result = self.kernel.grid([1, 2, 3], R1=[np.nan] + [1e3] * 40)
        self.assertEqual(result.singular, 3)
        self.assertEqual(np.isnan(result.value).sum(1).tolist(), [3] + [0] * 40)


class Options(Case):
    def test_a_precise_kernel_has_the_digits_of_a_small_derivative_after_pickling_too(self):
        divider = "Divider\nV1 in 0 AC 1\nR1 in out 1\nR2 out 0 1e19\n.output V(out)"
        kernel = pickle.loads(pickle.dumps(symsens.compile(divider, form="hoang", precise=True)))
        self.assertAlmostEqual(kernel(1).jacobian[1].real * 1e38, 1, 9)
        self.assertEqual(kernel(1).recomputed, 0)

    def test_the_width_of_vectors_can_be_limited(self):
        kernel = symsens.compile(LOW_PASS, vector_bits=128)
        self.assertLessEqual(kernel.info.lanes, 4)
        self.assert_close(kernel(100).value, low_pass(100)[0], 1e-14)
        study = symsens.MonteCarlo(LOW_PASS, tolerances={"R1": "1%"}, frequencies=[1], vector_bits=128)
        self.assertLessEqual(study.info.lanes, 4)
        with self.assertRaisesRegex(symsens.Error, "no vectors of 100 bits"):
            symsens.compile(LOW_PASS, vector_bits=100)


if __name__ == "__main__":
    unittest.main()
