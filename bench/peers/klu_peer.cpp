#include "bench/peers/klu_peer.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <map>
#include <numbers>
#include <numeric>
#include <utility>

#include "bench/peers/numbering.hpp"

namespace symsens::bench {
namespace {

using Complex = KluPeer::Complex;

double* reals(std::vector<Complex>& numbers) { return reinterpret_cast<double*>(numbers.data()); }

/// A complex number in one register. Compilers compute with the parts of a std::complex one by one.
using Pair [[gnu::vector_size(sizeof(Complex))]] = double;

Pair pair_of(const Complex& z) { return std::bit_cast<Pair>(z); }

/// One store. KLU loads whole numbers, and a load from two stores waits until all earlier work has finished.
void store(Complex& z, Pair value) { std::memcpy(static_cast<void*>(&z), &value, sizeof(value)); }

/// A call would pass the result through memory in two halves, and stall the load of the whole.
[[gnu::always_inline]] inline Complex dot(const Incidence& lines, std::span<const Complex> x) {
  return lines[0].sign * x[lines[0].index] + lines[1].sign * x[lines[1].index];
}

/// Writes each number and its negative after the first entry of `table`, which stays zero.
void with_signs(std::span<const Complex> x, std::span<Complex> table) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Pair value = pair_of(x[i]);
    store(table[2 * i + 1], value);
    store(table[2 * i + 2], -value);
  }
}

/// The places of the two lines in such a table.
std::array<int, 2> signed_places(const Incidence& lines) {
  const auto place = [](const Line& line) {
    return line.sign == 0 ? 0 : 2 * line.index + (line.sign > 0 ? 1 : 2);
  };
  return {place(lines[0]), place(lines[1])};
}

void scatter(const Incidence& lines, Complex amount, std::span<Complex> x) {
  for (const Line& line : lines) x[line.index] += line.sign * amount;
}

double power(double base, double exponent) {
  if (exponent == 0) return 1;
  if (exponent == 1) return base;
  if (exponent == -1) return 1 / base;
  return exponent == 0.5 ? std::sqrt(base) : std::pow(base, exponent);
}

bool is_constant(const Monomial& gain) { return gain.factors.empty() && gain.omega_power == 0; }

std::vector<double> nominal_values(const ir::Network& network) {
  std::vector<double> values;
  for (const ir::Parameter& parameter : network.parameters) {
    if (!parameter.nominal) support::fail(parameter.where, parameter.name + " has no value");
    values.push_back(*parameter.nominal);
  }
  return values;
}

}  // namespace

KluPeer::Solver::~Solver() {
  klu_z_free_numeric(&numeric, &common);
  klu_free_symbolic(&symbolic, &common);
}

KluPeer::KluPeer(const ir::Network& network, double hertz, int order)
    : system_(renumbered_for_klu(build_nodal_system(network))),
      parameter_count_(network.parameters.size()),
      pair_count_(order == 2 ? parameter_count_ * (parameter_count_ + 1) / 2 : 0),
      solution_(system_.size + 1),
      adjoint_(system_.size + 1),
      signed_solution_(2 * solution_.size() + 1),
      signed_adjoint_(signed_solution_.size()),
      tangents_(order == 2 ? parameter_count_ * solution_.size() : 0),
      adjoint_tangents_(tangents_.size()) {
  lay_out_matrix();
  for (const Stamp& stamp : system_.stamps) {
    if (!is_constant(stamp.gain)) add_gain(stamp);
  }
  stamp_matrix(nominal_values(network), hertz);
  solver_.common.scale = -1;  // Neither scale the matrix nor check it.
  solver_.symbolic = klu_analyze(system_.size, column_starts_.data(), row_indices_.data(), &solver_.common);
  solver_.numeric = klu_z_factor(column_starts_.data(), row_indices_.data(), reals(values_), solver_.symbolic,
                                 &solver_.common);
  if (solver_.numeric == nullptr) support::fail(network.where, "KLU finds the circuit singular");
}

void KluPeer::lay_out_matrix() {
  // By column and row. Gains are numbered in the order of the stamps, and constants have the number -1.
  std::map<std::pair<int, int>, std::vector<std::pair<int, Complex>>> cells;
  int gains = 0;
  for (const auto& [monomial, rows, columns] : system_.stamps) {
    const int gain = is_constant(monomial) ? -1 : gains++;
    for (const Line& row : rows) {
      for (const Line& column : columns) {
        const double sign = row.sign * column.sign;
        if (sign != 0) cells[{column.index, row.index}].emplace_back(gain, sign * monomial.coefficient);
      }
    }
  }
  column_starts_.resize(system_.size + 2);
  for (const auto& [place, shares] : cells) {
    const auto position = static_cast<int>(row_indices_.size());
    ++column_starts_[place.first + 1];
    row_indices_.push_back(place.second);
    constant_values_.emplace_back();
    for (const auto& [gain, weight] : shares) {
      if (gain < 0) constant_values_.back() += weight;
      if (gain >= 0) entries_.push_back({position, gain, weight});
    }
  }
  std::partial_sum(column_starts_.begin(), column_starts_.end(), column_starts_.begin());
  // The first share of every entry, then the second, so that an addition does not wait for the one before.
  std::vector<std::vector<Entry>> layers;
  std::vector<std::size_t> depths(row_indices_.size());
  for (const Entry& entry : std::exchange(entries_, {})) {
    const std::size_t depth = depths[entry.position]++;
    if (depth == layers.size()) layers.emplace_back();
    layers[depth].push_back(entry);
  }
  for (const std::vector<Entry>& layer : layers) entries_.insert(entries_.end(), layer.begin(), layer.end());
  values_ = constant_values_;
}

void KluPeer::add_gain(const Stamp& stamp) {
  const Monomial& monomial = stamp.gain;
  const auto gain = static_cast<int>(gain_values_.size());
  const auto slope = static_cast<int>(slopes_.size());
  gain_values_.push_back(0);
  for (const Factor& factor : monomial.factors) {
    for (const Factor& other : monomial.factors) {
      const double exponent = other.exponent - (&other == &factor ? 1 : 0);
      if (exponent != 0 && other.parameter >= factor.parameter)
        curvatures_.push_back({slopes_.size(), other.parameter, exponent});
    }
    slopes_.push_back({stamp.rows, stamp.columns, -factor.exponent * monomial.coefficient, factor.parameter});
    const auto add_term = [&](std::vector<Term>& terms, double weight) {
      if (weight == 0) return;
      terms.push_back({signed_places(stamp.rows), signed_places(stamp.columns),
                       static_cast<int>(slope_values_.size()), factor.parameter, weight});
    };
    add_term(real_terms_, slopes_.back().weight.real());
    add_term(imaginary_terms_, slopes_.back().weight.imag());
    slope_values_.push_back(1);
  }
  const auto is = [&](double exponent, int omega_power) {
    return monomial.factors.size() == 1 && monomial.factors[0].exponent == exponent &&
           monomial.omega_power == omega_power;
  };
  if (!is(1, 0) && !is(1, 1) && !is(-1, 0)) return general_.push_back({gain, slope, monomial});
  (is(1, 0)   ? proportional_
   : is(1, 1) ? reactive_
              : reciprocal_)
      .push_back({gain, slope, monomial.factors[0].parameter});
}

/// A slope's value is gain / parameter; the exponent is in its weight.
void KluPeer::compute_gains(std::span<const double> parameters, double omega) {
  for (const Simple& x : proportional_) gain_values_[x.gain] = parameters[x.parameter];
  for (const Simple& x : reactive_) {
    gain_values_[x.gain] = omega * parameters[x.parameter];
    slope_values_[x.slope] = omega;
  }
  for (const Simple& x : reciprocal_) {
    const double conductance = 1 / parameters[x.parameter];
    gain_values_[x.gain] = conductance;
    slope_values_[x.slope] = conductance * conductance;
  }
  for (const auto& [gain, first_slope, monomial] : general_) {
    double value = power(omega, monomial.omega_power);
    for (const Factor& factor : monomial.factors)
      value *= power(parameters[factor.parameter], factor.exponent);
    gain_values_[gain] = value;
    int slope = first_slope;
    for (const Factor& factor : monomial.factors)
      slope_values_[slope++] = value / parameters[factor.parameter];
  }
}

void KluPeer::stamp_matrix(std::span<const double> parameters, double hertz) {
  compute_gains(parameters, 2 * std::numbers::pi * hertz);
  std::ranges::copy(constant_values_, values_.begin());
  Complex* const values = values_.data();
  const double* const gains = gain_values_.data();
  for (const auto& [position, gain, weight] : entries_)
    store(values[position], pair_of(values[position]) + pair_of(weight) * gains[gain]);
}

bool KluPeer::evaluate(std::span<const double> parameters, double hertz, std::span<Complex> results) {
  auto& [common, symbolic, numeric] = solver_;
  const int size = system_.size;
  stamp_matrix(parameters, hertz);
  if (klu_z_refactor(column_starts_.data(), row_indices_.data(), reals(values_), symbolic, numeric,
                     &common) == 0)
    return false;

  std::ranges::fill(solution_, 0);
  for (int k = column_starts_[size]; k < column_starts_[size + 1]; ++k)
    store(solution_[row_indices_[k]], -pair_of(values_[k]));
  klu_z_solve(symbolic, numeric, size, 1, reals(solution_), &common);
  store(solution_[size], Pair{1, 0});
  if (pair_count_ > 0) solve_tangents();

  for (const Incidence& output : system_.outputs) {
    differentiate(output, results.subspan(1, parameter_count_));
    results[0] = dot(output, solution_);
    if (pair_count_ > 0) differentiate_twice(parameters, results.subspan(1 + parameter_count_, pair_count_));
    results = results.subspan(1 + parameter_count_ + pair_count_);
  }
  return true;
}

void KluPeer::differentiate(const Incidence& output, std::span<Complex> gradient) {
  std::ranges::fill(adjoint_, 0);
  for (const Line& line : output)
    store(adjoint_[line.index], pair_of(adjoint_[line.index]) + Pair{line.sign, 0});
  klu_z_tsolve(solver_.symbolic, solver_.numeric, system_.size, 1, reals(adjoint_), 0, &solver_.common);

  std::ranges::fill(gradient, 0);
  with_signs(solution_, signed_solution_);
  with_signs(adjoint_, signed_adjoint_);
  add_terms<false>(real_terms_, gradient);
  add_terms<true>(imaginary_terms_, gradient);
}

template <bool IsImaginary>
void KluPeer::add_terms(std::span<const Term> terms, std::span<Complex> gradient) const {
  const Complex* const adjoint = signed_adjoint_.data();
  const Complex* const solution = signed_solution_.data();
  const double* const values = slope_values_.data();
  for (const auto& [rows, columns, slope, parameter, weight] : terms) {
    const Pair a = pair_of(adjoint[rows[0]]) + pair_of(adjoint[rows[1]]);
    const Pair x = (pair_of(solution[columns[0]]) + pair_of(solution[columns[1]])) * (weight * values[slope]);
    const Pair turned = Pair{x[1], x[0]} * Pair{-1, 1};
    const Pair sum =
        pair_of(gradient[parameter]) + (IsImaginary ? turned * a[0] - x * a[1] : x * a[0] + turned * a[1]);
    store(gradient[parameter], sum);
  }
}

void KluPeer::solve_tangents() {
  std::ranges::fill(tangents_, 0);
  for (std::size_t k = 0; k < slopes_.size(); ++k) {
    const Slope& slope = slopes_[k];
    scatter(slope.rows, slope.weight * slope_values_[k] * dot(slope.columns, solution_),
            std::span(tangents_).subspan(slope.parameter * solution_.size()));
  }
  klu_z_solve(solver_.symbolic, solver_.numeric, system_.size + 1, static_cast<int>(parameter_count_),
              reals(tangents_), &solver_.common);
}

void KluPeer::solve_adjoint_tangents() {
  std::ranges::fill(adjoint_tangents_, 0);
  for (std::size_t k = 0; k < slopes_.size(); ++k) {
    const Slope& slope = slopes_[k];
    scatter(slope.columns, slope.weight * slope_values_[k] * dot(slope.rows, adjoint_),
            std::span(adjoint_tangents_).subspan(slope.parameter * solution_.size()));
  }
  klu_z_tsolve(solver_.symbolic, solver_.numeric, system_.size + 1, static_cast<int>(parameter_count_),
               reals(adjoint_tangents_), 0, &solver_.common);
}

/// Applies the product rule to each term of the gradient.
void KluPeer::differentiate_twice(std::span<const double> parameters, std::span<Complex> hessian) {
  solve_adjoint_tangents();
  std::ranges::fill(hessian, 0);
  const auto row_of = [&](std::size_t p) { return hessian.subspan(p * (2 * parameter_count_ - p - 1) / 2); };
  auto curvature = curvatures_.begin();
  for (std::size_t k = 0; k < slopes_.size(); ++k) {
    // A copy, which the stores below cannot alias.
    const Slope slope = slopes_[k];
    const Complex weight = slope.weight * slope_values_[k];
    const Complex forward = weight * dot(slope.columns, solution_);
    const Complex adjoint = weight * dot(slope.rows, adjoint_);
    const std::span<Complex> row = row_of(slope.parameter);
    for (std::size_t q = slope.parameter; q < parameter_count_; ++q) {
      const std::size_t start = q * solution_.size();
      row[q] += forward * dot(slope.rows, std::span(adjoint_tangents_).subspan(start)) +
                adjoint * dot(slope.columns, std::span(tangents_).subspan(start));
    }
    for (; curvature != curvatures_.end() && curvature->slope == k; ++curvature) {
      row[curvature->parameter] +=
          curvature->factor / parameters[curvature->parameter] * forward * dot(slope.rows, adjoint_);
    }
  }
}

}  // namespace symsens::bench
