#include "ir/text/infix.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

#include "ir/graph/cone.hpp"

namespace symsens::ir {
namespace {

using Operands = std::span<const std::string>;

std::string call_text(const Graph& graph, const Node& node, Operands x, InfixDialect dialect) {
  if (dialect == InfixDialect::ngspice && node.function == Function::pow) {
    // Its pow() drops the sign of the base, and its pwr() keeps it.
    const bool is_odd = std::abs(std::fmod(graph.literal(node.slots[1]).value_or(0), 2)) == 1;
    return fmt::format("{}({},{})", is_odd ? "pwr" : "pow", x[0], x[1]);
  }
  if (node.function == Function::im) return "(2*pi*hertz)";
  if (dialect == InfixDialect::ngspice && node.function == Function::atan2)
    return fmt::format("(2*atan({0}/(sqrt({0}*{0}+{1}*{1})+{1})))", x[0], x[1]);
  return fmt::format("{}({})", node.function == Function::log ? "ln" : name_of(node.function),
                     fmt::join(x.first(is_binary(node.function) ? 2 : 1), ","));
}

std::string node_text(const Graph& graph, const Node& node, Operands x, const InfixNotation& notation) {
  switch (node.op) {
    case Op::constant: return fmt::format("{}", node.constant());
    case Op::imaginary: return "sqrt(-1)";
    case Op::s: return "s";
    case Op::parameter: return notation.names[node.leaf_index()];
    case Op::add: return fmt::format("({}+{})", x[0], x[1]);
    case Op::multiply: return fmt::format("({}*{})", x[0], x[1]);
    case Op::divide: return fmt::format("({}/{})", x[0], x[1]);
    case Op::less: return fmt::format("({} < {})", x[0], x[1]);
    case Op::select: return fmt::format("(({} != 0) ? {} : {})", x[0], x[1], x[2]);
    case Op::call: return call_text(graph, node, x, notation.dialect);
    default: throw std::logic_error("a netlist has no way to write this expression");
  }
}

}  // namespace

std::string infix(const Graph& graph, Expr root, const InfixNotation& notation) {
  constexpr std::size_t longest = 600;
  const Cone cone(graph, {&root, 1});
  std::vector<std::string> texts;
  const auto text_of = [&](Expr expr) {
    const std::string& text = texts[cone.position(expr)];
    return expr.negated() ? "(-" + text + ")" : text;
  };
  for (const Expr expr : cone.nodes()) {
    const Node node = graph[expr];
    std::vector<std::string> operands;
    for (const Expr operand : node.operands()) operands.push_back(text_of(operand));
    const std::string text = node_text(graph, node, operands, notation);
    texts.push_back(text.size() > longest ? notation.define(text) : text);
  }
  return text_of(root);
}

}  // namespace symsens::ir
