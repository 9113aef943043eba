// The rows of a ranking: first the user's own parameters, then one row for each included model.
#pragma once

#include "cli/ranking/model_groups.hpp"

namespace symsens::cli {

inline constexpr std::string_view expand_hint =
    "Each included model has one line. --expand NAME or --expand all lists its parameters";

/// What is ranked: a parameter, or a pair of parameters.
struct Entry {
  std::string_view parameter;
  std::string_view second{};

  std::string name() const;
};

struct Row {
  std::string label;
  /// Null for an entry that is shown on its own.
  const IncludedModel* model = nullptr;
  /// Positions in the ranked entries, in ascending order. The first is the largest entry.
  std::vector<std::size_t> entries;
  /// Follows the row's columns. For a model, it says which entry the figures belong to.
  std::string note;
};

/// How one table prints its rows.
struct RowFormat {
  /// The row without its indent, note and line break.
  std::function<std::string(const Row&)> columns;
  /// Receives the largest omitted row, and returns the text after "and 5 more".
  std::function<std::string(const Row&)> bound = [](const Row&) { return std::string(); };
  std::string indent = "  ";
  /// Prints nothing but the rows, for a table that has many short rankings.
  bool is_brief = false;
};

/// What the flags --top and --expand ask for.
struct Listing {
  ModelGroups groups;
  std::size_t top = default_top;
};

struct Ranking {
  /// `ranked` has the largest entry first. A pair belongs to the models of both its parameters. The groups
  /// must outlive the ranking.
  Ranking(const ModelGroups& groups, std::span<const Entry> ranked);

  /// The width of the heading and of the labels that as_text() prints.
  std::size_t label_width(std::size_t top, std::string_view heading) const;
  /// At most `top` rows of each kind.
  std::string as_text(std::size_t top, const RowFormat& format) const;

  std::vector<Row> own;
  std::vector<Row> models;
};

std::span<const Row> first_rows(std::span<const Row> rows, std::size_t count);

/// Such as "1 part" or "5 parts".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace symsens::cli
