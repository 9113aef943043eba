#include "backend/text/netlist_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "ir/bias/bias.hpp"
#include "ir/graph/cone.hpp"
#include "ir/graph/evaluate.hpp"
#include "ir/network/gains.hpp"
#include "ir/text/infix.hpp"
#include "support/unique_names.hpp"

namespace symsens::backend {
namespace {

using ir::Law;
using Kind = ir::Quantity::Kind;
using support::UniqueNames;

UniqueNames spice_names() {
  return UniqueNames(UniqueNames::Case::ignored, UniqueNames::Suffix::serial_number);
}

std::string identifier(std::string name) {
  std::ranges::replace_if(name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return std::isdigit(name[0]) == 0 ? name : "_" + name;
}

std::string tolerance_card(const std::string& name, const ir::Parameter& parameter) {
  const Tolerance& tolerance = *parameter.tolerance;
  const bool is_percent = tolerance.is_relative && tolerance.amount <= 1;
  const double reach = Part{name, parameter.nominal.value_or(1), tolerance}.reach();
  return fmt::format(".tol {} {:.15g}{} {}\n", name, is_percent ? 100 * tolerance.amount : reach,
                     is_percent ? "%" : " abs", name_of(tolerance.distribution));
}

class NetlistWriter {
 public:
  explicit NetlistWriter(const ir::Network& network) : network_(network), graph_(network.graph) {
    for (const char* predefined : {"s", "pi"}) parameter_names_.reserve(predefined);
    for (const ir::CircuitNode& node : network.nodes) nodes_.push_back(node_names_.take(node.name));
    const std::vector<bool> is_in_gain = ir::parameters_in_gains(network);
    for (const ir::Parameter& parameter : network.parameters) {
      if (parameter.is_hidden() && !is_in_gain[parameters_.size()]) {
        parameters_.emplace_back();
        continue;
      }
      const std::string& name = parameters_.emplace_back(parameter_names_.take(identifier(parameter.name)));
      if (parameter.nominal) definitions_ += fmt::format(".param {}={}\n", name, *parameter.nominal);
      if (parameter.tolerance) definitions_ += tolerance_card(name, parameter);
    }
    // Sources are named first, so that they keep the names that --in refers to.
    elements_.resize(network.branches.size());
    for (const bool sources : {true, false}) {
      for (std::size_t b = 0; b < elements_.size(); ++b) {
        if (network.branches[b].is_source == sources) elements_[b] = element_name(letter_of(b), b);
      }
    }
  }

  std::string write() && {
    for (std::size_t b = 0; b < elements_.size(); ++b) write_branch(b);
    for (const ir::Output& output : network_.outputs) cards_ += ".output " + probe(output.quantity) + "\n";
    if (!network_.frequencies.empty()) cards_ += ".ac list";
    for (std::size_t i = 0; i < network_.frequencies.size(); ++i)
      cards_ += fmt::format("{} {}", i % 4 == 0 ? "\n+" : "", network_.frequencies[i]);
    if (!network_.frequencies.empty()) cards_ += '\n';
    return fmt::format(
        "* {}\n{}{}{}.end\n",
        network_.title.substr(std::min(network_.title.find_first_not_of("* "), network_.title.size())),
        network_.bias && network_.bias->is_nonlinear
            ? "* The small-signal circuit at the nominal operating point\n"
            : "",
        definitions_, cards_);
  }

 private:
  std::string pair(ir::NodeId a, ir::NodeId b) const { return nodes_[a.index()] + " " + nodes_[b.index()]; }
  /// Whether the gain needs Laplace=. A real function of the frequency does not.
  bool is_dynamic(ir::Expr gain) const { return graph_.traits(gain).complex; }

  std::string probe(const ir::Quantity& of) const {
    if (of.kind == Kind::current) return "I(" + elements_[of.branch.index()] + ")";
    return "V(" + nodes_[of.plus.index()] + (of.minus == ir::ground ? "" : "," + nodes_[of.minus.index()]) +
           ")";
  }

  std::string element_name(char letter, std::size_t b) {
    const std::string& name = network_.branches[b].name;
    const bool fits = std::toupper(name[0]) == letter && name.find('.') == std::string::npos;
    return element_names_.take(fits ? name : letter + identifier(name));
  }

  /// k, if the gain is k s.
  std::optional<ir::Expr> reactance(ir::Expr gain) const {
    const ir::Node node = graph_[gain];
    if (node.op != ir::Op::multiply) return std::nullopt;
    const ir::Expr other = node.slots[node.slots[0] == ir::laplace_s ? 1 : 0];
    if (std::ranges::count(node.operands(), ir::laplace_s) != 1 || is_dynamic(other)) return std::nullopt;
    return other.negated_if(gain.negated());
  }

  char letter_of(std::size_t b, const ir::Term& term) const {
    const ir::Branch& branch = network_.branches[b];
    const bool is_voltage = branch.law == Law::voltage;
    if (term.of.kind == Kind::unity) return is_voltage ? 'V' : 'I';
    const bool is_own = term.of == (is_voltage ? ir::Quantity::current(ir::BranchId(b))
                                               : ir::Quantity::voltage(branch.plus, branch.minus));
    if (is_own && reactance(term.gain)) return is_voltage ? 'L' : 'C';
    if (is_own && is_voltage && !is_dynamic(term.gain)) return 'R';
    if (term.of.kind == Kind::voltage || is_dynamic(term.gain)) return is_voltage ? 'E' : 'G';
    return is_voltage ? 'H' : 'F';
  }

  /// The letter of the element that carries the whole current of the branch.
  char letter_of(std::size_t b) const {
    const ir::Branch& branch = network_.branches[b];
    if (branch.law != Law::voltage && branch.law != Law::current) return 'X';
    if (branch.terms.empty()) return branch.law == Law::voltage ? 'V' : 'I';
    return branch.law == Law::current && branch.terms.size() > 1 ? 'V' : letter_of(b, branch.terms[0]);
  }

  std::string value(ir::Expr gain) {
    const auto define = [this](const std::string& text) {
      std::string name = parameter_names_.take("part");
      definitions_ += fmt::format(".param {}={{{}}}\n", name, text);
      return name;
    };
    const std::string text = infix(graph_, gain, {ir::InfixDialect::symsens, parameters_, define});
    return (is_dynamic(gain) ? "Laplace={" : "{") + text + "}";
  }

  /// The real and imaginary parts of an amplitude.
  std::pair<ir::Expr, ir::Expr> parts_of(ir::Expr amplitude) {
    const ir::Cone cone(graph_, {&amplitude, 1});
    std::vector<std::pair<ir::Expr, ir::Expr>> parts;
    const auto at = [&](ir::Expr x) {
      const auto [re, im] = parts[cone.position(x)];
      return std::pair(re.negated_if(x.negated()), im.negated_if(x.negated()));
    };
    for (const ir::Expr expr : cone.nodes()) {
      const ir::Node node = graph_[expr];
      if (!node.traits.complex || node.op == ir::Op::imaginary) {
        parts.push_back(node.traits.complex ? std::pair(ir::zero, ir::one) : std::pair(expr, ir::zero));
        continue;
      }
      const auto [a, b] = at(node.slots[0]);
      if (node.op == ir::Op::call && node.function == ir::Function::exp && a.is_zero()) {
        parts.emplace_back(graph_.call(ir::Function::cos, b), graph_.call(ir::Function::sin, b));
        continue;
      }
      if (node.op != ir::Op::add && node.op != ir::Op::multiply)
        throw std::logic_error("an amplitude of unknown form");
      const auto [c, d] = at(node.slots[1]);
      parts.push_back(node.op == ir::Op::add ? std::pair(graph_.add(a, c), graph_.add(b, d))
                                             : std::pair(graph_.multiply_add(a, c, -graph_.multiply(b, d)),
                                                         graph_.multiply_add(a, d, graph_.multiply(b, c))));
    }
    return at(amplitude);
  }

  std::string amplitude(ir::Expr gain) {
    constexpr double degrees = 180 / std::numbers::pi;
    if (graph_.traits(gain).is_constant()) {
      const std::complex<double> number = ir::evaluate(graph_, gain);
      return number.imag() == 0 ? fmt::format("AC {}", number.real())
                                : fmt::format("AC {} {}", std::abs(number), std::arg(number) * degrees);
    }
    const auto [re, im] = parts_of(gain);
    if (im.is_zero()) return "AC " + value(re);
    const std::string magnitude =
        value(graph_.call(ir::Function::sqrt, graph_.multiply_add(re, re, graph_.multiply(im, im))));
    return "AC " + magnitude + " " +
           value(graph_.multiply(graph_.call(ir::Function::atan2, im, re), graph_.constant(degrees)));
  }

  /// What follows the nodes on the term's card.
  std::string rest_of(std::size_t b, const ir::Term& term) {
    const char letter = letter_of(b, term);
    if (term.of.kind == Kind::unity) return amplitude(term.gain);
    if (letter == 'R' || letter == 'L' || letter == 'C')
      return value(reactance(term.gain).value_or(term.gain));
    if (term.of.kind == Kind::voltage) return pair(term.of.plus, term.of.minus) + " " + value(term.gain);
    const std::string& control = elements_[term.of.branch.index()];
    if (!is_dynamic(term.gain)) return control + " " + value(term.gain);
    // Only a voltage can have a gain that depends on s.
    const std::string copy = node_names_.take(control + "#current");
    cards_ += fmt::format("{} {} 0 {} 1\n", element_name('H', b), copy, control);
    return copy + " 0 " + value(term.gain);
  }

  static std::string_view without_terms(Law law) {
    switch (law) {
      case Law::nullator: return "nullator";
      case Law::norator: return "norator";
      case Law::voltage_mirror: return "vmirror";
      case Law::current_mirror: return "cmirror";
      default: return "0";
    }
  }

  void write_branch(std::size_t b) {
    const ir::Branch& branch = network_.branches[b];
    std::string plus = nodes_[branch.plus.index()];
    const std::string& minus = nodes_[branch.minus.index()];
    const auto card = [&](const std::string& name, bool is_chained, std::string_view rest) {
      const std::string next = is_chained ? node_names_.take(name + "#end") : minus;
      cards_ += fmt::format("{} {} {} {}\n", name, plus, next, rest);
      if (is_chained) plus = next;
    };
    const bool has_ammeter = branch.law == Law::current && branch.terms.size() > 1;
    if (branch.terms.empty() || has_ammeter) card(elements_[b], has_ammeter, without_terms(branch.law));
    for (const ir::Term& term : branch.terms) {
      const bool is_first = &term == branch.terms.data() && !has_ammeter;
      const std::string rest = rest_of(b, term);
      card(is_first ? elements_[b] : element_name(letter_of(b, term), b),
           branch.law == Law::voltage && &term != &branch.terms.back(), rest);
    }
  }

  const ir::Network& network_;
  ir::Graph graph_;
  UniqueNames node_names_ = spice_names();
  UniqueNames element_names_ = spice_names();
  UniqueNames parameter_names_ = spice_names();
  std::vector<std::string> nodes_;
  std::vector<std::string> parameters_;
  std::vector<std::string> elements_;
  std::string definitions_;
  std::string cards_;
};

}  // namespace

std::string write_netlist(const ir::Network& network) {
  if (network.clock) {
    support::fail(network.clock->where, "a switched circuit has no time-invariant netlist",
                  "use the original netlist, which is already linear");
  }
  return NetlistWriter(network).write();
}

}  // namespace symsens::backend
