#include "algebra/exact.hpp"

#include <fmt/core.h>

#include <cmath>

#include "support/diagnostic.hpp"

namespace symsens::algebra {
namespace {

long double rounded_real(const cln::cl_R& x) {
  if (cln::zerop(x)) return 0;
  const cln::decoded_float parts = cln::decode_float(cln::cl_float(x, cln::float_format(30)));
  const long double mantissa = cln::double_approx(parts.mantissa) * cln::double_approx(parts.sign);
  return std::scalbln(mantissa, cln::cl_I_to_long(parts.exponent));
}

cln::cl_RA square_root(const cln::cl_RA& x, int digits) {
  if (cln::minusp(x)) refuse_undefined_value();
  cln::cl_RA root;
  return cln::sqrtp(x, &root) ? root : cln::rational(cln::sqrt(cln::cl_float(x, cln::float_format(digits))));
}

cln::cl_N call(const ir::Node& node, std::span<const cln::cl_N> operands, int root_digits) {
  if (node.function == ir::Function::im) return cln::imagpart(operands[0]);
  if (node.function == ir::Function::sqrt && !node.traits.complex)
    return square_root(cln::rational(cln::realpart(operands[0])), root_digits);
  const std::complex<double> x(rounded(operands.front()));
  const std::complex<double> y(rounded(operands.back()));
  if (!node.traits.complex) return as_written(ir::apply(node.function, x.real(), y.real()));
  const std::complex<double> value = ir::apply(node.function, x, y);
  return cln::complex(as_written(value.real()), as_written(value.imag()));
}

}  // namespace

std::unique_lock<std::mutex> lock_algebra() {
  static std::mutex mutex;
  return std::unique_lock(mutex);
}

cln::cl_RA as_written(double value) {
  if (!std::isfinite(value)) refuse_undefined_value();
  const std::string text = fmt::format("{}", std::abs(value));
  const std::size_t e = text.find('e');
  std::string digits = text.substr(0, e);
  long exponent = e == std::string::npos ? 0 : std::stol(text.substr(e + 1));
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  const cln::cl_RA magnitude = cln::cl_I(digits.c_str()) * cln::expt(cln::cl_RA(10), cln::cl_I(exponent));
  return value < 0 ? -magnitude : magnitude;
}

std::complex<long double> rounded(const cln::cl_N& number) {
  return {rounded_real(cln::realpart(number)), rounded_real(cln::imagpart(number))};
}

cln::cl_N exact_value(const ir::Node& node, std::span<const cln::cl_N> operands,
                      std::span<const double> parameters, int root_digits) {
  switch (node.op) {
    case ir::Op::constant: return as_written(node.constant());
    case ir::Op::imaginary: return cln::complex(0, 1);
    case ir::Op::parameter: return as_written(parameters[node.leaf_index()]);
    case ir::Op::call: return call(node, operands, root_digits);
    case ir::Op::less: return cln::realpart(operands[0]) < cln::realpart(operands[1]) ? 1 : 0;
    case ir::Op::select: return operands[cln::zerop(operands[0]) ? 2 : 1];
    default: throw std::logic_error("a node has no exact value");
  }
}

void refuse_undefined_value() {
  support::fail(
      {}, "with these values, the result is infinite or undefined at every frequency",
      "look for a value of 0 that shorts a source, leaves a node floating, or causes a division by zero");
}

}  // namespace symsens::algebra
