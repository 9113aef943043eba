// Adds small-signal elements to the network, after the operating point has been found.
//
// The value of each element is an expression of the operating point. Its nominal value becomes a parameter,
// such as "Q1.gm", and the Bias records the expression. An element whose nominal value is zero is recorded as
// a latent term.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "passes/bias/dc_builder.hpp"

namespace symsens::passes::bias {

class SmallSignalBuilder {
 public:
  /// The bias has its solution. The network and the bias must outlive the builder. An element whose name is
  /// requested gets a parameter even if its value is zero.
  SmallSignalBuilder(ir::Network& network, ir::Bias& bias, std::span<const std::string> requested);

  /// The following calls belong to this element. Its name and a dot come before the names of the parameters.
  void begin(const ir::Named& owner) { owner_ = owner; }
  /// The value at the nominal operating point.
  double nominal(const Real& value) { return nominal_(value.in(bias_->equations.graph)); }

  /// A resistance from DcBuilder::behind(). It adds nothing if the two nodes are the same.
  void resistance(const std::string& name, const Real& ohms, ir::NodeId outer, ir::NodeId inner);
  /// A current from one node to the other, in proportion to a voltage. A name that starts with 'c' is a
  /// capacitance, and any other name a conductance.
  void controlled(const std::string& name, const Real& value, ir::NodeId from, ir::NodeId to,
                  ir::Quantity control);
  void between(const std::string& name, const Real& value, ir::NodeId a, ir::NodeId b) {
    controlled(name, value, a, b, ir::Quantity::voltage(a, b));
  }
  /// Adds the term value * unit to a branch of the netlist. `name` is the parameter's whole name.
  void add_term(const std::string& name, const Real& value, ir::BranchId branch, const ir::Term& unit);

  /// Keeps the warning if its condition holds. The condition is in the graph of the DC equations.
  void check(const ir::Caution& caution) {
    if (nominal_(caution.condition) != 0) warnings_.push_back(caution.warning);
  }
  const std::vector<support::Diagnostic>& warnings() const { return warnings_; }

  // For gains of any other form.
  ir::Graph& network_graph() { return network_->graph; }
  /// A new parameter in the network's graph, even if the nominal value is zero.
  ir::Expr parameter(const std::string& name, const Real& value) {
    return named_parameter(owner_.name + '.' + name, value);
  }
  void current(const std::string& name, ir::NodeId from, ir::NodeId to, std::vector<ir::Term> terms);

 private:
  ir::Expr named_parameter(const std::string& name, const Real& value);
  bool is_latent(const std::string& name, const Real& value);
  void add_latent(ir::LatentTerm term, const Real& value);

  ir::Network* network_;
  ir::Bias* bias_;
  PointValues nominal_;
  ir::Named owner_;
  /// In lower case.
  std::set<std::string> requested_;
  std::vector<support::Diagnostic> warnings_;
};

/// What is left to do for an element after its DC equations have been added.
using AddSmallSignal = std::function<void(SmallSignalBuilder&)>;

}  // namespace symsens::passes::bias
