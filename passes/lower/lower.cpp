#include "passes/lower/lower.hpp"

#include "ir/verify/verify.hpp"
#include "passes/lower/hoist.hpp"
#include "passes/lower/scale.hpp"
#include "passes/lower/schedule.hpp"
#include "passes/lower/select.hpp"
#include "passes/simplify/fold.hpp"

namespace symsens::passes {
namespace {

ir::Tape verified(ir::Tape tape) {
  ir::verify(tape);
  return tape;
}

/// Whether every parameter is an input in its own place, and no operation has only constants as operands.
bool has_nothing_to_fold(const ir::Program& real, std::span<const ir::ParameterId> inputs) {
  if (inputs.size() != real.parameter_count) return false;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].index() != i) return false;
  }
  for (std::size_t i = 0; i < real.graph.size(); ++i) {
    const ir::Node node = real.graph[ir::Expr::of_node(i)];
    if (node.arity > 0 && node.traits.is_constant()) return false;
  }
  return true;
}

/// The program over its inputs alone, with the fixed parameters folded into constants.
ir::Program bind_fixed_parameters(const ir::Program& real, std::span<const double> values,
                                  std::span<const ir::ParameterId> inputs) {
  ir::Program bound{{},           inputs.size(),        real.result_list, true,
                    real.results, real.error_estimates, real.watched};
  bound.graph.reserve(real.graph.size());
  std::vector<ir::Expr> bindings =
      support::transformed(values, [&](double value) { return bound.graph.constant(value); });
  for (std::size_t i = 0; i < inputs.size(); ++i)
    bindings[inputs[i].index()] = bound.graph.parameter(ir::ParameterId(i));
  bindings.push_back(bound.graph.parameter(ir::ParameterId(bound.parameter_count)));
  bound.set_roots(bind_and_fold(real.graph, real.roots(), bound.graph, bindings));
  return bound;
}

}  // namespace

ir::Tape lower(const ir::Program& real, std::span<const double> values,
               std::span<const ir::ParameterId> inputs) {
  const ir::Tape selected = has_nothing_to_fold(real, inputs)
                                ? select_instructions(real)
                                : select_instructions(bind_fixed_parameters(real, values, inputs));
  return verified(
      hoist_long_chains(gather_error_estimates(schedule(selected), Watch::in_pairs, real.is_bounded)));
}

ir::Tape lower(const Problem& problem, const ir::Program& real) {
  return lower(real, problem.domain.values, problem.variables);
}

ir::Tape lower_to_floats(const Problem& problem, const ir::Program& real, std::span<const Inputs> samples) {
  const ir::Tape scheduled =
      schedule(select_instructions(bind_fixed_parameters(real, problem.domain.values, problem.variables)));
  return verified(gather_error_estimates(scale_for_float(scheduled, samples), Watch::singly));
}

ir::Tape lower_exactly(const ir::Program& real) {
  const ir::Program unguarded{real.graph, real.parameter_count, real.result_list, true, real.results};
  return verified(gather_error_estimates(schedule(select_instructions(unguarded)), Watch::in_pairs));
}

}  // namespace symsens::passes
