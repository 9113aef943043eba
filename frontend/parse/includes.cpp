#include "frontend/parse/includes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/parse/cards/words.hpp"
#include "frontend/source/cards.hpp"
#include "frontend/source/limits.hpp"
#include "frontend/source/ltspice_files.hpp"

namespace symsens::frontend {
namespace {

namespace fs = std::filesystem;

bool ends_section(Text card) { return is_keyword(first_word(card), ".endl"); }

bool is_section_name(Text text) { return !text.empty() && text.find_first_of("./\\\"' \t\n") == Text::npos; }

struct Target {
  Text file;
  Text section;
};

/// An unquoted name may hold blanks, so the last word is a section only if it cannot be the end of a path.
Target target_of(Text card, bool may_have_section) {
  const Text text = after_first_word(card);
  if (text.empty()) throw Fault(card, "expected the name of a file");
  if (text.front() == '"' || text.front() == '\'') {
    const std::size_t close = text.find(text.front(), 1);
    if (close == Text::npos) throw Fault(text.substr(0, 1), "this quote is never closed");
    const Text rest = trim(text.substr(close + 1));
    if (!rest.empty() && !may_have_section) throw Fault(rest, fmt::format("unexpected '{}'", rest));
    return {text.substr(1, close - 1), rest};
  }
  const std::size_t gap = text.find_last_of(" \t\n");
  if (!may_have_section || gap == Text::npos || !is_section_name(text.substr(gap + 1))) return {text, {}};
  return {trim(text.substr(0, gap)), text.substr(gap + 1)};
}

std::span<const Text> section_of(const File& file, Text section) {
  std::vector<std::string> known;
  for (auto card = file.cards.begin(); card != file.cards.end(); ++card) {
    const Text name = after_first_word(*card);
    if (!is_keyword(first_word(*card), ".lib") || !is_section_name(name)) continue;
    if (is_keyword(name, support::fold_case(section)))
      return {card + 1, std::find_if(card, file.cards.end(), ends_section)};
    known.emplace_back(name);
  }
  throw Fault(section, fmt::format("'{}' has no section '{}'", file.written->path, section),
              known.empty() ? "leave out the section to read the whole file"
                            : "the file's sections are " + support::list_in_words(known));
}

}  // namespace

CardStream::CardStream(const File& netlist, const ReadOptions& options, Dialect dialect, Sources& sources,
                       Report& report)
    : sources_(&sources),
      report_(&report),
      is_ltspice_(dialect == Dialect::ltspice),
      search_path_(
          netlist.written->path, options,
          is_ltspice_ ? std::vector<std::string_view>{"sub", "cmp"} : std::vector<std::string_view>{}) {
  open_.push_back(
      {netlist.written->path, {}, netlist.cards, std::ranges::any_of(netlist.cards, ends_section)});
}

std::optional<Text> CardStream::next(std::size_t block) {
  for (;;) {
    while (!is_in_netlist() && rest().empty()) open_.pop_back();
    if (rest().empty() && last_cards_.empty()) rest() = last_cards_ = fallback_models_.undefined();
    if (rest().empty()) return std::nullopt;
    const Text card = rest().front();
    rest() = rest().subspan(1);
    if (!last_cards_.empty() || block != 0 || notice(card)) return card;
  }
}

bool CardStream::notice(Text card) {
  if (!is_ltspice_ || !is_keyword(first_word(card), ".model")) return true;
  const bool is_fallback = is_in_netlist() && is_default_model(card);
  if (is_fallback) {
    fallback_models_.offer(card);
  } else {
    fallback_models_.define(card);
  }
  return !is_fallback;
}

void CardStream::include(Text card, std::size_t block) {
  const Text name = target_of(card, false).file;
  const auto file = find(name);
  if (!file) return;
  // LTspice adds a .lib card for a symbol's file, even if the user has included that file already.
  if (is_ltspice_ && block == 0) libraries_.emplace(file->identity, "", 0);
  open(file->path, name, {});
}

void CardStream::library(Text card, std::size_t block) {
  if (open_.back().has_sections && is_section_name(after_first_word(card))) {
    const auto end = std::ranges::find_if(rest(), ends_section);
    const bool is_closed = end != rest().end();
    rest() = {is_closed ? end + 1 : end, rest().end()};
    if (!is_closed) throw Fault(card, "this section has no end", "end the section with .endl");
    return;
  }
  const auto [name, section] = target_of(card, true);
  const auto file = find(name);
  if (!file || !libraries_.emplace(file->identity, support::fold_case(section), block).second) return;
  if (is_ltspice_ && block == 0 && section.empty() && is_standard_library(name)) {
    for (const Text model : sources_->load(file->path, Sources::Role::include, name).cards) {
      if (is_keyword(first_word(model), ".model")) fallback_models_.offer(model);
    }
    return;
  }
  open(file->path, name, section);
  if (section.empty()) open_.back().is_library = true;
}

std::optional<Snapshot::Include> CardStream::find(Text name) {
  if (++searches_ > limits::files) {
    support::fail(report_->locate(name),
                  fmt::format("the netlist is too large: the limit is {} files", limits::files));
  }
  // In the netlist of a schematic, the name may come from a symbol or from another sheet.
  const fs::path from = report_->locate(name).file->path;
  std::optional<Snapshot::Include> file = sources_->find(from, name, [&] { return search(name, from); });
  if (!file) report_missing(name);
  return file;
}

void CardStream::report_missing(Text name) {
  if (is_ltspice_ && is_built_in_library(name)) return;
  missing_.push_back(name);
  // LTspice names these libraries whether or not the circuit uses one of their models.
  if (is_ltspice_ && is_standard_library(name)) return;
  report_->warn(
      report_->locate(name), fmt::format("cannot find '{}', so the circuit is read without this file", name),
      search_path_.remedy(
          "put the file in the folder of the netlist, or add the file's folder to the search path"));
}

std::optional<fs::path> CardStream::search(Text name, const fs::path& from) {
  const std::optional<Found> found = search_path_.find(name, from, name);
  if (!found) return std::nullopt;
  if (found->is_moved) {
    report_->note(report_->locate(name),
                  fmt::format("this file does not exist, so '{}' is read instead", found->path.string()));
  }
  return found->path;
}

void CardStream::open(const fs::path& path, Text name, Text section) {
  std::string folded = support::fold_case(section);
  for (const OpenFile& outer : open_) {
    std::error_code ignored;
    if (outer.section == folded && !sources_->is_replay() && fs::equivalent(path, outer.path, ignored)) {
      throw Fault(name, fmt::format("'{}' includes itself", name), "remove this card to break the cycle");
    }
  }
  if (open_.size() > limits::nesting) {
    throw Fault(name, fmt::format("includes are nested more than {} deep", limits::nesting));
  }
  const File& file = sources_->load(path, Sources::Role::include, name);
  const std::span<const Text> cards = section.empty() ? file.cards : section_of(file, section);
  open_.push_back({path, std::move(folded), cards, std::ranges::any_of(cards, ends_section),
                   section.empty() && is_in_library()});
}

}  // namespace symsens::frontend
