// MPFR as a number type for ir::interpret().
#pragma once

#include <mpfr.h>

#include <vector>

#include "runtime/fallback/precise_tape.hpp"
#include "support/random.hpp"

namespace symsens::runtime {

inline constexpr mpfr_rnd_t nearest = MPFR_RNDN;

/// Numbers of one precision in one allocation.
class Registers {
 public:
  Registers(std::size_t count, long bits) : numbers_(count) {
    const std::size_t limbs = mpfr_custom_get_size(bits) / sizeof(mp_limb_t);
    digits_.resize(count * limbs);
    for (std::size_t i = 0; i < count; ++i) {
      (mpfr_custom_init_set)(&numbers_[i], MPFR_ZERO_KIND, 0, bits, &digits_[i * limbs]);
    }
  }

  mpfr_ptr operator[](std::size_t index) { return &numbers_[index]; }

 private:
  std::vector<__mpfr_struct> numbers_;
  std::vector<mp_limb_t> digits_;
};

/// Like every MPFR function, it returns 0 if the result is exact.
inline int call_mpfr(ir::Function function, mpfr_ptr out, mpfr_srcptr a, mpfr_srcptr b) {
  using ir::Function;
  switch (function) {
    case Function::sqrt: return mpfr_sqrt(out, a, nearest);
    case Function::exp: return mpfr_exp(out, a, nearest);
    case Function::log: return mpfr_log(out, a, nearest);
    case Function::sin: return mpfr_sin(out, a, nearest);
    case Function::cos: return mpfr_cos(out, a, nearest);
    case Function::tan: return mpfr_tan(out, a, nearest);
    case Function::asin: return mpfr_asin(out, a, nearest);
    case Function::acos: return mpfr_acos(out, a, nearest);
    case Function::atan: return mpfr_atan(out, a, nearest);
    case Function::sinh: return mpfr_sinh(out, a, nearest);
    case Function::cosh: return mpfr_cosh(out, a, nearest);
    case Function::tanh: return mpfr_tanh(out, a, nearest);
    case Function::floor: return mpfr_rint_floor(out, a, nearest);
    case Function::pow: return mpfr_pow(out, a, b, nearest);
    case Function::im:
    case Function::atan2: break;
  }
  return mpfr_atan2(out, a, b, nearest);
}

/// A result stays valid until three more have been computed, which is enough for one instruction.
class MpfrArithmetic {
 public:
  using Number = mpfr_srcptr;

  MpfrArithmetic(Precision precision, Decisions& decisions)
      : temporaries_(temporary_count, precision.bits),
        is_noisy_(precision.is_noisy),
        noise_(precision.bits + precision.perturbation),
        decisions_(&decisions) {}

  Number of_double(double value) { return result_of(mpfr_set_d, value); }
  Number negate(Number a) { return result_of(mpfr_neg, a); }
  Number add(Number a, Number b) { return result_of(mpfr_add, a, b); }
  Number subtract(Number a, Number b) { return result_of(mpfr_sub, a, b); }
  Number multiply(Number a, Number b) { return result_of(mpfr_mul, a, b); }
  Number divide(Number a, Number b) { return result_of(mpfr_div, a, b); }
  Number multiply_add(Number a, Number b, Number c) { return result_of(mpfr_fma, a, b, c); }
  Number peak(Number a, Number b) { return result_of(mpfr_abs, mpfr_cmpabs(a, b) > 0 ? a : b); }
  Number less(Number a, Number b) { return of_double(decide(mpfr_less_p(a, b) != 0 ? 1 : 0)); }
  Number select(Number a, Number b, Number c) { return decide(mpfr_zero_p(a) ? 0 : 1) != 0 ? b : c; }
  Number times_power_of_two(Number a, long exponent) { return result_of(mpfr_mul_2si, a, exponent); }

  Number call(ir::Function function, Number a, Number b) {
    const Number value = result_of([&](mpfr_ptr out, mpfr_rnd_t) { return call_mpfr(function, out, a, b); });
    return function == ir::Function::floor ? of_double(decide(mpfr_get_d(value, nearest))) : value;
  }

 private:
  static constexpr std::size_t temporary_count = 4;

  template <class Operation, class... Operands>
  Number result_of(Operation operation, Operands... operands) {
    mpfr_ptr out = temporaries_[next_++ % temporary_count];
    const bool is_inexact = operation(out, operands..., nearest) != 0;
    // The first limb holds the last bits, and all of its bits belong to the number.
    if (is_inexact && is_noisy_ && mpfr_regular_p(out))
      *static_cast<mp_limb_t*>(mpfr_custom_get_significand(out)) ^= noise_.next() >> (64 - noise_bits);
    return out;
  }

  double decide(double outcome) {
    if (decided_ == decisions_->size()) decisions_->push_back(outcome);
    return (*decisions_)[decided_++];
  }

  Registers temporaries_;
  std::size_t next_ = 0;
  bool is_noisy_;
  support::Random noise_;
  Decisions* decisions_;
  std::size_t decided_ = 0;
};

}  // namespace symsens::runtime
