#include "support/diagnostic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace symsens::support {
namespace {

constexpr std::size_t bytes_shown_around_span = 80;

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

std::size_t count_characters(std::string_view text) { return std::ranges::count_if(text, starts_character); }

/// Replaces control characters, so that a netlist cannot send commands to the terminal.
std::string printable(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(result, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return result;
}

std::size_t line_start(const Span& span) {
  return std::string_view(span.file->text).substr(0, span.offset).rfind('\n') + 1;
}

std::string position(const Span& span) {
  if (!span.file) return "symsens";
  const std::size_t start = line_start(span);
  const std::string_view before = std::string_view(span.file->text).substr(start, span.offset - start);
  return fmt::format("{}:{}:{}", span.file->path, span.line(), count_characters(before) + 1);
}

std::string excerpt(const Span& span) {
  const std::string_view text = span.file->text;
  const std::size_t at = std::min<std::size_t>(span.offset, text.size());
  std::size_t begin = std::max(line_start(span), at - std::min(at, bytes_shown_around_span));
  std::size_t end = std::min({text.find('\n', at), text.size(), at + bytes_shown_around_span});
  while (begin < at && !starts_character(text[begin])) ++begin;
  while (end < text.size() && !starts_character(text[end])) ++end;
  const std::size_t indent = count_characters(text.substr(begin, at - begin));
  const std::size_t marked = count_characters(text.substr(at, std::min<std::size_t>(span.length, end - at)));
  return fmt::format("  {}\n  {:{}}{:~<{}}\n", printable(text.substr(begin, end - begin)), "", indent, '^',
                     marked);
}

std::string_view label(Severity severity) {
  switch (severity) {
    case Severity::error: return "error";
    case Severity::warning: return "warning";
    case Severity::note: break;
  }
  return "note";
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({replaced, row[j] + 1, diagonal + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view Span::text() const {
  return file ? std::string_view(file->text).substr(offset, length) : std::string_view();
}

std::size_t Span::line() const {
  return file ? 1 + std::ranges::count(std::string_view(file->text).substr(0, offset), '\n') : 0;
}

std::string render(const Diagnostic& diagnostic) {
  std::string text = fmt::format("{}: {}: {}\n", position(diagnostic.where), label(diagnostic.severity),
                                 printable(diagnostic.message));
  if (diagnostic.where.file && diagnostic.where.length > 0) text += excerpt(diagnostic.where);
  if (!diagnostic.remedy.empty()) text += fmt::format("  help: {}\n", printable(diagnostic.remedy));
  return text;
}

void fail(std::span<const Diagnostic> diagnostics) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) text += render(diagnostic);
  if (!text.empty()) text.pop_back();
  throw Error(text);
}

void fail(Span where, std::string message, std::string remedy) {
  const Diagnostic diagnostic{Severity::error, std::move(where), std::move(message), std::move(remedy)};
  fail(std::span(&diagnostic, 1));
}

std::string list_in_words(std::span<const std::string> names) {
  constexpr std::size_t most = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i) {
    if (i > 0) text += i + 1 == names.size() ? " and " : ", ";
    text += names[i];
  }
  if (names.size() > most) text += fmt::format(" and {} more", names.size() - most);
  return text;
}

std::string fold_case(std::string_view name) {
  std::string folded(name);
  for (char& c : folded) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return folded;
}

std::string suggest(std::string_view name, std::span<const std::string> candidates) {
  constexpr std::size_t longest_compared = 100;
  if (name.size() > longest_compared) return {};
  const std::string wanted = fold_case(name);
  std::size_t nearest = 2 + name.size() / 4;
  std::string best;
  for (const std::string& candidate : candidates) {
    // LTspice calls the resistor "Load" of a schematic "R§Load".
    if (fold_case(candidate).ends_with("§" + wanted)) return fmt::format("did you mean '{}'?", candidate);
    if (candidate.size() >= name.size() + nearest) continue;
    const std::size_t distance = edit_distance(wanted, fold_case(candidate));
    if (distance < nearest && distance < std::max(name.size(), candidate.size())) {
      nearest = distance;
      best = candidate;
    }
  }
  return best.empty() ? best : fmt::format("did you mean '{}'?", best);
}

}  // namespace symsens::support
