// A few typical points, at which the compiler tests its choices.
#pragma once

#include <array>
#include <complex>
#include <span>
#include <vector>

#include "passes/problem.hpp"

namespace symsens::passes {

inline constexpr std::size_t sample_count = 7;

template <class Value>
using PerSample = std::array<Value, sample_count>;

/// Some samples have the nominal values, so that an exact balance among them is tested too. In the other
/// samples, the parameters differ by up to 3 %.
constexpr bool is_nominal_sample(std::size_t sample) { return sample % 4 == 1; }

struct SamplePoint {
  /// By ParameterId.
  std::vector<double> values;
  double hertz = 0;
};

/// The `sample_count` points, from the lowest frequency of the band to the highest.
std::vector<SamplePoint> sample_points(const TuningDomain& domain);

/// Points across the band, at which each parameter is up to `factor` off its nominal value.
std::vector<SamplePoint> scattered_points(const TuningDomain& domain, std::size_t count, double factor);

/// Each root's values across the band.
std::vector<PerSample<std::complex<double>>> sample(const ir::Graph& graph, std::span<const ir::Expr> roots,
                                                    const TuningDomain& domain);

}  // namespace symsens::passes
