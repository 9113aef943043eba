// Scale letters that simulators read differently, or that authors often misread.
#pragma once

#include <cstdint>

#include "frontend/parse/cards/grammar.hpp"
#include "frontend/source/report.hpp"
#include "symsens/dialect.hpp"

namespace symsens::frontend {

/// The quantity that a number measures. Some scale letters are suspicious only for some quantities.
enum class Measure : std::uint8_t {
  other,
  ohms,
  farads,
  hertz,
  amperes,
  /// Henries, or a capacitance in a model.
  reactive,
};

struct NumberUsage {
  Dialect dialect = Dialect::automatic;
  Measure measure = Measure::other;
  /// Whether the number is the whole value, and so has that measure itself.
  bool is_whole = false;
};

/// The value of a step that is a number. Warns if the author probably meant another scale, as in "1M" for a
/// megohm. Throws Fault for "1x" if the dialect is not known.
double scaled_value(const Step& number, const NumberUsage& usage, Report& report);

}  // namespace symsens::frontend
