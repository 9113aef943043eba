// The cards of a netlist and of all its included files, as one stream. Nested includes use an explicit stack.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "frontend/parse/fallback_models.hpp"
#include "frontend/source/options.hpp"
#include "frontend/source/report.hpp"
#include "frontend/source/search.hpp"

namespace symsens::frontend {

class CardStream {
 public:
  CardStream(const File& netlist, const ReadOptions& options, Dialect dialect, Sources& sources,
             Report& report);

  /// Nothing after the last card. `block` is the subcircuit that is open, or 0.
  std::optional<Text> next(std::size_t block);
  /// The cards still to come from the current file, which the caller may shorten.
  std::span<const Text>& rest() { return open_.back().rest; }
  bool is_in_netlist() const { return open_.size() == 1; }
  /// Whether the current file was named by .lib without a section, and so gives only definitions.
  bool is_in_library() const { return open_.back().is_library; }

  /// Follows an .include card.
  void include(Text card, std::size_t block);
  /// Follows a .lib card, once for each `block`. If the card starts a section instead, skips that section.
  void library(Text card, std::size_t block);
  /// The names of the files that were not found.
  const std::vector<Text>& missing() const { return missing_; }

 private:
  struct OpenFile {
    std::filesystem::path path;
    std::string section;
    std::span<const Text> rest;
    bool has_sections = false;
    bool is_library = false;
  };

  /// Returns false if the card is kept for the end of the stream.
  bool notice(Text card);
  std::optional<Snapshot::Include> find(Text name);
  std::optional<std::filesystem::path> search(Text name, const std::filesystem::path& from);
  void report_missing(Text name);
  void open(const std::filesystem::path& path, Text name, Text section);

  Sources* sources_;
  Report* report_;
  /// Whether the netlist comes from LTspice, and may therefore name the files of LTspice's library.
  bool is_ltspice_;
  SearchPath search_path_;
  FallbackModels fallback_models_;
  /// The cards of the fallback models, once all other cards have been read.
  std::vector<Text> last_cards_;
  std::vector<OpenFile> open_;
  std::set<std::tuple<std::string, std::string, std::size_t>> libraries_;
  std::vector<Text> missing_;
  std::size_t searches_ = 0;
};

}  // namespace symsens::frontend
