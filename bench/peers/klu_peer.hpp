// The program with which kernels are compared: the fastest way to compute the same results with KLU, a sparse
// solver for circuit simulators.
//
// The pattern, the ordering, the pivots and every stamp's position are found once. A point then costs a pass
// over the stamps, a refactorisation without scaling, a solve, and for each output a transposed solve and one
// more pass. A Hessian adds a tangent solve for each parameter, and a transposed one for each parameter and
// output; KLU gets them in one call each, which is its fastest way.
#pragma once

#include <klu.h>

#include <complex>
#include <span>
#include <vector>

#include "bench/peers/nodal_system.hpp"

namespace symsens::bench {

/// Not thread-safe.
class KluPeer {
 public:
  using Complex = std::complex<double>;

  /// Chooses pivots at the nominal values and this frequency. Throws Error if the circuit is singular there.
  KluPeer(const ir::Network& network, double hertz, int order = 1);

  /// For each output of the network: the value, its derivative by each parameter, and at order 2 the upper
  /// triangle of its Hessian by rows.
  std::size_t result_count() const { return system_.outputs.size() * (1 + parameter_count_ + pair_count_); }

  /// Allocates nothing. Returns false if a pivot is zero.
  bool evaluate(std::span<const double> parameters, double hertz, std::span<Complex> results);

 private:
  /// The contribution of a gain to one matrix entry.
  struct Entry {
    int position = 0;
    int gain = 0;
    Complex weight;
  };

  /// The contribution of a gain to one derivative.
  struct Slope {
    Incidence rows;
    Incidence columns;
    Complex weight;
    std::uint32_t parameter = 0;
  };

  /// A slope with the real or the imaginary part of its weight. Its lines are places in the signed solutions.
  struct Term {
    std::array<int, 2> rows{}, columns{};
    int slope = 0;
    std::uint32_t parameter = 0;
    double weight = 0;
  };

  /// A slope that varies with a parameter: its derivative is factor * slope / parameter.
  struct Curvature {
    std::size_t slope = 0;
    std::uint32_t parameter = 0;
    double factor = 0;
  };

  /// A gain of one parameter p: p, omega p or 1/p. Nearly all gains have this form.
  struct Simple {
    int gain = 0;
    int slope = 0;
    std::uint32_t parameter = 0;
  };

  /// Any other gain, which has a slope for each factor.
  struct General {
    int gain = 0;
    int first_slope = 0;
    Monomial monomial;
  };

  /// KLU's objects, which it must free itself.
  struct Solver {
    Solver() { klu_defaults(&common); }
    Solver(const Solver&) = delete;
    Solver& operator=(const Solver&) = delete;
    ~Solver();

    klu_common common{};
    klu_symbolic* symbolic = nullptr;
    klu_numeric* numeric = nullptr;
  };

  void lay_out_matrix();
  void add_gain(const Stamp& stamp);
  void compute_gains(std::span<const double> parameters, double omega);
  void stamp_matrix(std::span<const double> parameters, double hertz);
  void differentiate(const Incidence& output, std::span<Complex> gradient);
  template <bool IsImaginary>
  void add_terms(std::span<const Term> terms, std::span<Complex> gradient) const;
  void solve_tangents();
  void solve_adjoint_tangents();
  void differentiate_twice(std::span<const double> parameters, std::span<Complex> hessian);

  NodalSystem system_;
  std::size_t parameter_count_;
  /// The entries of a Hessian; none at order 1.
  std::size_t pair_count_;

  // The matrix in compressed-column form. The sources are an extra column, which is not passed to KLU.
  std::vector<int> column_starts_;
  std::vector<int> row_indices_;
  std::vector<Complex> constant_values_;
  std::vector<Complex> values_;

  std::vector<Simple> proportional_;
  std::vector<Simple> reactive_;
  std::vector<Simple> reciprocal_;
  std::vector<General> general_;
  std::vector<Entry> entries_;
  std::vector<Slope> slopes_;
  std::vector<Term> real_terms_;
  std::vector<Term> imaginary_terms_;
  std::vector<Curvature> curvatures_;

  // Real numbers, since their complex coefficients are in the weights.
  std::vector<double> gain_values_;
  std::vector<double> slope_values_;

  std::vector<Complex> solution_;
  std::vector<Complex> adjoint_;
  // A zero, and then each number with both signs.
  std::vector<Complex> signed_solution_;
  std::vector<Complex> signed_adjoint_;
  // The derivatives of the solution and of the adjoint solution, one parameter after another.
  std::vector<Complex> tangents_;
  std::vector<Complex> adjoint_tangents_;
  Solver solver_;
};

}  // namespace symsens::bench
