// The nonlinear parts of a netlist, and the DC values that bias them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ir/network/network.hpp"

namespace symsens::ir {

/// A real value that may depend on the network's parameters.
struct Amount {
  double nominal = 0;
  /// In the network's graph. Empty if the value is the constant `nominal`.
  std::optional<Expr> expr;

  Expr in(Graph& graph) const { return expr ? *expr : graph.constant(nominal); }
};

/// name=value, with the name in lower case.
struct Setting {
  std::string name;
  Amount value;
  /// PSpice's tolerances of a model's setting. LOT is common to all users of the model, and DEV is
  /// independent for each.
  std::optional<Tolerance> lot;
  std::optional<Tolerance> dev;
  /// A LOT tolerance with a lot number has a random value that other settings share. This is its deviation,
  /// whose nominal value is 0. It is relative if `lot` is, and replaces the variation by `lot`.
  Amount lot_shift;
};

/// The nominal value of the last setting with this name.
inline double nominal_of(std::span<const Setting> settings, std::string_view name, double fallback = 0) {
  for (const Setting& given : settings) fallback = given.name == name ? given.value.nominal : fallback;
  return fallback;
}

struct DeviceModel {
  /// For a binned model, the name without the number of the bin.
  std::string name;
  /// In lower case: "d", "npn", "pnp", "njf", "pjf", "nmos", "pmos" or "vdmos".
  std::string type;
  /// Only settings with numeric values. A flag such as "pchan" has the value 1.
  std::vector<Setting> settings;
  support::Span where;
  /// The path of the instance in which the settings were evaluated: "X1.", or empty.
  std::string scope;
  /// The setting `version`, such as "3.3.0". It has only digits and dots, and may be empty.
  std::string version;
};

/// A diode or transistor. It has no branch in the network.
struct Device {
  /// With its path: "X1.Q3".
  std::string name;
  /// In SPICE's order; a bipolar transistor's substrate, or a VDMOS's bulk, may be left out.
  std::vector<NodeId> nodes;
  /// An index into LargeSignal::models.
  std::size_t model = 0;
  /// Such as "area", "m", "w" and "l". The flags "off" and "thermal" have the value 1.
  std::vector<Setting> settings;
  support::Span where;
};

/// A warning that applies only if a condition is not zero at the operating point.
struct Caution {
  Expr condition;
  support::Diagnostic warning;
};

/// A term of a branch's law that is a nonlinear function of voltages and currents. The branch is in the
/// network, without this term.
struct Behaviour {
  BranchId branch;
  std::vector<Quantity> controls;
  /// Its first parameters are the controls, and the following parameters are the arguments.
  Graph graph;
  Expr function;
  /// Expressions of the network's parameters, in the network's graph.
  std::vector<Expr> arguments;
  /// A factor that may depend on s, in the network's graph. It is s if the function is a charge or a flux.
  Expr filter = one;
  /// For each control, the name of the parameter that holds the slope. Default: "B1.gain1", "B1.gain2", ...
  std::vector<std::string> slope_names;
  /// Their conditions are in `graph`.
  std::vector<Caution> cautions;
};

/// The constant in a branch's law: a source's DC value, or a linear behavioural source's offset.
struct Offset {
  BranchId branch;
  /// Empty if the netlist does not define it, as with an undefined name or a waveform from a file.
  std::optional<Amount> value;
};

/// The gain that the first term of a branch has at the operating point, if its small-signal gain is another.
struct DcGain {
  BranchId branch;
  Amount value;
};

struct LargeSignal {
  std::vector<DeviceModel> models;
  std::vector<Device> devices;
  std::vector<Behaviour> behaviours;
  std::vector<Offset> offsets;
  std::vector<DcGain> dc_gains;
  /// The temperature of the circuit, and the temperature at which the models are specified.
  Amount celsius{27};
  double nominal_celsius = 27;
  /// From `.nodeset`: where the search for the operating point starts.
  std::vector<std::pair<NodeId, double>> guesses;
  /// The `.options` that affect the operating point: "gmin", "scale", "defl" and "defw".
  std::vector<Setting> options;
  /// Whether the settings apply that PSpice and LTspice have added to the classic models, and that ngspice
  /// ignores.
  bool has_pspice_models = false;

  bool is_linear() const { return devices.empty() && behaviours.empty(); }
};

}  // namespace symsens::ir
