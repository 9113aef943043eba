// The current and the depletion capacitance of a pn junction, which all devices share.
#pragma once

#include <optional>

#include "passes/bias/dc_builder.hpp"

namespace symsens::passes::bias {

/// exp(x), continued by its tangent far above any real current, so that it cannot overflow.
Real bounded_exp(const Real& x);

struct Breakdown {
  /// Positive. At this reverse voltage, the current equals the saturation current.
  Real volts;
  /// The voltage in which the current grows by the factor e.
  Real thermal;
};

/// Shockley's diode. In reverse bias, SPICE replaces the exponential by a cubic hyperbola.
struct Junction {
  Real saturation;
  /// The emission coefficient times kT/q.
  Real thermal;
  std::optional<Breakdown> breakdown;

  Real is_reverse(const Real& volts) const { return volts < -3 * thermal; }
  /// Costs one exponential.
  Real current(const Real& volts) const;
  /// Shockley's law alone, without the hyperbola and the breakdown.
  Real exponential(const Real& volts) const { return saturation * (bounded_exp(volts / thermal) - 1); }
  /// It starts at 0 V.
  ir::Limiter limiter(DcBuilder& builder) const;
};

/// The breakdown of a junction that carries `amperes` at the reverse voltage `volts`.
Breakdown breakdown_at(DcBuilder& builder, const Real& volts, const Real& amperes, const Real& saturation,
                       const Real& emission, const Real& thermal_volts);

struct Depletion {
  /// At 0 V.
  Real farads;
  Real potential;
  Real grading;
  /// Above this share of the potential, the capacitance follows its tangent.
  Real linear_above;

  Real capacitance(const Real& volts) const;
  /// The width over that at 0 V. The recombination current is proportional to it.
  Real relative_width(const Real& volts) const {
    return pow(pow(1 - volts / potential, 2) + 0.005, grading / 2);
  }
};

/// The conductance of a junction, or 0 where the junction adds less than `gmin`. This keeps a parasitic
/// junction out of the small-signal circuit while it blocks.
Real unless_blocking(const Real& conductance, const Real& gmin);

}  // namespace symsens::passes::bias
