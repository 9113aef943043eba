// Chooses how a kernel is derived. It makes several attempts, and keeps the fastest one that is accurate at
// the sample points.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ir/tape/tape.hpp"
#include "passes/eliminate/pivoting.hpp"
#include "passes/problem.hpp"

namespace symsens::driver {

/// A kernel in each of its representations.
struct Derivation {
  Method method = Method::extract;
  ir::Program program;
  /// The program in real arithmetic.
  ir::Program real;
  ir::Tape tape;
  /// How the method was chosen, one sentence each.
  std::vector<std::string> reasons;
  std::vector<std::string> warnings;
};

enum class Algorithm : std::uint8_t {
  elimination,
  value_only_elimination,
  hoang_extraction,
  bode_extraction,
  horner_extraction
};

constexpr bool is_elimination(Algorithm algorithm) { return algorithm <= Algorithm::value_only_elimination; }

/// As messages name it.
std::string_view name_of(Algorithm algorithm);

/// One way to derive a kernel.
struct Attempt {
  Algorithm algorithm{};
  /// For elimination.
  passes::Strategy strategy;
  /// Extraction gives up early if it needs more sums and products than this.
  std::optional<std::size_t> max_steps;
};

/// Carries out an attempt. It returns nothing if the circuit is too wide for that attempt.
using MakeAttempt = std::function<std::optional<Derivation>(const Attempt&)>;

/// Whether flagged points can be recomputed in higher precision. The library can do that; generated C cannot.
enum class Target : std::uint8_t { library, c_source };

/// Throws Error if extraction is demanded and the circuit is too wide for it.
Derivation choose_derivation(const passes::Problem& problem, Method method, Target target,
                             const MakeAttempt& make);

[[noreturn]] void refuse_as_too_wide(const ir::Network& network);

}  // namespace symsens::driver
