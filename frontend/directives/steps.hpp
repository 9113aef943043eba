// The .step cards, which ask for a run at each of several values.
#pragma once

#include <span>
#include <vector>

#include "frontend/parse/hierarchy.hpp"
#include "ir/network/network.hpp"

namespace symsens::frontend {

class Parameters;

/// A .step card, with its values still as written.
struct StepCard {
  enum class Spacing : std::uint8_t { linear, octaves, decades, list, table };

  Text card;
  Text written;
  /// The name of the parameter or setting: "V1.dc" for a source, and "qn.bf" for the setting of a model.
  std::string name;
  /// Whether the card says "param", and so may define the name.
  bool is_parameter = false;
  Spacing spacing = Spacing::linear;
  /// The list; or the start, the stop, and the increment or the points in each octave or decade.
  std::vector<Text> words;
};

/// Parses the cards. A parameter that only a .step card defines gets the first step as its nominal value, in
/// the first subcircuit.
std::vector<StepCard> parse_steps(std::span<const Text> cards, std::span<Subcircuit> subcircuits,
                                  Report& report);

std::vector<ir::SteppedParameter> read_steps(std::span<const StepCard> cards, Parameters& parameters,
                                             Report& report);

}  // namespace symsens::frontend
