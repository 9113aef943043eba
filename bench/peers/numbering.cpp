#include "bench/peers/numbering.hpp"

#include <klu.h>

#include <cmath>
#include <numeric>
#include <set>

#include "support/random.hpp"

namespace symsens::bench {
namespace {

/// Rows and columns move alike, so the diagonal stays. The last number is that of the sources.
NodalSystem renumbered(NodalSystem system, const std::vector<int>& numbers) {
  const auto renumber = [&](Incidence& lines) {
    for (Line& line : lines) line.index = line.sign == 0 ? 0 : numbers[line.index];
  };
  for (Stamp& stamp : system.stamps) {
    renumber(stamp.rows);
    renumber(stamp.columns);
  }
  for (Incidence& output : system.outputs) renumber(output);
  return system;
}

double expected_operations(const NodalSystem& system) {
  std::vector<std::set<int>> columns(system.size + 1);
  for (const Stamp& stamp : system.stamps) {
    for (const Line& row : stamp.rows) {
      for (const Line& column : stamp.columns) {
        if (row.sign * column.sign != 0) columns[column.index].insert(row.index);
      }
    }
  }
  std::vector<int> starts{0};
  std::vector<int> rows;
  for (const std::set<int>& column : columns) {
    rows.insert(rows.end(), column.begin(), column.end());
    starts.push_back(static_cast<int>(rows.size()));
  }
  klu_common common{};
  klu_defaults(&common);
  klu_symbolic* symbolic = klu_analyze(system.size, starts.data(), rows.data(), &common);
  const double operations = symbolic == nullptr ? HUGE_VAL : symbolic->est_flops;
  klu_free_symbolic(&symbolic, &common);
  return operations;
}

}  // namespace

NodalSystem renumbered_for_klu(const NodalSystem& system) {
  constexpr int attempts = 200;
  NodalSystem best = system;
  double fewest = expected_operations(best);
  std::vector<int> numbers(system.size + 1);
  std::iota(numbers.begin(), numbers.end(), 0);
  support::Random random(1);
  for (int attempt = 0; attempt < attempts; ++attempt) {
    for (std::size_t left = system.size; left > 1; --left)
      std::swap(numbers[left - 1], numbers[random.below(left)]);
    NodalSystem candidate = renumbered(system, numbers);
    const double operations = expected_operations(candidate);
    if (operations >= fewest) continue;
    fewest = operations;
    best = std::move(candidate);
  }
  return best;
}

}  // namespace symsens::bench
