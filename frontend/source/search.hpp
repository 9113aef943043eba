// Finds the file that a card or a schematic names, even if the path was written for another machine.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "frontend/source/fault.hpp"
#include "frontend/source/options.hpp"

namespace symsens::frontend {

struct Found {
  std::filesystem::path path;
  /// Whether leading folders of the name had to be dropped.
  bool is_moved = false;
};

/// The folders to search, in order: that of the file with the name in it, that of the main netlist, the
/// include paths, and LTspice's library. No file outside the include root is ever found.
class SearchPath {
 public:
  /// `ltspice_subfolders` are the parts of LTspice's library to search, such as "sym". They are searched in
  /// each installation, and in each include path. If there are none, no installation is searched.
  SearchPath(const std::filesystem::path& netlist, const ReadOptions& options,
             std::vector<std::string_view> ltspice_subfolders);

  /// Tries the whole path in each folder, and then the path with more and more leading folders removed. A
  /// backslash separates folders. Letter case matters only between file names that differ in nothing else.
  /// A Fault points at `cause`.
  std::optional<Found> find(std::string_view name, const std::filesystem::path& from, Text cause);
  /// Searches one level below the include paths and LTspice's folders, as LTspice does for a symbol.
  std::optional<Found> find_in_subfolders(std::string_view name, Text cause);

  /// The remedy for a missing file: `usual`, unless there is an include root.
  std::string remedy(std::string_view usual) const;

 private:
  const std::vector<std::filesystem::path>& ltspice_folders();

  const ReadOptions* options_;
  std::filesystem::path main_folder_;
  std::filesystem::path root_;
  std::vector<std::string_view> ltspice_subfolders_;
  /// Listed at the first use, so that a replay does not access the disk.
  std::optional<std::vector<std::filesystem::path>> ltspice_folders_;
};

/// Sorted. Empty if the folder cannot be read.
std::vector<std::filesystem::path> subfolders_of(const std::filesystem::path& folder);

}  // namespace symsens::frontend
