#include "frontend/elaborate/names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/parse/cards/words.hpp"
#include "frontend/schematic/names.hpp"
#include "frontend/source/cards.hpp"

namespace symsens::frontend {
namespace {

template <class Named>
std::size_t look_up(std::unordered_map<std::string, std::size_t>& table, const std::vector<Named>& all,
                    std::string_view name, Text where, std::string_view what) {
  if (table.empty()) {
    table.reserve(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) table.emplace(support::fold_case(all[i].name), i);
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (const std::string alias = schematic::name_on_sheet(all[i].name); !alias.empty())
        table.emplace(support::fold_case(alias), i);
    }
  }
  if (const auto found = table.find(support::fold_case(name)); found != table.end()) return found->second;
  std::vector<std::string> known;
  known.reserve(all.size());
  for (const Named& named : all) known.push_back(named.name);
  throw Fault(where, fmt::format("there is no {} named '{}'", what, name), support::suggest(name, known));
}

}  // namespace

ir::NodeId Names::node(Text name) {
  // In some dialects, these are ordinary nodes.
  const std::string folded = support::fold_case(name);
  const auto has_name = [&](const ir::CircuitNode& each) { return is_keyword(each.name, folded); };
  if (is_ground(folded) && std::ranges::none_of(network_->nodes, has_name)) return ir::ground;
  return ir::NodeId(look_up(nodes_, network_->nodes, name, name, "node"));
}

ir::BranchId Names::branch(std::string_view name, Text where) {
  return ir::BranchId(look_up(branches_, network_->branches, name, where, "element with a current"));
}

ir::Output Names::output(Text text) {
  text = trim(text);
  const std::size_t open = text.find('(');
  const Text letter = trim(text.substr(0, open));
  std::vector<Text> names;
  if (open != Text::npos && text.ends_with(')'))
    names = split_words(text.substr(open + 1, text.size() - open - 2));
  if (is_keyword(letter, "i") && names.size() == 1) {
    const ir::BranchId id = branch(names[0], names[0]);
    return {fmt::format("I({})", (*network_)[id].name), ir::Quantity::current(id)};
  }
  if (!is_keyword(letter, "v") || names.empty() || names.size() > 2) {
    throw Fault(text, fmt::format("'{}' is not an output", text),
                "write V(node), V(node,node) or I(element)");
  }
  const ir::NodeId plus = node(names[0]);
  const ir::NodeId minus = names.size() == 2 ? node(names[1]) : ir::ground;
  const std::string second = names.size() == 2 ? ',' + (*network_)[minus].name : "";
  return {fmt::format("V({}{})", (*network_)[plus].name, second), ir::Quantity::voltage(plus, minus)};
}

}  // namespace symsens::frontend
