// Runs a tape at one point in MPFR, with any precision and practically no limit on exponents.
#pragma once

#include <span>
#include <vector>

#include "ir/tape/bytecode.hpp"

namespace symsens::runtime {

struct Precision {
  /// A multiple of 64.
  long bits = 0;
  /// If not 0, every input moves by about 2^-perturbation of itself, or from zero to about 2^-perturbation.
  long perturbation = 0;
  /// Whether the last `noise_bits` bits of every inexact result are replaced by pseudo-random bits.
  bool is_noisy = false;
};

inline constexpr int noise_bits = 20;

/// The outcomes of a tape's comparisons, selections and floors, in order. A run fills an empty list and
/// follows a full one. So neither noise nor a perturbation can move a point across a step in an expression.
using Decisions = std::vector<double>;

class PreciseTape {
 public:
  /// The tape must have no uniforms.
  explicit PreciseTape(const ir::Tape& tape);

  const ir::Bytecode& code() const { return code_; }
  bool has_decisions() const;

  /// `inputs` are the parameters and then the frequency.
  std::vector<long double> run(std::span<const double> inputs, Precision precision,
                               Decisions& decisions) const;

 private:
  ir::Bytecode code_;
  std::size_t result_count_;
};

}  // namespace symsens::runtime
