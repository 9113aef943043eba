#include "passes/lower/select.hpp"

#include <map>
#include <set>

#include "ir/graph/cone.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;
using ir::Op;
using ir::Opcode;
using ir::ValueId;

struct Signed {
  ValueId id;
  bool negated = false;
};

class Selector {
 public:
  explicit Selector(const ir::Program& program)
      : graph_(program.graph), cone_(graph_, program.roots()), facts_(cone_.size()) {
    tape_.parameter_count = program.parameter_count;
    tape_.result_count = program.results.size();
    tape_.instructions.reserve(cone_.size() + 2 * program.results.size());
    for (const Expr root : program.roots()) ++facts(root).uses;
    for (const Expr expr : cone_.nodes()) count_uses(graph_[expr]);
    for (const Expr result : program.results) prefer_sign(result, result.negated());
    for (std::size_t i = cone_.size(); i-- > 0;) plan(cone_.nodes()[i]);
    for (const Expr expr : cone_.nodes()) {
      if (!facts(expr).is_fused)
        facts(expr).value = select(graph_[expr], facts(expr).wanted_negated.value_or(false));
    }
    for (std::uint32_t i = 0; i < program.results.size(); ++i)
      store(Opcode::result, i, positive(program.results[i]));
    for (const Expr error_estimate : program.error_estimates)
      store(Opcode::error_estimate, ir::summand, positive(error_estimate));
    for (const Expr value : program.watched) {
      if (!graph_.literal(value)) store(Opcode::error_estimate, ir::must_be_finite, value_of(value).id);
    }
  }

  ir::Tape tape() && { return std::move(tape_); }

 private:
  struct Facts {
    std::uint32_t uses = 0;
    bool is_fused = false;
    std::optional<bool> wanted_negated;
    /// The value on the tape for this node. It may be the negative of the node.
    Signed value;
  };

  Facts& facts(Expr expr) { return facts_[cone_.position(expr)]; }

  void count_uses(const ir::Node& node) {
    for (const Expr operand : node.operands()) ++facts(operand).uses;
  }

  /// Whether the node can be computed with this sign, as far as is known at this point.
  bool prefer_sign(Expr expr, bool negated) {
    std::optional<bool>& wanted = facts(expr).wanted_negated;
    const Op op = graph_[expr].op;
    if (!wanted) wanted = negated && op != Op::parameter && op <= Op::divide;
    return *wanted == negated;
  }

  /// Runs from users to operands.
  void plan(Expr expr) {
    const ir::Node node = graph_[expr];
    if (node.op == Op::add) {
      for (const Expr operand : {node.slots[1], node.slots[0]}) {
        if (graph_[operand].op != Op::multiply || facts(operand).uses != 1) continue;
        facts(operand).is_fused = true;
        break;
      }
    } else if ((node.op == Op::multiply || node.op == Op::divide) && facts(expr).wanted_negated) {
      // A product cannot choose its sign. So one factor keeps its sign, and the other factor adapts.
      const std::size_t free =
          facts(node.slots[1]).wanted_negated || graph_[node.slots[1]].op == Op::parameter ? 0 : 1;
      const bool other_is_negated = !prefer_sign(node.slots.at(1 - free), false);
      prefer_sign(node.slots.at(free), *facts(expr).wanted_negated != other_is_negated);
    }
  }

  Signed value_of(Expr expr) {
    const Signed value = facts(expr).value;
    return {value.id, value.negated != expr.negated()};
  }

  ValueId positive(Expr expr) {
    const Signed value = value_of(expr);
    if (!value.negated) return value.id;
    if (const std::optional<double> literal = graph_.literal(expr)) return constant(*literal);
    const auto [known, is_new] = negations_.try_emplace(value.id);
    if (is_new) known->second = tape_.append({.opcode = Opcode::negate, .slots = {value.id}});
    return known->second;
  }

  ValueId constant(double value) {
    tape_.constants.push_back(value);
    return tape_.append(
        {.opcode = Opcode::constant, .index = static_cast<std::uint32_t>(tape_.constants.size() - 1)});
  }

  ValueId emit(Opcode opcode, ValueId a, ValueId b, ValueId c = {}) {
    return tape_.append({.opcode = opcode, .slots = {a, b, c}});
  }

  void store(Opcode opcode, std::uint32_t index, ValueId value) {
    if (opcode == Opcode::error_estimate && index == ir::must_be_finite && !watched_.insert(value).second)
      return;
    tape_.append({.opcode = opcode, .index = index, .slots = {value}});
  }

  Signed select_sum(Expr a, Expr b, bool negated) {
    if (facts(a).is_fused) std::swap(a, b);
    const Signed x = value_of(a.negated_if(negated));
    if (facts(b).is_fused) {
      const Signed u = value_of(graph_[b].slots[0]);
      const Signed v = value_of(graph_[b].slots[1]);
      const bool product_is_negated = (u.negated != v.negated) != (b.negated() != negated);
      const Opcode opcode =
          product_is_negated ? (x.negated ? Opcode::negated_multiply_subtract : Opcode::negated_multiply_add)
                             : (x.negated ? Opcode::multiply_subtract : Opcode::multiply_add);
      return {emit(opcode, u.id, v.id, x.id), negated};
    }
    const Signed y = value_of(b.negated_if(negated));
    if (x.negated == y.negated) return {emit(Opcode::add, x.id, y.id), negated != x.negated};
    return {x.negated ? emit(Opcode::subtract, y.id, x.id) : emit(Opcode::subtract, x.id, y.id), negated};
  }

  Signed select(const ir::Node& node, bool negated) {
    switch (node.op) {
      case Op::constant: return {constant(negated ? -node.constant() : node.constant()), negated};
      case Op::parameter:
        if (node.leaf_index() == tape_.parameter_count) return {tape_.append({.opcode = Opcode::frequency})};
        return {tape_.append({.opcode = Opcode::parameter, .index = node.leaf_index()})};
      case Op::add: return select_sum(node.slots[0], node.slots[1], negated);
      case Op::multiply:
      case Op::divide: {
        const Signed a = value_of(node.slots[0]);
        const Signed b = value_of(node.slots[1]);
        return {emit(node.op == Op::multiply ? Opcode::multiply : Opcode::divide, a.id, b.id),
                a.negated != b.negated};
      }
      case Op::peak: return {emit(Opcode::peak, value_of(node.slots[0]).id, value_of(node.slots[1]).id)};
      default: break;
    }
    const Opcode opcode = node.op == Op::call   ? Opcode::call
                          : node.op == Op::less ? Opcode::less
                                                : Opcode::select;
    ir::Instruction instruction{.opcode = opcode, .function = node.function};
    for (std::size_t i = 0; i < node.arity; ++i) instruction.slots.at(i) = positive(node.slots.at(i));
    return {tape_.append(instruction)};
  }

  const ir::Graph& graph_;
  ir::Cone cone_;
  std::vector<Facts> facts_;
  std::map<ValueId, ValueId> negations_;
  std::set<ValueId> watched_;
  ir::Tape tape_;
};

}  // namespace

ir::Tape select_instructions(const ir::Program& program) { return Selector(program).tape(); }

}  // namespace symsens::passes
