// Translates each kind of element into branches of the network.
#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <variant>
#include <vector>

#include "frontend/elaborate/model_values.hpp"
#include "frontend/elaborate/models.hpp"
#include "frontend/elaborate/names.hpp"
#include "frontend/elaborate/realizability.hpp"
#include "frontend/expr/parameters.hpp"
#include "ir/network/large_signal.hpp"
#include "support/unique_names.hpp"

namespace symsens::frontend {

/// The choices that depend on the dialect and on `.options`.
struct Conventions {
  /// Whether inductors get LTspice's default series resistance.
  bool has_lossy_inductors = false;
  /// As in Deck.
  Text distribution;
  bool bins_by_finger = false;
};

class BranchBuilder {
 public:
  /// The temperatures in `large_signal` must be set already.
  BranchBuilder(ir::Network& network, ir::LargeSignal& large_signal, const Conventions& conventions,
                Parameters& parameters, Report& report)
      : network_(&network),
        large_signal_(&large_signal),
        conventions_(conventions),
        parameters_(&parameters),
        report_(&report),
        math_(network.graph),
        models_(network, conventions.distribution, parameters, report) {}

  /// Adds an element of the current instance. The element must outlive this builder.
  void add(const Element& element, std::span<const ir::NodeId> nodes);
  /// Adds the terms that name other elements, which may come later in the netlist.
  void link(Names& names);
  /// Holds a node's voltage or an inductor's current at a value, at the operating point only. Call it after
  /// link(). Throws Fault if the current is not an inductor's.
  void hold(const ir::Quantity& quantity, const Value& value, Text where);
  /// Connects every node to ground as the options rshunt, gshunt and cshunt ask. Call it after the check for
  /// dangling nodes.
  void add_shunts();
  /// Nodes that need no other element: the supply pins of LTspice's universal amplifier.
  std::span<const ir::NodeId> unused_pins() const { return unused_pins_; }
  /// The names of the settings that have selected bins, in lower case.
  const std::set<std::string>& bin_selectors() const { return bin_selectors_; }

 private:
  /// An element in one instance.
  struct Part {
    const Element* element;
    std::span<const ir::NodeId> nodes;
    std::string name;

    ir::Quantity port(std::size_t i) const { return ir::Quantity::voltage(nodes[2 * i], nodes[2 * i + 1]); }
  };

  /// An element that refers to other elements, and is completed by link().
  struct Link {
    const Element* element;
    std::string prefix;
    /// The gain of an F or H source, or the coefficient of a coupling.
    Value gain;
    ir::BranchId branch;
  };

  /// A voltage or a current, or the name of an element whose current is meant.
  using Control = std::variant<ir::Quantity, Text>;

  /// A term of a branch's law that is a function of several controls.
  struct Dependence {
    Link link;
    /// In `link.gain`, placeholder i is control i.
    std::vector<Control> controls;
    /// A factor that depends on s.
    ir::Expr filter = ir::one;
    /// The name of the derivative by the first control, such as "gm". It may be empty.
    std::string_view slope;
    /// Their conditions have the same placeholders.
    std::vector<Caution> cautions;
  };

  struct Inductor {
    Value inductance;
    ir::BranchId branch;
    /// The inductor's name if it has neither Rser= nor a coupling, and otherwise empty.
    Text lossless;
    bool is_variable = false;
  };

  ir::BranchId next(std::size_t ahead = 0) const { return ir::BranchId(network_->branches.size() + ahead); }
  void branch(const Part& part, ir::Law law, const ir::Quantity& across, std::vector<ir::Term> terms = {});
  Value value(const Part& part);
  /// A setting of the element's model, as a parameter of the element: "O1.len".
  Value model_parameter(const Part& part, ModelValues& model, std::string_view name, double fallback);
  Value keyword(const Part& part, std::string_view name, std::optional<double> fallback = {});
  ir::Expr times_s(const Value& value) { return network_->graph.multiply(ir::laplace_s, value.expr); }
  std::optional<Value> optional_keyword(const Part& part, std::string_view name);
  ir::NodeId inner_node(const Part& part);
  /// Reports each distinct message only once.
  void note(Text where, const std::string& message, const std::string& remedy);

  void add_one(const Part& part);
  void add_current_controlled(const Part& part, ir::Law law);
  void add_nullor(const Part& part, const ir::Quantity& output, const ir::Quantity& input);
  void add_gyrator(const Part& part);
  void add_transformer(const Part& part);
  Value copies_of(ir::BranchId branch) const;
  void apply_multiplicities();

  // In amplifiers.cpp.
  Value radians_of_bandwidth(const Part& part);
  void add_opamp(const Part& part);
  void add_universal_opamp(const Part& part);

  // In lines.cpp.
  void add_line(const Part& part);
  void add_lossy_line(const Part& part);
  void add_rc_line(const Part& part);

  // In couplings.cpp.
  void add_coupling(const Part& part);
  void couple(const Link& link, Names& names);

  // In passives.cpp.
  Value passive_value(const Part& part);
  Value passive_factor(const Part& part);
  Value passive_factor(const Part& part, ModelValues* model);
  bool is_connected(const Value& shunt);
  ir::Quantity add_parallel_parasitics(const Part& part);
  void add_impedance(const Part& part, const ir::Quantity& across, ir::Expr impedance);
  void add_resistor(const Part& part);
  void add_potentiometer(const Part& part);
  void add_capacitor(const Part& part);
  void add_inductor(const Part& part);
  void add_default_inductor_resistances();

  // In excitations.cpp.
  ir::Expr phasor(const Value& degrees);
  void add_source(const Part& part, ir::Law law);
  std::optional<Value> written_dc_value(const Element& source);
  std::optional<Value> dc_value(const Part& part);
  void add_offset(ir::BranchId branch, const std::optional<Value>& value);

  // In behaviours.cpp.
  Value placeholder(std::size_t control);
  void add_polynomial(const Part& part);
  void add_behaviour(const Part& part);
  std::vector<Value> table_points(const Element& element);
  Dependence start_dependence(const Part& part, ir::Law law, const ir::Quantity& across);
  Dependence start_source(const Part& part);
  Value evaluate_with_probes(const Part& part, Dependence& dependence);
  void resolve(const Dependence& dependence, Names& names);
  void add_linear_terms(const Dependence& dependence, std::span<const ir::Quantity> controls,
                        std::span<const ir::Expr> slopes);
  void record_behaviour(const Dependence& dependence, std::vector<ir::Quantity> controls);

  // In nonlinear_parts.cpp.
  void add_controlled_switch(const Part& part);
  void add_idealised_diode(const Part& part);
  /// A current that is a function of the voltage across it, which is placeholder 0.
  void add_conductor(const Part& part, const ir::Quantity& across, const Value& amperes,
                     std::string_view slope);
  void add_square_law(const Part& part);
  void add_variable_resistor(const Part& part);
  void add_variable_reactance(const Part& part, ir::Law law, const ir::Quantity& across);

  // In transconductor.cpp.
  std::optional<double> constant_keyword(const Part& part, std::string_view name);
  Value limited_current(const Part& part, const Value& amperes);
  void add_output_clamp(const Part& part, const ir::Quantity& output);
  void add_transconductor(const Part& part);

  // In devices.cpp.
  ModelValues model_values(const Part& part);
  const Model& select_bin(const Part& part, const std::map<std::string, Value>& values);
  void add_device(const Part& part);
  void add_outer_resistors(const Part& part, const ir::DeviceModel& model, const Value& copies,
                           std::vector<ir::NodeId>& nodes);
  void apply_model_temperature(const Part& part, const ir::DeviceModel& model,
                               std::map<std::string, Value>& values);

  ir::Network* network_;
  ir::LargeSignal* large_signal_;
  Conventions conventions_;
  Parameters* parameters_;
  Report* report_;
  Arithmetic math_;
  ModelTable models_;
  std::vector<Link> links_;
  std::vector<Dependence> dependences_;
  /// By the number of an element's first branch.
  std::map<std::uint32_t, Inductor> inductors_;
  std::vector<Coupling> couplings_;
  /// The names of the couplings' parameters.
  support::UniqueNames coupling_names_{support::UniqueNames::Case::ignored,
                                       support::UniqueNames::Suffix::copy_number};
  /// The multiplicity of each branch whose multiplicity is not 1, by branch number.
  std::unordered_map<std::uint32_t, Value> copies_;
  /// The positions in LargeSignal::models.
  std::unordered_map<const ir::DeviceModel*, std::size_t> device_models_;
  std::vector<ir::NodeId> unused_pins_;
  std::set<std::string> bin_selectors_;
  std::set<std::string> notes_;
};

}  // namespace symsens::frontend
