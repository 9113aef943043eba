// Markowitz pivoting with a threshold: the next pivot is the entry with the least fill-in, among the entries
// that are large enough at every sample.
#pragma once

#include <optional>
#include <vector>

#include "passes/eliminate/nodal_matrix.hpp"
#include "support/random.hpp"

namespace symsens::passes {

/// The settings of one elimination. No strategy is best for every circuit, so several are tried.
struct Strategy {
  /// A pivot must be at least this share of the largest entry in its row.
  double threshold = 0.01;
  /// See NodalMatrix::choose_diagonal(). With 0, the row's sum is used wherever it is not much worse.
  double min_gain = 0;
  /// If not 0, near ties are broken at random.
  std::uint64_t seed = 0;
  /// Whether fill-in in the right-hand sides counts too. That keeps the sources and the probes for late
  /// pivots.
  bool defers_ports = false;
};

class PivotChooser {
 public:
  PivotChooser(const NodalMatrix& matrix, const ir::System& system, const Strategy& strategy);

  /// The matrix is not empty. Between two calls, only the elimination of the last pivot may change it.
  Position choose();

 private:
  /// What is known of a row, kept until a pivot changes it.
  struct RowFacts {
    /// The number of the last pivot that changed it, and the longest chain of pivots that has.
    std::size_t changed_by = 0;
    std::size_t depth = 0;
    std::optional<PivotMeasure> measure;
    /// The last fill-in that was counted for an entry of this row: its column, that column's length, and
    /// when.
    std::size_t fill = 0;
    std::uint32_t fill_column = 0;
    std::size_t column_length = 0;
    std::size_t counted_after = 0;
  };

  double quality(Position at);
  std::size_t fill_of(Position at);
  double cost_in_right_sides(Position at) const;
  double cost(Position at);
  void note_dependencies(Position at);

  const NodalMatrix& matrix_;
  Strategy strategy_;
  support::Random random_;
  std::size_t pivots_ = 0;
  std::vector<RowFacts> rows_;
  /// By column. All false between the calls of fill_of().
  std::vector<std::uint8_t> is_in_pivot_row_;
  /// By side: the rows that the sources have reached, and the columns that the probes have reached.
  std::array<std::vector<bool>, 2> is_reached_;
};

}  // namespace symsens::passes
