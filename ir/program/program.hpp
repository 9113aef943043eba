// A kernel as expressions: the representation between derivation and lowering.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ir/graph/graph.hpp"
#include "ir/results.hpp"

namespace symsens::ir {

struct Program {
  Graph graph;
  /// The parameter with this number, one after the last, is the frequency in hertz.
  std::size_t parameter_count = 0;
  /// The names and types of the results.
  ResultList result_list;
  /// Whether all arithmetic is real. Each complex result then has two expressions, the real part first.
  bool is_real = false;

  /// In the order of `result_list`.
  std::vector<Expr> results;
  /// Real and never negative. The results of a point are trusted if these add up to at most 1, and if the
  /// results and the watched values are finite.
  std::vector<Expr> error_estimates;
  std::vector<Expr> watched;
  /// By result, or empty: whether it is certain to be finite if the error estimates and the watched values
  /// are. Such a result needs no check of its own.
  std::vector<bool> is_bounded;

  /// The results, the error estimates, then the watched values.
  std::vector<Expr> roots() const {
    std::vector<Expr> all = results;
    all.insert(all.end(), error_estimates.begin(), error_estimates.end());
    all.insert(all.end(), watched.begin(), watched.end());
    return all;
  }

  /// The inverse of roots().
  void set_roots(std::span<const Expr> all) {
    for (std::vector<Expr>* group : {&results, &error_estimates, &watched}) {
      std::ranges::copy(all.first(group->size()), group->begin());
      all = all.subspan(group->size());
    }
  }

  /// The same description with a new graph and no roots, for a pass to build into.
  Program without_expressions() const { return {{}, parameter_count, result_list, is_real}; }
};

}  // namespace symsens::ir
