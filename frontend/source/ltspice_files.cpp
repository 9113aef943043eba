#include "frontend/source/ltspice_files.hpp"

#include <algorithm>
#include <cstdlib>

#include "frontend/source/cards.hpp"
#include "frontend/source/search.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend {
namespace {

namespace fs = std::filesystem;

/// Since version 24, Documents/LTspice holds the user's own files.
constexpr auto folders_of_a_user = std::to_array<std::string_view>(
    {"Documents/LTspice", "AppData/Local/LTspice/lib", "Library/Application Support/LTspice/lib",
     "Documents/LTspiceXVII/lib", "OneDrive/Documents/LTspiceXVII/lib", "My Documents/LTspiceXVII/lib"});
constexpr auto folders_of_a_drive = std::to_array<std::string_view>({"Program Files/LTC/LTspiceXVII/lib",
                                                                     "Program Files (x86)/LTC/LTspiceIV/lib",
                                                                     "Program Files/LTC/LTspiceIV/lib"});

constexpr auto built_in_libraries = std::to_array<std::string_view>(
    {"opamp.sub", "universalopamps2.sub", "universalopamp2.sub", "universalopamp1.lib", "universalopamp2.lib",
     "universalopamp3a.lib", "universalopamp3b.lib"});

fs::path environment_path(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? fs::path() : fs::path(value);
}

/// The places that are drive C: for a Windows program.
std::vector<fs::path> windows_drives(const fs::path& home) {
  std::vector<fs::path> drives;
  if (const fs::path prefix = environment_path("WINEPREFIX"); !prefix.empty())
    drives.push_back(prefix / "drive_c");
  if (!home.empty()) {
    drives.push_back(home / ".wine/drive_c");
    drives.push_back(home / "Library/Application Support/LTspice/Bottles/ltspice/drive_c");
  }
  drives.emplace_back("/mnt/c");
  return drives;
}

std::string file_name_of(Text path) { return support::fold_case(path.substr(path.find_last_of("/\\") + 1)); }

}  // namespace

std::vector<fs::path> installed_ltspice_folders() {
  const fs::path home = environment_path("HOME");
  const std::vector<fs::path> drives = windows_drives(home);
  std::vector<fs::path> users;
  for (const fs::path& drive : drives) {
    for (const char* name : {"users", "Users"})
      std::ranges::copy(subfolders_of(drive / name), std::back_inserter(users));
  }
  if (!home.empty()) users.push_back(home);

  std::vector<fs::path> folders;
  const auto add = [&](const std::vector<fs::path>& parents, std::string_view name) {
    std::error_code absent;
    for (const fs::path& parent : parents) {
      if (fs::is_directory(parent / name, absent)) folders.push_back(parent / name);
    }
  };
  for (const std::string_view name : folders_of_a_user) add(users, name);
  for (const std::string_view name : folders_of_a_drive) add(drives, name);
  return folders;
}

bool is_standard_library(Text path) {
  return std::ranges::count(standard_models, file_name_of(path), &StandardModels::library) > 0;
}

bool is_default_model(Text card) {
  const Text rest = after_first_word(card);
  const Text name = first_word(rest);
  return !name.empty() && after_first_word(rest) == name &&
         std::ranges::any_of(standard_models, [&](const StandardModels& models) {
           return std::ranges::count(models.defaults, name) > 0;
         });
}

bool is_built_in_library(Text path) { return std::ranges::count(built_in_libraries, file_name_of(path)) > 0; }

}  // namespace symsens::frontend
