#include "passes/derivatives/adjoint.hpp"

#include "ir/graph/differentiate.hpp"
#include "support/ranges.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;

/// Adds up the second derivatives of each output, in their places among the results.
class Hessians {
 public:
  Hessians(ir::Graph& graph, const ir::ResultList& list, std::span<const AdjointTerm> terms,
           std::span<const Expr> variables, std::span<Expr> results)
      : graph_(graph),
        list_(list),
        terms_(terms),
        variables_(variables),
        slopes_(variables.size()),
        results_(results) {
    for (std::size_t c = 0; c < terms.size(); ++c) {
      const std::vector<Expr> slopes = gradient(graph, terms[c].weight, variables);
      for (std::size_t p = 0; p < slopes.size(); ++p) {
        if (!slopes[p].is_zero()) slopes_[p].push_back({c, slopes[p]});
      }
    }
  }

  /// Adds the terms from the solution's derivative by one variable, and from the weights' second derivatives.
  void add_variable(std::size_t p, const Respond& respond) {
    if (slopes_[p].empty()) return;
    const std::vector<Expr> change = respond(support::transformed(slopes_[p], [&](const Injection& slope) {
      return Injection{slope.term, graph_.multiply(slope.amount, terms_[slope.term].forward)};
    }));
    for (std::size_t q = 0; q < variables_.size(); ++q) {
      for (const auto& [c, slope] : slopes_[q])
        subtract(p, q, c, q == p ? graph_.add(slope, slope) : slope, change[c]);
    }
    for (const auto& [c, slope] : slopes_[p]) {
      const std::vector<Expr> curvatures = gradient(graph_, slope, variables_.first(p + 1));
      for (std::size_t q = 0; q <= p; ++q) subtract(p, q, c, curvatures[q], terms_[c].forward);
    }
  }

 private:
  void subtract(std::size_t p, std::size_t q, std::size_t term, Expr slope, Expr forward) {
    for (std::size_t output = 0; output < list_.quantities().size(); ++output) {
      const Expr factor = graph_.multiply(slope, terms_[term].adjoint[output]);
      Expr& entry = results_[list_.position(output, p, q)];
      entry = graph_.multiply_add(-factor, forward, entry);
    }
  }

  ir::Graph& graph_;
  const ir::ResultList& list_;
  std::span<const AdjointTerm> terms_;
  std::span<const Expr> variables_;
  /// By variable: the derivatives of the weights that depend on it.
  std::vector<std::vector<Injection>> slopes_;
  std::span<Expr> results_;
};

std::vector<Expr> jacobian(ir::Graph& graph, std::span<const AdjointTerm> terms,
                           std::span<const Expr> variables, std::size_t output) {
  const std::vector<ir::Seed> seeds = support::transformed(terms, [&](const AdjointTerm& term) {
    const Expr product = graph.multiply(term.adjoint[output], term.forward);
    const ir::Node node = graph[term.weight];
    if (node.op != ir::Op::divide || !node.slots[0].is_unit()) return ir::Seed{term.weight, -product};
    // The slope of 1 / Z is minus its square. The chain rule would scale the complex product twice.
    const Expr square = graph.multiply(term.weight, term.weight);
    return ir::Seed{node.slots[1], graph.multiply(square, product).negated_if(term.weight.negated())};
  });
  return gradient(graph, seeds, variables);
}

}  // namespace

std::vector<Expr> with_derivatives(ir::Graph& graph, const ir::ResultList& list, std::span<const Expr> values,
                                   std::span<const AdjointTerm> terms, std::span<const Expr> variables,
                                   const Respond& respond) {
  std::vector<Expr> results(list.size());
  for (std::size_t output = 0; output < values.size(); ++output) {
    results[list.position(output)] = values[output];
    if (list.order() == 0) continue;
    const std::vector<Expr> row = jacobian(graph, terms, variables, output);
    for (std::size_t p = 0; p < row.size(); ++p) results[list.position(output, p)] = row[p];
  }
  if (list.order() < 2) return results;
  Hessians hessians(graph, list, terms, variables, results);
  for (std::size_t p = 0; p < variables.size(); ++p) hessians.add_variable(p, respond);
  return results;
}

}  // namespace symsens::passes
