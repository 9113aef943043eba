#include "cli/ranking/shares.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cli/io/spelling.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {

Shares::Shares(const ToleranceAnalysis& analysis, std::vector<Rank> ranks, const ModelGroups& groups)
    : analysis_(&analysis),
      ranks_(std::move(ranks)),
      ranking_(groups,
               support::transformed(ranks_, [&](const Rank& each) { return Entry{part(each).name}; })) {
  // Compared as floats, so that near ties keep their order.
  std::ranges::stable_sort(ranking_.models, {},
                           [&](const Row& row) { return -static_cast<float>(total(row).share); });
  for (Row& row : ranking_.models) {
    const Rank& largest = rank(row.entries.front());
    row.note = fmt::format("total of {}; {} has {:.1f} %", counted(row.entries.size(), "part"),
                           printable(part(largest).name), 100 * largest.share);
  }
}

Rank Shares::total(const Row& row) const {
  Rank sum = rank(row.entries.front());
  for (const std::size_t entry : std::span(row.entries).subspan(1)) {
    const Rank& each = rank(entry);
    sum.share += each.share;
    if (std::abs(each.effect) > std::abs(sum.effect)) sum = {sum.part, sum.share, each.effect, each.hertz};
  }
  return sum;
}

}  // namespace symsens::cli
