#include "frontend/source/search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "frontend/source/ltspice_files.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_name = 4096;
constexpr std::size_t max_kept_parts = 8;

bool is_below(const fs::path& path, const fs::path& root) {
  const fs::path relative = path.lexically_relative(root);
  return !relative.empty() && *relative.begin() != "..";
}

std::optional<fs::path> entry_in_any_case(const fs::path& folder, const fs::path& part, Text name) {
  std::error_code error;
  if (fs::exists(folder / part, error)) return folder / part;
  const std::string wanted = support::fold_case(part.string());
  std::optional<fs::path> match;
  for (fs::directory_iterator at(folder.empty() ? "." : folder, error), end; at != end; at.increment(error)) {
    if (support::fold_case(at->path().filename().string()) != wanted) continue;
    if (match) {
      throw Fault(name, fmt::format("several file names differ from '{}' only in letter case", part.string()),
                  "write the file name with exactly the letter case of the file that you want");
    }
    match = folder / at->path().filename();
  }
  return match;
}

/// Accepts only a regular file, because reading a pipe or a device could block.
std::optional<fs::path> file_at(fs::path wanted, const fs::path& root, Text name) {
  std::error_code error;
  if (!root.empty()) {
    wanted = fs::absolute(wanted, error).lexically_normal();
    // The root is canonical, but the netlist may have been named through a symbolic link.
    if (!is_below(fs::weakly_canonical(wanted, error), root)) return std::nullopt;
  }
  fs::path path;
  for (const fs::path& part : wanted) {
    const std::optional<fs::path> next = entry_in_any_case(path, part, name);
    if (!next) return std::nullopt;
    path = *next;
  }
  if (!root.empty() && !is_below(fs::canonical(path, error), root)) return std::nullopt;
  return fs::is_regular_file(path, error) ? std::optional(path) : std::nullopt;
}

/// "b/c" and "c" for "a/b/c".
std::vector<fs::path> ends_of(const fs::path& path) {
  const std::vector<fs::path> parts(path.begin(), path.end());
  std::vector<fs::path> ends;
  for (std::size_t i = parts.size(); i-- > 1 && ends.size() < max_kept_parts && parts[i] != "..";)
    ends.push_back(ends.empty() ? parts[i] : parts[i] / ends.back());
  std::ranges::reverse(ends);
  return ends;
}

std::optional<Found> find_file(std::string_view name, std::span<const fs::path> folders, const fs::path& root,
                               Text cause) {
  if (name.size() > longest_name) return std::nullopt;
  std::string written(name);
  std::ranges::replace(written, '\\', '/');
  for (const fs::path& folder : folders) {
    if (const auto path = file_at(folder / written, root, cause)) return Found{*path, false};
  }
  for (const fs::path& end : ends_of(written)) {
    for (const fs::path& folder : folders) {
      if (const auto path = file_at(folder / end, root, cause)) return Found{*path, true};
    }
  }
  return std::nullopt;
}

}  // namespace

SearchPath::SearchPath(const fs::path& netlist, const ReadOptions& options,
                       std::vector<std::string_view> ltspice_subfolders)
    : options_(&options),
      main_folder_(netlist.parent_path()),
      ltspice_subfolders_(std::move(ltspice_subfolders)) {
  if (!options.include_root.empty()) root_ = fs::weakly_canonical(fs::absolute(options.include_root));
}

std::optional<Found> SearchPath::find(std::string_view name, const fs::path& from, Text cause) {
  std::vector<fs::path> folders{from.parent_path(), main_folder_};
  folders.insert(folders.end(), options_->include_paths.begin(), options_->include_paths.end());
  if (std::optional<Found> own = find_file(name, folders, root_, cause)) return own;
  return find_file(name, ltspice_folders(), root_, cause);
}

std::optional<Found> SearchPath::find_in_subfolders(std::string_view name, Text cause) {
  for (const std::vector<fs::path>* folders : {&options_->include_paths, &ltspice_folders()}) {
    for (const fs::path& folder : *folders) {
      if (std::optional<Found> found = find_file(name, subfolders_of(folder), root_, cause)) return found;
    }
  }
  return std::nullopt;
}

std::string SearchPath::remedy(std::string_view usual) const {
  if (root_.empty()) return std::string(usual);
  return fmt::format("only files inside the include root '{}' are read", options_->include_root.string());
}

const std::vector<fs::path>& SearchPath::ltspice_folders() {
  if (ltspice_folders_) return *ltspice_folders_;
  std::vector<fs::path>& folders = ltspice_folders_.emplace();
  if (ltspice_subfolders_.empty()) return folders;
  const auto add_subfolders = [&](const fs::path& library) {
    std::error_code absent;
    for (const std::string_view name : ltspice_subfolders_) {
      if (fs::is_directory(library / name, absent)) folders.push_back(library / name);
    }
  };
  std::ranges::for_each(options_->include_paths, add_subfolders);
  for (const fs::path& library : installed_ltspice_folders()) {
    folders.push_back(library);
    add_subfolders(library);
  }
  return folders;
}

std::vector<fs::path> subfolders_of(const fs::path& folder) {
  std::vector<fs::path> folders;
  std::error_code error;
  for (fs::directory_iterator at(folder, error), end; at != end; at.increment(error)) {
    if (at->is_directory(error)) folders.push_back(at->path());
  }
  std::ranges::sort(folders);
  return folders;
}

}  // namespace symsens::frontend
