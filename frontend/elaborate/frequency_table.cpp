#include "frontend/elaborate/frequency_table.hpp"

#include <cmath>
#include <complex>
#include <numbers>

namespace symsens::frontend {
namespace {

constexpr double pi = std::numbers::pi;
/// Stands in for a magnitude of 0, which has no logarithm.
constexpr double least_magnitude = 1e-30;

/// The natural logarithm of the gain in one row. A rectangular value gets the phase that is nearest to
/// `last_phase`.
std::complex<double> logarithm_of(const FrequencyTable& table, double first, double second,
                                  double last_phase) {
  using enum FrequencyTable::Format;
  const auto logarithm = [](double size) { return std::log(std::max(std::abs(size), least_magnitude)); };
  if (table.format == rectangular)
    return {logarithm(std::hypot(first, second)),
            last_phase + std::remainder(std::atan2(second, first) - last_phase, 2 * pi)};
  const double phase = table.has_radians ? second : second * pi / 180;
  if (table.format == decibels) return {first * std::numbers::ln10 / 20, phase};
  return {logarithm(first), first < 0 ? phase + pi : phase};
}

}  // namespace

Value interpolated(const Arithmetic& math, const Value& input, std::span<const Value> points) {
  Value result = points[1];
  for (std::size_t i = 0; i + 2 < points.size(); i += 2) {
    const Value run = math.add(points[i + 2], -points[i]);
    if (run.nominal == 0) continue;
    const Value slope = math.divide(math.add(points[i + 3], -points[i + 1]), run);
    const Value along = math.add(points[i + 1], math.multiply(slope, math.add(input, -points[i])));
    result = math.select(math.less(input, points[i]), result, along);
  }
  return math.select(math.less(input, points[points.size() - 2]), result, points.back());
}

Value frequency_response(const Element& element, Parameters& parameters, const Arithmetic& math) {
  const FrequencyTable& table = *element.response;
  std::vector<Value> nepers;
  std::vector<Value> radians;
  std::complex<double> logarithm;
  for (std::size_t i = 0; i < table.cells.size(); i += 3) {
    const Value omega = math.constant(2 * pi * parameters.number(table.cells[i]));
    if (i > 0 && omega.nominal < nepers[nepers.size() - 2].nominal)
      throw Fault(table.cells[i], "the frequencies of a table must be in rising order");
    logarithm = logarithm_of(table, parameters.number(table.cells[i + 1]),
                             parameters.number(table.cells[i + 2]), logarithm.imag());
    nepers.insert(nepers.end(), {omega, math.constant(logarithm.real())});
    radians.insert(radians.end(), {omega, math.constant(logarithm.imag())});
  }
  const Value omega = math.angular_frequency();
  Value phase = interpolated(math, omega, radians);
  if (const Assignment* delay = element.find("delay"))
    phase = math.subtract(phase, math.multiply(omega, parameters.evaluate(delay->value)));
  const Value size = math.call(ir::Function::exp, interpolated(math, omega, nepers));
  const Value imaginary =
      math.multiply({ir::imaginary_unit, std::nullopt}, math.call(ir::Function::sin, phase));
  return math.multiply(size, math.add(math.call(ir::Function::cos, phase), imaginary));
}

}  // namespace symsens::frontend
