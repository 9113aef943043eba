// The elementary functions that graphs and tapes may call.
#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <string_view>

namespace symsens::ir {

/// Each but the last is named as in C's <math.h>. `pow` and `atan2` take two arguments, the others one.
enum class Function : std::uint8_t {
  sqrt,
  exp,
  log,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  floor,
  pow,
  atan2,
  /// The imaginary part of s, or of a real multiple of s: a real angular frequency. Along the imaginary axis
  /// it is s / j, which gives its derivative. Lowering removes it, so no tape has it.
  im,
};

std::string_view name_of(Function function);
std::optional<Function> function_named(std::string_view name);

constexpr bool is_binary(Function function) {
  return function == Function::pow || function == Function::atan2;
}

/// Whether the arguments may be complex, as those that depend on `s` are.
bool accepts_complex(Function function);

/// A function of one argument ignores `y`.
double apply(Function function, double x, double y = 0);
std::complex<double> apply(Function function, std::complex<double> x, std::complex<double> y = {});

}  // namespace symsens::ir
