#include "cli/ranking/ranking.hpp"

#include <fmt/core.h>

#include "cli/io/spelling.hpp"

namespace symsens::cli {

std::string Entry::name() const {
  return printable(second.empty() ? std::string(parameter) : fmt::format("{}, {}", parameter, second));
}

Ranking::Ranking(const ModelGroups& groups, std::span<const Entry> ranked) {
  std::map<const IncludedModel*, std::size_t> row_of;
  const auto add = [&](const IncludedModel* model, std::size_t entry) {
    const auto [found, is_new] = row_of.emplace(model, models.size());
    if (is_new) models.push_back({label_of(*model), model});
    models[found->second].entries.push_back(entry);
  };
  for (std::size_t i = 0; i < ranked.size(); ++i) {
    const IncludedModel* first = groups.model_of(ranked[i].parameter);
    const IncludedModel* second = groups.model_of(ranked[i].second);
    if (first != nullptr) add(first, i);
    if (second != nullptr && second != first) add(second, i);
    if (first == nullptr && second == nullptr) own.push_back({ranked[i].name(), nullptr, {i}});
  }
  for (Row& row : models) {
    const Entry& largest = ranked[row.entries.front()];
    row.note = fmt::format("largest of {}: {}",
                           counted(row.entries.size(), largest.second.empty() ? "parameter" : "pair"),
                           largest.name());
  }
}

std::size_t Ranking::label_width(std::size_t top, std::string_view heading) const {
  std::size_t width = heading.size();
  for (const std::span<const Row> rows : {first_rows(own, top), first_rows(models, top)}) {
    for (const Row& row : rows) width = std::max(width, row.label.size());
  }
  return width;
}

std::string Ranking::as_text(std::size_t top, const RowFormat& format) const {
  std::string text;
  const auto print = [&](std::span<const Row> rows) {
    for (const Row& row : first_rows(rows, top))
      text += format.indent + format.columns(row) + (row.note.empty() ? "" : "  ") + row.note + '\n';
    if (top >= rows.size() || format.is_brief) return;
    text += fmt::format("{}and {} more{}. --top all lists them.\n", format.indent, rows.size() - top,
                        format.bound(rows[top]));
  };
  print(own);
  if (!models.empty() && !format.is_brief) text += fmt::format("{}{}:\n", format.indent, expand_hint);
  print(models);
  return text;
}

std::span<const Row> first_rows(std::span<const Row> rows, std::size_t count) {
  return rows.first(std::min(count, rows.size()));
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace symsens::cli
