#include "passes/eliminate/pivoting.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "support/tuning.hpp"

namespace symsens::passes {
namespace {

namespace tuned = tuning::elimination;

}  // namespace

PivotChooser::PivotChooser(const NodalMatrix& matrix, const ir::System& system, const Strategy& strategy)
    : matrix_(matrix),
      strategy_(strategy),
      random_(strategy.seed),
      rows_(system.size(ir::row_side)),
      is_in_pivot_row_(system.size(ir::column_side)) {
  for (const ir::Side side : ir::both_sides) is_reached_[side].resize(system.size(side));
  for (const ir::Source& source : system.sources) {
    for (const ir::End end : source.rows.ends) is_reached_[ir::row_side][end.index] = true;
  }
  for (const ir::Edge& probe : system.probes) {
    for (const ir::End end : probe.ends) is_reached_[ir::column_side][end.index] = true;
  }
}

double PivotChooser::cost_in_right_sides(Position at) const {
  double cost = 0;
  const auto update = [&](ir::Side side, std::uint32_t index) {
    cost += tuned::cost_per_update + (is_reached_[side][index] ? 0 : 1);
  };
  if (is_reached_[ir::row_side][at.row]) {
    for (const std::uint32_t row : matrix_.entries().column(at.column)) update(ir::row_side, row);
  }
  if (is_reached_[ir::column_side][at.column]) {
    for (const auto& entry : matrix_.entries().row(at.row)) update(ir::column_side, entry.first);
  }
  return cost;
}

double PivotChooser::quality(Position at) {
  std::optional<PivotMeasure>& row = rows_[at.row].measure;
  if (!row) {
    row.emplace();
    for (const auto& [column, entry] : matrix_.entries().row(at.row))
      row->add_to_row(entry.value, matrix_.column_scale(column));
  }
  return row->share_of(matrix_.entries().at(at).value, matrix_.column_scale(at.column));
}

std::size_t PivotChooser::fill_of(Position at) {
  const ActiveMatrix<Tracked>& entries = matrix_.entries();
  if (entries.markowitz_count(at) == 0) return 0;
  const std::set<std::uint32_t>& column = entries.column(at.column);
  RowFacts& known = rows_[at.row];
  const auto is_unchanged = [&](std::uint32_t row) { return rows_[row].changed_by <= known.counted_after; };
  if (known.fill_column == at.column && known.column_length == column.size() &&
      std::ranges::all_of(column, is_unchanged))
    return known.fill;

  const auto& pivot_row = entries.row(at.row);
  std::size_t fill = column.size() * pivot_row.size();
  for (const auto& entry : pivot_row) is_in_pivot_row_[entry.first] = 1;
  for (const std::uint32_t row : column) {
    // Walking a row is faster than searching it, unless it is far longer.
    constexpr std::size_t steps_per_search = 8;
    if (entries.row(row).size() <= steps_per_search * pivot_row.size()) {
      for (const auto& entry : entries.row(row)) fill -= is_in_pivot_row_[entry.first];
    } else {
      for (const auto& entry : pivot_row) fill -= entries.row(row).count(entry.first);
    }
  }
  for (const auto& entry : pivot_row) is_in_pivot_row_[entry.first] = 0;
  known.fill_column = at.column;
  known.column_length = column.size();
  known.counted_after = pivots_;
  return known.fill = fill;
}

double PivotChooser::cost(Position at) {
  // A tie goes to the shortest chain of dependencies. A ladder is then eliminated from both ends at once.
  constexpr double per_wait = 1e-9;
  const auto updates = static_cast<double>(matrix_.entries().markowitz_count(at));
  double cost = static_cast<double>(fill_of(at)) + tuned::cost_per_update * updates;
  if (strategy_.defers_ports && updates > 0) cost += cost_in_right_sides(at);
  if (strategy_.seed != 0) cost *= 1 + tuned::cost_noise * random_.unit();
  return cost + per_wait * static_cast<double>(rows_[at.row].depth);
}

void PivotChooser::note_dependencies(Position at) {
  const std::size_t depth = rows_[at.row].depth + 1;
  ++pivots_;
  for (const std::uint32_t row : matrix_.entries().column(at.column)) {
    rows_[row].depth = std::max(rows_[row].depth, depth);
    rows_[row].changed_by = pivots_;
    rows_[row].measure.reset();
    if (is_reached_[ir::row_side][at.row]) is_reached_[ir::row_side][row] = true;
  }
  if (!is_reached_[ir::column_side][at.column]) return;
  for (const auto& entry : matrix_.entries().row(at.row)) is_reached_[ir::column_side][entry.first] = true;
}

Position PivotChooser::choose() {
  const ActiveMatrix<Tracked>& entries = matrix_.entries();
  enum Rank : std::uint8_t { good, poor, none };
  std::pair best_score(none, 0.0);
  Position best;
  const auto consider = [&](Position at) {
    // A pivot that is alone in its row or column changes no other entry, so its size does not matter.
    const bool is_forced = entries.markowitz_count(at) == 0;
    const Position diagonal_column{at.row, matrix_.diagonal_column(at.row)};
    const bool has_home =
        diagonal_column.column != at.column && entries.row(at.row).contains(diagonal_column.column);
    // A pivot off the diagonal would destroy the symmetry and the row sums of the passive parts.
    if (!is_forced && has_home && best_score.first != none && quality(diagonal_column) >= strategy_.threshold)
      return;
    const double share = is_forced ? 1 : quality(at);
    const bool is_good = share >= strategy_.threshold &&
                         (is_forced || !has_home || quality(diagonal_column) < strategy_.threshold);
    const auto score = is_good ? std::pair(good, cost(at)) : std::pair(poor, -share);
    if (score < best_score) std::tie(best_score, best) = std::pair(score, at);
  };
  auto row = entries.ranking(ir::row_side).begin();
  auto column = entries.ranking(ir::column_side).begin();
  for (std::size_t seen = 0;
       seen < (best_score.first == good ? tuned::lines_searched : tuned::max_lines_searched); ++seen) {
    if (row == entries.ranking(ir::row_side).end() || column == entries.ranking(ir::column_side).end()) break;
    for (const auto& entry : entries.row(row->second)) consider({row->second, entry.first});
    for (const std::uint32_t other : entries.column(column->second)) consider({other, column->second});
    ++row;
    ++column;
  }
  note_dependencies(best);
  return best;
}

}  // namespace symsens::passes
