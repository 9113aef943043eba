#include "ir/function.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace symsens::ir {
namespace {

/// By Function.
constexpr std::array<std::string_view, 16> function_names{"sqrt",  "exp",  "log",   "sin",  "cos",  "tan",
                                                          "asin",  "acos", "atan",  "sinh", "cosh", "tanh",
                                                          "floor", "pow",  "atan2", "im"};

template <class Number>
Number apply_analytic(Function function, Number x, Number y) {
  switch (function) {
    case Function::sqrt: return std::sqrt(x);
    case Function::exp: return std::exp(x);
    case Function::log: return std::log(x);
    case Function::sin: return std::sin(x);
    case Function::cos: return std::cos(x);
    case Function::tan: return std::tan(x);
    case Function::asin: return std::asin(x);
    case Function::acos: return std::acos(x);
    case Function::atan: return std::atan(x);
    case Function::sinh: return std::sinh(x);
    case Function::cosh: return std::cosh(x);
    case Function::tanh: return std::tanh(x);
    case Function::pow: return std::pow(x, y);
    case Function::floor: return std::floor(std::real(x));
    case Function::im: return std::imag(x);
    case Function::atan2: break;
  }
  return std::atan2(std::real(x), std::real(y));
}

}  // namespace

std::string_view name_of(Function function) { return function_names.at(static_cast<std::size_t>(function)); }

std::optional<Function> function_named(std::string_view name) {
  const auto* const found = std::ranges::find(function_names, name);
  if (found == function_names.end()) return std::nullopt;
  return static_cast<Function>(found - function_names.begin());
}

bool accepts_complex(Function function) {
  using enum Function;
  return function != asin && function != acos && function != atan && function != floor && function != atan2;
}

double apply(Function function, double x, double y) { return apply_analytic(function, x, y); }

std::complex<double> apply(Function function, std::complex<double> x, std::complex<double> y) {
  return apply_analytic(function, x, y);
}

}  // namespace symsens::ir
