#include "frontend/elaborate/switch_law.hpp"

#include <fmt/core.h>

#include <numbers>

namespace symsens::frontend {
namespace {

using ir::Function;

/// The reciprocal of SPICE's default gmin.
constexpr double open_ohms = 1e12;

struct Conductances {
  Value open;
  Value closed;
};

Value positive(const Value& value, const ModelValues& model, std::string_view name) {
  if (value.nominal > 0) return value;
  throw Fault(model.where(), fmt::format("the {} of this model must be positive", name),
              "give the setting a value above 0");
}

Value conductance(const Value& ohms, const ModelValues& model, std::string_view name,
                  const Arithmetic& math) {
  return math.divide(math.constant(1), positive(ohms, model, name));
}

Conductances conductances_of(ModelValues& model, double default_off_ohms, const Arithmetic& math) {
  return {conductance(model.take("roff", default_off_ohms), model, "Roff", math),
          conductance(model.take("ron", 1), model, "Ron", math)};
}

/// Interpolates the logarithm, from open at the share 0 to closed at the share 1.
Value between(const Conductances& ends, const Value& share, const Arithmetic& math) {
  const Value range = math.call(Function::log, math.divide(ends.closed, ends.open));
  return math.multiply(ends.open, math.call(Function::exp, math.multiply(range, share)));
}

/// Rises from 0 where the control is `off` to 1 where it is `on`. The slope is zero at both ends.
Value smooth_step(const Value& control, const Value& off, const Value& on, const Arithmetic& math) {
  const Value position = math.divide(math.subtract(control, off), math.subtract(on, off));
  const Value start = math.constant(0);
  const Value end = math.constant(1);
  const Value x =
      math.select(math.less(position, start), start, math.select(math.less(position, end), position, end));
  return math.multiply(math.multiply(x, x), math.add(math.constant(3), math.multiply(math.constant(-2), x)));
}

Value pspice_conductance(ModelValues& model, const std::string& unit, const Value& control,
                         const Arithmetic& math) {
  const Conductances ends = conductances_of(model, 1e6, math);
  const Value off = model.take(unit + "off", 0);
  const Value on = model.take(unit + "on", unit == "v" ? 1 : 1e-3);
  if (on.nominal == off.nominal) {
    throw Fault(model.where(),
                unit == "v" ? "a switch's Von and Voff must differ" : "a switch's Ion and Ioff must differ",
                "for an abrupt switch, give a threshold instead: Vt or It");
  }
  return between(ends, smooth_step(control, off, on, math), math);
}

Value threshold_conductance(ModelValues& model, const std::string& unit, bool is_level_two,
                            bool starts_closed, const Value& control, const Arithmetic& math) {
  const Conductances ends = conductances_of(model, open_ohms, math);
  const Value threshold = model.take(unit + 't', 0);
  const Value hysteresis = model.take(unit + 'h', 0);
  if (is_level_two) {
    const Value width = positive(hysteresis.nominal < 0 ? -hysteresis : hysteresis, model, "magnitude of Vh");
    const Value angle = math.call(Function::atan, math.divide(math.subtract(control, threshold), width));
    const Value share = math.add(math.constant(0.5), math.divide(angle, math.constant(std::numbers::pi)));
    return between(ends, share, math);
  }
  const Value trip = math.add(threshold, starts_closed ? -hysteresis : hysteresis);
  const Value abrupt = math.select(math.less(trip, control), ends.closed, ends.open);
  // The sign of a parameter can change in a kernel.
  const Value is_smooth = math.less(hysteresis, math.constant(0));
  const Value reach = math.select(is_smooth, -hysteresis, math.constant(1));
  const Value share = smooth_step(control, math.subtract(threshold, reach), math.add(threshold, reach), math);
  return math.select(is_smooth, between(ends, share, math), abrupt);
}

/// With `oneway` or Vser, a switch of level 2 conducts only from its second node to its first, and only
/// beyond Vser.
Value driving_volts(ModelValues& model, const Value& volts, const Arithmetic& math) {
  const Value drop = model.take("vser", 0);
  const Value one_way = -math.ramp(-math.add(volts, drop), model.take("epsilon", 0));
  return math.select(math.add(math.absolute(drop), math.absolute(model.take("oneway", 0))), one_way, volts);
}

/// What a diode conducts beyond a knee, in addition to the current through Roff.
Value conduction(ModelValues& model, const std::string& prefix, const Value& excess_volts,
                 const Value& siemens, const Arithmetic& math) {
  const Value amperes = math.multiply(siemens, math.ramp(excess_volts, model.take(prefix + "epsilon", 0)));
  const std::optional<Value> limit = model.take(prefix + "ilimit");
  return limit ? math.saturate(amperes, positive(*limit, model, "current limit")) : amperes;
}

}  // namespace

Value switch_current(ModelValues model, bool starts_closed, const Value& volts, const Value& control,
                     const Arithmetic& math) {
  const std::string unit = model.type() == "csw" || model.type() == "iswitch" ? "i" : "v";
  const bool has_threshold = model.has(unit + 't') || model.has(unit + 'h');
  const bool has_ends = model.has(unit + "on") || model.has(unit + "off");
  const std::optional<double> level = model.take("level", 1).nominal;
  if (level != 1 && level != 2)
    throw Fault(model.where(), "this level of switch is not supported", "use level 1 or 2");
  const Value siemens = has_ends || (model.type().ends_with("switch") && !has_threshold)
                            ? pspice_conductance(model, unit, control, math)
                            : threshold_conductance(model, unit, level == 2, starts_closed, control, math);
  Value amperes = math.multiply(siemens, level == 2 ? driving_volts(model, volts, math) : volts);
  if (level == 2 || model.has("ilimit")) {
    const Value limit = positive(model.take("ilimit", 10), model, "current limit");
    amperes = level == 2 ? math.saturate(amperes, limit) : math.larger(-limit, math.smaller(amperes, limit));
  }
  model.reject_others({}, unit == "v" ? "give Ron and Roff, with either Von and Voff or Vt and Vh"
                                      : "give Ron and Roff, with either Ion and Ioff or It and Ih");
  return amperes;
}

Value idealised_diode_current(ModelValues model, const Value& volts, const Arithmetic& math) {
  const auto [off, on] = conductances_of(model, open_ohms, math);
  const Value forward = math.subtract(volts, model.take("vfwd", 0));
  Value amperes =
      math.add(math.multiply(off, volts), conduction(model, "", forward, math.subtract(on, off), math));
  if (const std::optional<Value> breakdown = model.take("vrev")) {
    const std::optional<Value> ohms = model.take("rrev");
    const Value siemens = math.subtract(ohms ? conductance(*ohms, model, "Rrev", math) : on, off);
    amperes = math.subtract(amperes, conduction(model, "rev", -math.add(volts, *breakdown), siemens, math));
  }
  // Without Vrev, the reverse settings have no effect. The others are ratings and noise.
  model.reject_others(
      {"rrev", "revepsilon", "revilimit", "vpk", "ipk", "iave", "irms", "diss", "kf", "af"},
      "an idealised diode has only Ron, Roff, Vfwd, Vrev, Rrev, and their limits and epsilons; "
      "add a capacitor for Cjo");
  return amperes;
}

}  // namespace symsens::frontend
