// Ranks parts by their shares of the variance. Shares add up, so an included model has the total of its
// parts.
#pragma once

#include "cli/ranking/ranking.hpp"

namespace symsens::cli {

class Shares {
 public:
  /// `ranks` comes from `analysis.ranking()`. The analysis and the groups must outlive this object.
  Shares(const ToleranceAnalysis& analysis, std::vector<Rank> ranks, const ModelGroups& groups);

  /// The models are sorted by their total shares.
  const Ranking& ranking() const { return ranking_; }
  const Rank& rank(std::size_t entry) const { return ranks_[entry]; }
  const Part& part(const Rank& rank) const { return analysis_->parts[rank.part]; }
  /// The row's part with the largest share, the sum of its shares, and the largest effect of any of its
  /// parts.
  Rank total(const Row& row) const;

 private:
  const ToleranceAnalysis* analysis_;
  std::vector<Rank> ranks_;
  Ranking ranking_;
};

}  // namespace symsens::cli
