#include "cli/io/depfile.hpp"

#include <fmt/core.h>
#include <glob.h>

#include <algorithm>
#include <stdexcept>

#include "cli/io/spelling.hpp"

namespace symsens::cli {
namespace {

namespace fs = std::filesystem;
using enum DepfileReader;

constexpr std::string_view wildcards = "*?[";
constexpr std::string_view renaming = "rename the file or folder, or use a symbolic link with a plain name";

enum class Side : std::uint8_t { target, prerequisite };

/// Make treats a/./b and a/b as different files. ".." is kept, because it may follow a symbolic link.
fs::path without_dots(const fs::path& path) {
  fs::path plain;
  for (const fs::path& part : path) {
    if (part != ".") plain /= part;
  }
  return plain;
}

bool has_wildcard(const std::string& path) { return path.find_first_of(wildcards) != std::string::npos; }

/// Whether Make, which reads the path as a pattern, would find a different file.
bool matches_another_file(const std::string& path) {
  if (!has_wildcard(path)) return false;
  glob_t found{};
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread changes the environment or the locale.
  const bool has_matches = glob(path.c_str(), GLOB_NOSORT, nullptr, &found) == 0;
  const bool has_other = has_matches && (found.gl_pathc > 1 || path != *found.gl_pathv);
  globfree(&found);
  return has_other;
}

/// Such as "contains '='", if the path has one of the characters `inside`, or ends with one of `last`.
std::optional<std::string> find_character(const std::string& path, std::string_view inside,
                                          std::string_view last) {
  if (const std::size_t at = path.find_first_of(inside); at != std::string::npos)
    return fmt::format("contains '{}'", path[at]);
  if (last.find(path.back()) != std::string_view::npos) return fmt::format("ends with '{}'", path.back());
  return std::nullopt;
}

/// Why the path has no spelling for this reader.
std::optional<std::string> reason_to_refuse(const std::string& path, Side side, DepfileReader reader) {
  if (printable(path) != path || path.find('\\') != std::string::npos)
    return "contains a backslash, a tab, a line break or another control character";
  if (reader == ninja || reader == cmake_ninja) return std::nullopt;
  // Expanding a wildcard removes the escape of '%', which turns the rule into a pattern rule.
  if (side == Side::target && path.find('%') != std::string::npos && has_wildcard(path))
    return "contains '%' together with '*', '?' or '['";
  // Make reads a(b) as a member of an archive, and drops a blank at the end of a line.
  if (reader == make) return find_character(path, "", ") ");
  if (matches_another_file(path)) return "is a pattern that matches another file";
  return find_character(path, ":;|", ") ");
}

/// Ninja 1.11 ends a path at these characters. It then finds no such file, and runs the command every time.
std::optional<std::string> reason_to_warn(const std::string& path, DepfileReader reader) {
  if (reader == make || reader == cmake_make) return std::nullopt;
  // CMake removes the escapes of '#' and '$'.
  return find_character(path, std::string("\"&'*;<>?^`|") + (reader == cmake_ninja ? "#$" : ""), ":");
}

/// The escapes that all readers share.
std::string common_spelling(char c) {
  if (c == ' ' || c == '#') return {'\\', c};
  return c == '$' ? "$$" : std::string(1, c);
}

std::string common_spelling(const std::string& path) {
  std::string text;
  for (const char c : path) text += common_spelling(c);
  return text;
}

std::string make_spelling(const std::string& path, Side side, bool escapes_wildcards) {
  const std::string special =
      (side == Side::target ? ":;%" : ":;|") + std::string(escapes_wildcards ? wildcards : "");
  std::string text;
  for (const char c : path) {
    if (special.find(c) != std::string::npos) text += '\\';
    // Make looks for an assignment and a recipe before it expands functions.
    text += c == '=' || c == ';' ? fmt::format("$(strip {})", c) : common_spelling(c);
  }
  return text;
}

class RuleWriter {
 public:
  explicit RuleWriter(std::optional<DepfileReader> reader) : reader_(reader) {}

  std::string spell(const fs::path& file, Side side) {
    const std::string path = without_dots(absolute(file)).string();
    const DepfileReader reader = reader_.value_or(make);
    if (const auto reason = reason_to_refuse(path, side, reader)) {
      throw std::invalid_argument(fmt::format("--depfile cannot name '{}', because the path {}; {}",
                                              printable(path), *reason, renaming));
    }
    if (const auto reason = reason_to_warn(path, reader)) {
      warn(fmt::format("the path '{}' {}, so Ninja may misread the depfile and run symsens in every build",
                       path, *reason),
           renaming);
    }
    if (reader != make) return common_spelling(path);
    // Other readers do not know escaped wildcards, so the default has them only where Make needs them.
    std::string text = make_spelling(path, side, reader_ || matches_another_file(path));
    if (!reader_ && (text != common_spelling(path) || reason_to_warn(path, ninja))) {
      warn(fmt::format("the depfile names '{}' in a form for GNU Make, which Ninja and CMake may misread",
                       path),
           "name the program that reads it, with --depfile-for make, ninja, cmake-make or cmake-ninja");
    }
    return text;
  }

  const std::optional<std::string>& warning() const { return warning_; }

 private:
  void warn(const std::string& message, std::string_view remedy) {
    if (!warning_) warning_ = fmt::format("{}\n  help: {}", message, remedy);
  }

  std::optional<DepfileReader> reader_;
  std::optional<std::string> warning_;
};

}  // namespace

DependencyRule dependency_rule(std::span<const fs::path> targets, std::span<const fs::path> prerequisites,
                               std::optional<DepfileReader> reader) {
  RuleWriter writer(reader);
  std::string text;
  for (const fs::path& file : targets) text += (text.empty() ? "" : " ") + writer.spell(file, Side::target);
  text += ':';
  for (const fs::path& file : prerequisites) text += " \\\n  " + writer.spell(file, Side::prerequisite);
  return {text + '\n', writer.warning()};
}

}  // namespace symsens::cli
