#include "support/fold_repeats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

namespace symsens::support {
namespace {

constexpr std::size_t max_unfolded = 3;
constexpr std::size_t max_listed_lines = 5;
constexpr std::size_t max_diagnostics = 100;

/// The message without quoted text, and without the words that have a digit or an inner dot.
std::string pattern_of(std::string_view message) {
  std::string pattern;
  bool is_quoted = false;
  while (!message.empty()) {
    const std::string_view word = message.substr(0, message.find(' '));
    message.remove_prefix(std::min(word.size() + 1, message.size()));
    const bool was_quoted = is_quoted || word.starts_with('\'');
    is_quoted = was_quoted && word.find('\'', is_quoted ? 0 : 1) == std::string_view::npos;
    if (!was_quoted && word.find_first_of("0123456789") == std::string_view::npos &&
        word.find('.', 1) == std::string_view::npos)
      pattern.append(word).push_back(' ');
  }
  return pattern;
}

std::string count_and_lines(std::span<const Diagnostic* const> others) {
  std::set<std::size_t> lines;
  for (const Diagnostic* other : others.first(std::min(others.size(), max_listed_lines)))
    lines.insert(other->where.line());
  std::string list;
  for (const std::size_t line : lines) list += fmt::format("{}{}", list.empty() ? "" : ", ", line);
  const bool has_lines = others.front()->where.length > 0;
  return fmt::format(" (and {} more like this{})", others.size(),
                     has_lines ? fmt::format(", in line{} {}{}", lines.size() > 1 ? "s" : "", list,
                                             others.size() > max_listed_lines ? ", ..." : "")
                               : "");
}

}  // namespace

std::vector<Diagnostic> fold_repeats(std::span<const Diagnostic> diagnostics) {
  using Group = std::vector<const Diagnostic*>;
  std::map<std::tuple<Severity, std::string_view, std::string>, Group> groups;
  std::vector<const Group*> group_of;
  for (const Diagnostic& each : diagnostics) {
    Group& group = groups[{each.severity, each.where.file ? std::string_view(each.where.file->path) : "",
                           pattern_of(each.message)}];
    const auto is_same = [&](const Diagnostic* other) {
      return other->where.offset == each.where.offset && other->message == each.message;
    };
    const bool is_new = group.empty() || !(is_same(group.front()) || is_same(group.back()));
    if (is_new) group.push_back(&each);
    group_of.push_back(is_new ? &group : nullptr);
  }
  std::vector<Diagnostic> folded;
  for (std::size_t i = 0; i < diagnostics.size(); ++i) {
    const Group* group = group_of[i];
    if (group == nullptr || (group->size() > max_unfolded && group->front() != &diagnostics[i])) continue;
    if (folded.size() == max_diagnostics) {
      folded.push_back({Severity::note, {}, "further warnings are not shown", {}});
      break;
    }
    folded.push_back(diagnostics[i]);
    if (group->size() > max_unfolded) folded.back().message += count_and_lines(std::span(*group).subspan(1));
  }
  return folded;
}

}  // namespace symsens::support
