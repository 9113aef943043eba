// Decides whether results in double-double arithmetic are accurate enough, for all lanes at once.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "ir/results.hpp"
#include "runtime/fallback/ball_tape.hpp"

namespace symsens::runtime {

enum class Verdict : std::uint8_t {
  accurate,
  may_have_zeros,  ///< Each result that is not accurate may be zero.
  inaccurate,
};

using Verdicts = std::array<Verdict, BallTape::lanes>;

class Acceptance {
 public:
  /// `rows` says which input each variable of the list is.
  Acceptance(const ir::ResultList& list, std::vector<std::size_t> rows, support::VectorUnit unit);

  /// Also sets each part to zero that may be zero, because it is only noise.
  Verdicts judge(std::span<const BallTape::Row> inputs, std::span<BallTape::Result> results) const;

 private:
  std::vector<ir::Result> entries_;
  std::vector<std::size_t> rows_;
  support::VectorUnit unit_;
};

}  // namespace symsens::runtime
