#include "passes/bias/ngspice/cards.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "ir/graph/evaluate.hpp"
#include "ir/network/gains.hpp"
#include "ir/text/infix.hpp"

namespace symsens::passes::bias {
namespace {

using Complex = std::complex<double>;
using ir::Law;
using Kind = ir::Quantity::Kind;

struct Gain {
  Complex at_dc;
  /// At each frequency of the reference.
  std::vector<Complex> in_band;
};

/// Of every term in order, and then of the filter of every behaviour.
std::vector<Gain> gains_of(const ir::Network& network, const ir::LargeSignal& large_signal,
                           std::span<const double> hertz) {
  constexpr double nearly_dc = 1e-9;  // Stands in for s = 0 in an integrator.
  std::vector<ir::Expr> roots;
  std::vector<std::size_t> first_terms;
  for (const ir::Branch& branch : network.branches) {
    first_terms.push_back(roots.size());
    for (const ir::Term& term : branch.terms) roots.push_back(term.gain);
  }
  for (const ir::Behaviour& behaviour : large_signal.behaviours) roots.push_back(behaviour.filter);
  const std::vector<double> values = ir::nominal_values(network);
  const auto at = [&](Complex s) { return ir::evaluate(network.graph, roots, values, s); };
  const std::vector<Complex> at_dc = at(0);
  const std::vector<Complex> near_dc = at({0, nearly_dc});
  const std::vector<Complex> near_dc_real = at(nearly_dc);
  std::vector<Gain> gains;
  gains.reserve(roots.size());
  const auto is_finite = [](Complex gain) { return std::isfinite(std::abs(gain)); };
  for (std::size_t i = 0; i < roots.size(); ++i)
    gains.push_back({is_finite(at_dc[i])          ? at_dc[i]
                     : is_finite(near_dc_real[i]) ? near_dc_real[i]
                                                  : near_dc[i]});
  for (const auto& [branch, value] : large_signal.dc_gains)
    gains[first_terms[branch.index()]].at_dc = value.nominal;
  for (const double f : hertz) {
    const std::vector<Complex> here = at(ir::s_at(f));
    for (std::size_t i = 0; i < roots.size(); ++i) gains[i].in_band.push_back(here[i]);
  }
  return gains;
}

class CardWriter {
 public:
  CardWriter(const ir::Network& network, const ir::LargeSignal& large_signal, const Reference& reference)
      : network_(network),
        reference_(reference),
        gains_(gains_of(network, large_signal, reference.hertz)),
        extras_(network.branches.size()) {
    cards_.alterations.resize(reference.hertz.size());
    for (const ir::Offset& offset : large_signal.offsets)
      extras_[offset.branch.index()].offset += offset.value.value_or(ir::Amount()).nominal;
    std::size_t filter = gains_.size() - large_signal.behaviours.size();
    for (const ir::Behaviour& behaviour : large_signal.behaviours) {
      extras_[behaviour.branch.index()].behaviours.emplace_back(&behaviour, filter++);
      for (const ir::Quantity& control : behaviour.controls) sense(control);
    }
    for (std::size_t b = 0; b < extras_.size(); ++b) {
      const ir::Branch& branch = network.branches[b];
      for (const ir::Term& term : branch.terms) {
        if (term.of != ir::Quantity::current(ir::BranchId(b))) sense(term.of);
      }
    }
  }

  Cards write() && {
    for (; now_ < extras_.size(); ++now_) write_branch();
    if (constraints_ != freedoms_) {
      support::fail(network_.where, "the ideal elements leave the operating point undetermined",
                    "use as many norators and current mirrors as nullators and voltage mirrors");
    }
    return std::move(cards_);
  }

 private:
  struct Extra {
    double offset = 0;
    /// Each with the position of its filter in the gains.
    std::vector<std::pair<const ir::Behaviour*, std::size_t>> behaviours;
    bool is_sensed = false;
  };
  /// One of the ngspice elements that make up a branch, without its nodes.
  struct Part {
    std::string name;
    std::string value;
  };

  const ir::Branch& branch() const { return network_.branches[now_]; }
  char letter(char for_voltage, char for_current) const {
    return branch().law == Law::voltage ? for_voltage : for_current;
  }
  std::string fresh(char first) { return fmt::format("{}x{}", first, names_++); }
  void sense(const ir::Quantity& quantity) {
    if (quantity.kind == Kind::current) extras_[quantity.branch.index()].is_sensed = true;
  }
  void card(const Part& part, const std::string& plus, const std::string& minus) {
    cards_.text += fmt::format("{} {} {} {}\n", part.name, plus, minus, part.value);
  }

  void write_branch() {
    const bool is_ideal = branch().law != Law::voltage && branch().law != Law::current;
    const std::vector<Part> parts = is_ideal ? std::vector<Part>() : parts_of_branch();
    std::string plus = node_name(branch().plus);
    const std::string minus = node_name(branch().minus);
    // ngspice cannot handle a source whose two nodes are the same.
    if (plus == minus && !is_ideal && !extras_[now_].is_sensed) return;
    if (extras_[now_].is_sensed) {
      const std::string inner = fresh('n');
      card({fmt::format("vs{}", now_), "0"}, std::exchange(plus, inner), inner);
    }
    if (is_ideal) return write_ideal(plus, minus);
    for (const Part& part : parts) {
      const bool is_chained = branch().law == Law::voltage && &part != &parts.back();
      const std::string next = is_chained ? fresh('n') : minus;
      card(part, plus, next);
      if (is_chained) plus = next;
    }
  }

  /// The current law of a helper node is a constraint. Its voltage is the unknown of one norator or mirror.
  void write_ideal(const std::string& plus, const std::string& minus) {
    const Law law = branch().law;
    const bool constrains = law == Law::nullator || law == Law::voltage_mirror;
    const std::string helper = fmt::format("ideal{}", constrains ? constraints_++ : freedoms_++);
    const int sign = law == Law::nullator || law == Law::norator ? -1 : 1;
    for (const auto& [node, gain] : {std::pair(plus, 1), std::pair(minus, sign)})
      card({fresh('g'), fmt::format("{} 0 {}", constrains ? node : helper, gain)}, constrains ? helper : node,
           "0");
  }

  std::vector<Part> parts_of_branch() {
    std::vector<Part> parts;
    Complex amplitude = reference_.input == ir::BranchId(now_) ? 1 : 0;
    for (const ir::Term& term : branch().terms) {
      const Gain& gain = gains_[term_++];
      if (term.of.kind == Kind::unity) {
        amplitude += gain.at_dc;
      } else {
        add_term(term.of, gain, parts);
      }
    }
    const Extra& extra = extras_[now_];
    for (const auto& [behaviour, filter] : extra.behaviours) add_behaviour(*behaviour, gains_[filter], parts);
    if (parts.empty() || extra.offset != 0 || amplitude != 0.0) {
      parts.push_back(
          {fresh(letter('v', 'i')), fmt::format("dc {} ac {} {}", extra.offset, std::abs(amplitude),
                                                std::arg(amplitude) * 180 / std::numbers::pi)});
    }
    return parts;
  }

  /// The k for which the gain is k s, if there is one.
  std::optional<double> reactance(const Gain& gain) const {
    if (gain.in_band.empty()) return std::nullopt;
    const double k = (gain.in_band[0] / ir::s_at(reference_.hertz[0])).real();
    for (std::size_t i = 0; i < gain.in_band.size(); ++i) {
      if (std::abs(gain.in_band[i] - k * ir::s_at(reference_.hertz[i])) > 1e-12 * std::abs(gain.in_band[i]))
        return std::nullopt;
    }
    return gain.at_dc == 0.0 ? std::optional(k) : std::nullopt;
  }

  void add_term(const ir::Quantity& of, const Gain& gain, std::vector<Part>& parts) {
    const bool is_flat = std::ranges::all_of(gain.in_band, [&](Complex g) { return g == gain.at_dc.real(); });
    if (is_flat && gain.at_dc == 0.0) return;
    const bool is_voltage = branch().law == Law::voltage;
    const bool is_own = of == (is_voltage ? ir::Quantity::current(ir::BranchId(now_))
                                          : ir::Quantity::voltage(branch().plus, branch().minus));
    const double dc = gain.at_dc.real();
    if (is_own && is_flat) return parts.push_back({fresh('r'), fmt::format("{}", is_voltage ? dc : 1 / dc)});
    if (const std::optional<double> k = reactance(gain); is_own && k)
      return parts.push_back({fresh(letter('l', 'c')), fmt::format("{}", *k)});
    sense(of);
    const bool by_voltage = of.kind == Kind::voltage;
    const std::string control =
        by_voltage ? node_name(of.plus) + " " + node_name(of.minus) : fmt::format("vs{}", of.branch.index());
    parts.push_back(
        {fresh(by_voltage ? letter('e', 'g') : letter('h', 'f')), fmt::format("{} {}", control, dc)});
    if (!is_flat) add_dynamics(differentiated(by_voltage ? 'g' : 'f', control), gain, parts);
  }

  /// The nodes of a voltage that is s times the control.
  std::string differentiated(char kind, const std::string& control) {
    const std::string node = fresh('n');
    card({fresh(kind), control + " 1"}, "0", node);
    card({fresh('l'), "1"}, node, "0");
    return node + " 0";
  }

  void add_dynamics(const std::string& derivative, const Gain& gain, std::vector<Part>& parts) {
    if (const std::optional<double> k = reactance(gain))
      return parts.push_back({fresh(letter('e', 'g')), fmt::format("{} {}", derivative, *k)});
    const Part first{fresh(letter('e', 'g')), derivative + " 0"};
    const Part second{fresh(letter('e', 'g')), differentiated('g', derivative) + " 0"};
    for (std::size_t i = 0; i < gain.in_band.size(); ++i) {
      const double omega = ir::s_at(reference_.hertz[i]).imag();
      const Complex rest = gain.in_band[i] - gain.at_dc.real();
      cards_.alterations[i] += fmt::format("alter {} gain = {}\nalter {} gain = {}\n", first.name,
                                           rest.imag() / omega, second.name, -rest.real() / (omega * omega));
    }
    parts.insert(parts.end(), {first, second});
  }

  void add_behaviour(const ir::Behaviour& behaviour, const Gain& filter, std::vector<Part>& parts) {
    std::vector<std::string> leaves;
    leaves.reserve(behaviour.controls.size());
    for (const ir::Quantity& of : behaviour.controls) {
      leaves.push_back(of.kind == Kind::current
                           ? current_name(of.branch)
                           : fmt::format("(v({})-v({}))", node_name(of.plus), node_name(of.minus)));
    }
    const std::vector<double> values = ir::nominal_values(network_);
    for (const Complex argument : ir::evaluate(network_.graph, behaviour.arguments, values, 0))
      leaves.push_back(fmt::format("({})", argument.real()));
    const auto define = [this](const std::string& text) { return "v(" + node_with(text) + ")"; };
    const std::string text =
        infix(behaviour.graph, behaviour.function, {ir::InfixDialect::ngspice, leaves, define});
    if (behaviour.filter == ir::one)
      return parts.push_back({fresh('b'), fmt::format("{}={}", letter('v', 'i'), text)});
    const std::string control = node_with(text) + " 0";
    parts.push_back({fresh(letter('e', 'g')), fmt::format("{} {}", control, filter.at_dc.real())});
    add_dynamics(differentiated('g', control), filter, parts);
  }

  /// A new node whose voltage is this expression.
  std::string node_with(const std::string& text) {
    std::string node = fresh('n');
    card({fresh('b'), "v=" + text}, node, "0");
    return node;
  }

  const ir::Network& network_;
  const Reference& reference_;
  std::vector<Gain> gains_;
  std::vector<Extra> extras_;
  Cards cards_;
  std::size_t now_ = 0;
  std::size_t term_ = 0;
  std::size_t names_ = 0;
  std::size_t constraints_ = 0;
  std::size_t freedoms_ = 0;
};

}  // namespace

std::string node_name(ir::NodeId node) { return node == ir::ground ? "0" : fmt::format("n{}", node.index()); }
std::string voltage_name(ir::NodeId node) { return "v(" + node_name(node) + ")"; }
std::string current_name(ir::BranchId branch) { return fmt::format("i(vs{})", branch.index()); }

Cards write_cards(const ir::Network& network, const ir::LargeSignal& large_signal,
                  const Reference& reference) {
  return CardWriter(network, large_signal, reference).write();
}

}  // namespace symsens::passes::bias
