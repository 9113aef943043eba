#include "passes/numerics/samples.hpp"

#include <cmath>

#include "ir/graph/evaluate.hpp"
#include "support/random.hpp"

namespace symsens::passes {
namespace {

double hertz_of(const TuningDomain& domain, std::size_t index, std::size_t count) {
  const auto [low, high] = domain.band;
  return low * std::pow(high / low, static_cast<double>(index) / static_cast<double>(count - 1));
}

}  // namespace

std::vector<SamplePoint> sample_points(const TuningDomain& domain) {
  constexpr double spread = 0.03;
  std::vector<SamplePoint> points;
  support::Random random(3);
  for (std::size_t k = 0; k < sample_count; ++k) {
    points.push_back({domain.values, hertz_of(domain, k, sample_count)});
    // Values only decrease, because a coupling of 1 or a potentiometer at its end cannot increase.
    for (double& value : points.back().values) value *= is_nominal_sample(k) ? 1 : 1 - spread * random.unit();
  }
  return points;
}

std::vector<SamplePoint> scattered_points(const TuningDomain& domain, std::size_t count, double factor) {
  std::vector<SamplePoint> points;
  support::Random random(4);
  for (std::size_t k = 0; k < count; ++k) {
    points.push_back({domain.values, hertz_of(domain, k, count)});
    for (double& value : points.back().values) value *= std::pow(factor, 2 * random.unit() - 1);
  }
  return points;
}

std::vector<PerSample<std::complex<double>>> sample(const ir::Graph& graph, std::span<const ir::Expr> roots,
                                                    const TuningDomain& domain) {
  const ir::Cone cone(graph, roots);
  const std::vector<SamplePoint> points = sample_points(domain);
  std::vector<PerSample<std::complex<double>>> samples(roots.size());
  for (std::size_t k = 0; k < sample_count; ++k) {
    const std::vector<std::complex<double>> found =
        ir::evaluate(graph, cone, roots, points[k].values, ir::s_at(points[k].hertz));
    for (std::size_t i = 0; i < roots.size(); ++i) samples[i][k] = found[i];
  }
  return samples;
}

}  // namespace symsens::passes
