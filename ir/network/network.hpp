// A flat linear circuit, independent of the dialect of its netlist.
//
// Every element becomes one or more two-terminal branches. A branch fixes its voltage or its current as a
// sum of gains times quantities, which covers passives, sources, couplings and controlled sources alike:
//
//   R   voltage = R * current(itself)            C   current = s C * voltage(its own nodes)
//   V   voltage = amplitude * unity              G   current = gm * voltage(c, d)
//   L   voltage = s L * current(itself) + s M * current(the other inductor)
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ir/graph/graph.hpp"
#include "ir/ids.hpp"
#include "support/diagnostic.hpp"
#include "symsens/tolerance.hpp"

namespace symsens::ir {

inline constexpr NodeId ground{0};

/// A quantity to which a term of a branch's law, or an output, is proportional.
struct Quantity {
  enum class Kind : std::uint8_t {
    unity,    ///< The constant 1: the gain is an independent source's amplitude.
    voltage,  ///< V(plus) - V(minus).
    current,  ///< Through any branch, from its plus node to its minus node.
  };

  Kind kind = Kind::unity;
  NodeId plus;
  NodeId minus;
  BranchId branch;

  static Quantity voltage(NodeId plus, NodeId minus) { return {Kind::voltage, plus, minus, {}}; }
  static Quantity current(BranchId branch) { return {Kind::current, {}, {}, branch}; }
  bool operator==(const Quantity&) const = default;
};

struct Term {
  Expr gain;
  Quantity of;
};

enum class Law : std::uint8_t {
  voltage,         ///< V(plus) - V(minus) is the sum of the terms. With none, the branch is a short.
  current,         ///< The current from plus through the branch to minus is the sum of the terms.
  nullator,        ///< No voltage and no current.
  norator,         ///< Any voltage and any current.
  voltage_mirror,  ///< V(plus) = -V(minus), and no current.
  current_mirror,  ///< The same current enters at both nodes; any voltages.
  switched,        ///< A short in the phases `closed_in`, and open in the others.
};

struct Branch {
  /// The element's name, with its path: "X1.Rin". The branches of one element share it, and I(name) is the
  /// current of the first.
  std::string name;
  Law law = Law::current;
  NodeId plus;
  NodeId minus;
  std::vector<Term> terms;
  /// A V or I card, which may be named as the input even if it has no AC value.
  bool is_source = false;
  support::Span where;
  /// Counted from 0.
  std::vector<std::uint32_t> closed_in;
};

struct CircuitNode {
  std::string name;
  /// Where it is first mentioned.
  support::Span where;
  /// An inner node of an element's model. It does not appear in the netlist.
  bool is_internal = false;
};

/// Whether a parameter exists only because the user asked for it, and which tolerance patterns can name it.
enum class OnRequest : std::uint8_t {
  no,
  by_name,     ///< Only its full name: "temp", "qn.bf", or a `.param` that sets only the operating point.
  by_pattern,  ///< Also a pattern with wildcards before the last dot: "V*.dc" for "VCC.dc".
};

struct Parameter {
  std::string name;
  /// Empty for a symbol.
  std::optional<double> nominal;
  support::Span where;
  std::optional<Tolerance> tolerance;
  /// A random variable that carries a tolerance inside an expression.
  bool is_variate = false;
  /// Constants were computed from its nominal value, and do not change with it.
  bool is_baked_in = false;
  /// The coefficient of a K card, which must lie between -1 and 1.
  bool is_coupling = false;
  OnRequest on_request = OnRequest::no;
  /// Its tolerance comes from one of LTspice's random functions, which draw anew in each run of `.step`.
  bool is_drawn_in_steps = false;

  /// A hidden parameter is not in the circuit's list of parameters. It is fixed unless the user names it.
  bool is_hidden() const { return is_variate || on_request != OnRequest::no; }
};

/// If a tolerance applies to an element whose value is an expression, a variate with this suffix carries it.
inline constexpr std::string_view factor_suffix = ".tol";

/// A quantity that the user asked for.
struct Output {
  std::string name;
  Quantity quantity;
  support::Span where;
};

struct Clock {
  /// In hertz.
  Expr frequency;
  /// The duration of each phase, as a share of the period.
  std::vector<Expr> shares;
  support::Span where;
};

/// The values that a `.step` card gives a parameter in turn.
struct SteppedParameter {
  /// "temp" for the temperature. The name may also be that of something else, such as a source.
  std::string name;
  std::vector<double> values;
  support::Span where;
};

/// An instance, in the user's own circuit, of a subcircuit that an included file defines.
struct IncludedModel {
  std::string instance;
  std::string subcircuit;
};

struct Bias;

struct Network {
  std::string title;
  /// The whole netlist, for errors that belong to no single line.
  support::Span where;
  /// Holds the gains.
  Graph graph;
  std::vector<Parameter> parameters;
  std::vector<CircuitNode> nodes{{"0"}};
  std::vector<Branch> branches;
  /// From `.output`.
  std::vector<Output> outputs;
  /// From `.ac`, in hertz.
  std::vector<double> frequencies;
  /// The keyword of the first card of another analysis, such as `.tran`. It has no file if there is none.
  support::Span other_analysis;
  /// From `.step`, in the order of the cards. They nest: every combination of their values is meant.
  std::vector<SteppedParameter> steps;
  /// Warnings about tolerances in the netlist that no parameter carries. Only tolerance analyses print them.
  std::vector<support::Diagnostic> lost_tolerances;
  std::vector<IncludedModel> included_models;
  /// There is one if, and only if, there are switches.
  std::optional<Clock> clock;
  /// The operating point, if one was computed.
  std::shared_ptr<const Bias> bias;

  const CircuitNode& operator[](NodeId id) const { return nodes[id.index()]; }
  const Branch& operator[](BranchId id) const { return branches[id.index()]; }
  const Parameter& operator[](ParameterId id) const { return parameters[id.index()]; }
};

}  // namespace symsens::ir
