#include "driver/request/test_ports.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/read.hpp"
#include "frontend/schematic/names.hpp"

namespace symsens::driver {
namespace {

using ir::Quantity;

/// The positions of one copy's nodes and branches in the combined network.
struct Offsets {
  std::size_t nodes = 0;
  std::size_t branches = 0;

  ir::NodeId operator()(ir::NodeId node) const {
    return node == ir::ground ? node : ir::NodeId(node.index() + nodes);
  }
  ir::BranchId operator()(ir::BranchId branch) const { return ir::BranchId(branch.index() + branches); }
};

Offsets append_copy(const ir::Network& source, bool keeps_sources, ir::Network& target) {
  const Offsets moved{target.nodes.size() - 1, target.branches.size()};
  target.nodes.insert(target.nodes.end(), source.nodes.begin() + 1, source.nodes.end());
  for (ir::Branch branch : source.branches) {
    branch.plus = moved(branch.plus);
    branch.minus = moved(branch.minus);
    std::erase_if(branch.terms,
                  [&](const ir::Term& t) { return t.of.kind == Quantity::Kind::unity && !keeps_sources; });
    for (ir::Term& term : branch.terms) {
      const bool is_current = term.of.kind == Quantity::Kind::current;
      term.of = is_current ? Quantity::current(moved(term.of.branch))
                           : Quantity{term.of.kind, moved(term.of.plus), moved(term.of.minus)};
    }
    target.branches.push_back(std::move(branch));
  }
  return moved;
}

ir::Output add_impedance(const ir::Network& source, const std::string& text, ir::Network& target) {
  const std::size_t open = text.find('(');
  if (!text.ends_with(')'))
    support::fail(source.where, fmt::format("'{}' has no closing bracket", text),
                  "write Zin(source) or Zout(a,b)");
  const Offsets moved = append_copy(source, false, target);
  std::string name;
  ir::Branch* test = nullptr;
  if (support::fold_case(text).starts_with("zin")) {
    test =
        &target.branches[moved(find_source(source, text.substr(open + 1, text.size() - open - 2))).index()];
    name = fmt::format("Zin({})", test->name);
  } else {
    const ir::Output port = frontend::resolve_output(source, "V" + text.substr(open));
    name = "Zout" + port.name.substr(1);
    test = &target.branches.emplace_back(ir::Branch{.name = name,
                                                    .plus = moved(port.quantity.plus),
                                                    .minus = moved(port.quantity.minus),
                                                    .where = source.where});
  }
  test->law = ir::Law::current;
  test->terms = {{-ir::one, {}}};
  return {name, Quantity::voltage(test->plus, test->minus), test->where};
}

}  // namespace

bool is_impedance(std::string_view output) {
  const std::string folded = support::fold_case(output);
  return folded.starts_with("zin(") || folded.starts_with("zout(");
}

ir::BranchId find_source(const ir::Network& network, std::string_view name) {
  const std::string wanted = support::fold_case(name);
  std::vector<std::string> sources;
  std::optional<ir::BranchId> on_sheet;
  for (std::size_t i = 0; i < network.branches.size(); ++i) {
    const std::string& source = network.branches[i].name;
    if (!network.branches[i].is_source || frontend::schematic::is_tie(source)) continue;
    if (support::fold_case(source) == wanted) return ir::BranchId(i);
    const std::string alias = frontend::schematic::name_on_sheet(source);
    if (!on_sheet && !alias.empty() && support::fold_case(alias) == wanted) on_sheet.emplace(i);
    sources.push_back(source);
  }
  if (on_sheet) return *on_sheet;
  support::fail(network.where, fmt::format("there is no independent source named '{}'", name),
                sources.empty() ? "add a V or I card" : "the sources are " + support::list_in_words(sources));
}

ir::Network with_test_ports(const ir::Network& network, std::optional<ir::BranchId> input,
                            std::span<const std::string> outputs) {
  ir::Network whole = network;
  whole.nodes.resize(1);
  whole.branches.clear();
  whole.outputs.clear();
  if (!std::ranges::all_of(outputs, is_impedance)) {
    append_copy(network, !input, whole);
    if (input) whole.branches[input->index()].terms.push_back({ir::one, {}});
    // Without this check, the test currents would hide that no source drives the other outputs.
    passes::require_source(whole, {});
  }
  for (const std::string& text : outputs) {
    whole.outputs.push_back(is_impedance(text) ? add_impedance(network, text, whole)
                                               : frontend::resolve_output(network, text));
  }
  return whole;
}

}  // namespace symsens::driver
