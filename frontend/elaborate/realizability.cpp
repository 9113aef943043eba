#include "frontend/elaborate/realizability.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace symsens::frontend {
namespace {

constexpr std::size_t max_group = 1000;
/// Added to the diagonal, because perfect coupling is singular and coefficients are rounded.
constexpr double margin = 1e-6;

using Neighbours = std::map<ir::BranchId, std::vector<const Coupling*>>;

/// Removes one connected group from `neighbours`, and returns its inductors and couplings.
std::pair<std::vector<ir::BranchId>, std::vector<const Coupling*>> take_group(Neighbours& neighbours) {
  std::vector<ir::BranchId> inductors;
  std::vector<const Coupling*> couplings;
  for (std::vector<ir::BranchId> waiting{neighbours.begin()->first}; !waiting.empty();) {
    const auto node = neighbours.extract(waiting.back());
    waiting.pop_back();
    if (node.empty()) continue;
    inductors.push_back(node.key());
    for (const Coupling* coupling : node.mapped()) {
      if (coupling->first == node.key()) couplings.push_back(coupling);
      waiting.push_back(coupling->first == node.key() ? coupling->second : coupling->first);
    }
  }
  std::ranges::sort(inductors);
  return {inductors, couplings};
}

/// `lower` has the rows of the lower triangle.
bool is_positive_definite(std::vector<std::vector<double>> lower) {
  for (std::size_t i = 0; i < lower.size(); ++i) {
    std::vector<double>& row = lower[i];
    for (std::size_t j = 0; j <= i; ++j) {
      const double rest =
          row[j] - std::inner_product(row.begin(), row.begin() + static_cast<std::ptrdiff_t>(j),
                                      lower[j].begin(), 0.0);
      if (j == i && rest <= 0) return false;
      row[j] = j == i ? std::sqrt(rest) : rest / lower[j][j];
    }
  }
  return true;
}

}  // namespace

void warn_of_impossible_couplings(std::span<const Coupling> couplings, const ir::Network& network,
                                  Report& report) {
  Neighbours neighbours;
  for (const Coupling& coupling : couplings) {
    for (const ir::BranchId inductor : {coupling.first, coupling.second})
      neighbours[inductor].push_back(&coupling);
  }
  while (!neighbours.empty()) {
    const auto [inductors, group] = take_group(neighbours);
    if (inductors.size() > max_group) continue;
    std::vector<std::vector<double>> lower;
    std::vector<std::string> names;
    for (const ir::BranchId inductor : inductors) {
      lower.emplace_back(lower.size()).push_back(1 + margin);
      names.push_back(network[inductor].name);
    }
    for (const Coupling* coupling : group) {
      const std::size_t a = std::ranges::lower_bound(inductors, coupling->first) - inductors.begin();
      const std::size_t b = std::ranges::lower_bound(inductors, coupling->second) - inductors.begin();
      lower[std::max(a, b)][std::min(a, b)] += coupling->coefficient;
    }
    if (is_positive_definite(std::move(lower))) continue;
    report.warn(
        report.locate(std::ranges::min(group)->where),
        fmt::format("no real inductors can be coupled as {} are: they would store negative energy",
                    support::list_in_words(names)),
        "couple each pair of windings on one core, as in K1 L1 L2 L3 0.99, and give each pair only once");
  }
}

}  // namespace symsens::frontend
