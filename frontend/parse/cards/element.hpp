// An element's card, parsed. Its names and values are bound later, once for each instance.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "frontend/parse/cards/words.hpp"

namespace symsens::frontend {

enum class Kind : std::uint8_t {
  resistor,
  conductance,
  capacitor,
  inductor,
  coupling,
  voltage_source,
  current_source,
  vcvs,
  vccs,
  cccs,
  ccvs,
  nullor,
  nullator,
  norator,
  voltage_mirror,
  current_mirror,
  opamp,
  gyrator,
  transformer,
  universal_opamp,
  ideal_switch,
  controlled_switch,
  idealised_diode,
  transconductor,
  line,
  lossy_line,
  rc_line,
  potentiometer,
  square_law,
  polynomial,
  behaviour,
  device,
  instance,
};

struct Model;

/// The expression that gives the name of a subcircuit or a model, and its value at the top level.
struct Selection {
  Text expression;
  double number = 0;
};

/// A transfer function that is given at some frequencies.
struct FrequencyTable {
  enum class Format : std::uint8_t { decibels, magnitude, rectangular };

  Text keyword;
  Format format = Format::decibels;
  bool has_radians = false;
  /// Rows of a frequency and two values.
  std::vector<Text> cells;
};

struct Element {
  Kind kind = Kind::instance;
  Text name;
  /// Its own, and then those that control it.
  std::vector<Text> nodes;
  /// The controlling elements, the coupled inductors, the subcircuit, or the model of a device.
  std::vector<Text> references;
  /// For a source, the AC magnitude.
  Expression value;
  /// For a source, "phase" and "dc" too.
  std::vector<Assignment> keywords;
  /// A source's waveform, "table" if a polynomial's arguments are points, the state that a switch starts in,
  /// or the keyword of a charge or a flux.
  Text form;
  /// The waveform's arguments, a polynomial's coefficients or a table's points.
  std::vector<Text> arguments;
  std::shared_ptr<const Model> model;
  /// Empty if the card has the name itself.
  Selection selection;
  std::shared_ptr<const FrequencyTable> response;
  /// The value of `tol=`, in percent.
  Text tolerance;
  /// The cards of a binned model. `model` is then the first of them.
  std::vector<Text> bins;
  /// Whether the value of a passive element or of a current source depends on voltages or currents.
  bool is_variable = false;
  /// Whether a controlled source sets its current rather than its voltage.
  bool drives_current = false;
  /// Of a switch: the phases in which it is closed, counted from 0.
  std::vector<std::uint32_t> phases;
  /// Of an instance, once the hierarchy is known.
  std::size_t subcircuit = 0;

  /// `keyword` is in lower case. Null if the card does not give it.
  const Assignment* find(std::string_view keyword) const;
};

/// The .model cards that an element can see, and what else decides how its card is read.
struct Models {
  /// The card of that name, or an empty text.
  std::function<Text(Text name)> find = [](Text) { return Text(); };
  /// The cards named "name.0", "name.1" and so on, in the order of their numbers.
  std::function<std::vector<Text>(Text name)> bins = [](Text) { return std::vector<Text>(); };
  /// Whether a card is outside all subcircuits.
  std::function<bool(Text card)> is_top_level = [](Text) { return false; };
  /// Whether a word that could be a keyword is a node of other cards.
  std::function<bool(Text name)> is_node = [](Text) { return false; };
};

/// Every X card comes back as an instance.
Element parse_element(Words& words, const Models& models);

/// Turns an instance into the built-in that it names; false if there is none.
bool bind_built_in(Element& element);
std::vector<std::string> built_in_names();

/// Throws unless an instance or a built-in has this many nodes.
void require_ports(const Element& element, std::size_t count);

}  // namespace symsens::frontend
