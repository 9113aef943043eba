// Writes a dependency rule. Make, Ninja and CMake read the same syntax for ordinary paths, but no spelling of
// a character such as '=' suits all of them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

namespace symsens::cli {

/// CMake rewrites the rule for its generator, so the limits of both programs apply.
enum class DepfileReader : std::uint8_t { make, ninja, cmake_make, cmake_ninja };

struct DependencyRule {
  std::string text;
  /// About the first path that may be misread, with a remedy.
  std::optional<std::string> warning;
};

/// The paths in the rule are absolute. Without a reader, the rule is for Make, and has a warning if another
/// reader may misread it. Throws std::invalid_argument for a path that would stop the reader, or that it
/// would ignore.
DependencyRule dependency_rule(std::span<const std::filesystem::path> targets,
                               std::span<const std::filesystem::path> prerequisites,
                               std::optional<DepfileReader> reader);

}  // namespace symsens::cli
