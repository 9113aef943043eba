// The operators and functions of netlist expressions. Each one builds graph nodes and also computes the
// nominal value. An operation on constants is folded into one constant, rounded as in double precision.
#pragma once

#include <optional>
#include <span>

#include "frontend/parse/cards/grammar.hpp"
#include "ir/graph/graph.hpp"

namespace symsens::frontend {

/// An expression of parameters, which is real unless it depends on s.
struct Value {
  ir::Expr expr;
  /// Nothing if it depends on a symbol or on s.
  std::optional<double> nominal;

  Value operator-() const { return {-expr, nominal ? std::optional(-*nominal) : nominal}; }
};

/// Throws the Fault for a call that should have had `expected` arguments.
[[noreturn]] void reject_argument_count(const Step& step, std::size_t expected);

class Arithmetic {
 public:
  explicit Arithmetic(ir::Graph& graph) : graph_(&graph) {}

  /// The value as a number, if it does not depend on any parameter.
  std::optional<double> literal(const Value& a) const {
    return a.nominal ? graph_->literal(a.expr) : std::nullopt;
  }

  bool is_real(const Value& a) const { return !graph_->traits(a.expr).complex; }

  Value constant(double number) const { return {graph_->constant(number), number}; }
  Value add(const Value& a, const Value& b) const;
  Value subtract(const Value& a, const Value& b) const { return add(a, -b); }
  Value multiply(const Value& a, const Value& b) const;
  Value divide(const Value& a, const Value& b) const;
  Value power(const Value& base, const Value& exponent) const;
  Value call(ir::Function function, const Value& a, const Value& b = {ir::zero, 0}) const;
  Value less(const Value& a, const Value& b) const;
  Value select(const Value& condition, const Value& if_true, const Value& if_false) const;
  Value smaller(const Value& a, const Value& b) const { return select(less(b, a), b, a); }
  Value larger(const Value& a, const Value& b) const { return select(less(a, b), b, a); }
  /// The magnitude of a real or complex value. Only that of a real value or of a multiple of s counts as
  /// real.
  Value absolute(const Value& a) const;
  /// 2 pi f, which is real. It is never negative, even at a sideband of a switched circuit.
  Value angular_frequency() const;
  /// 0 for a negative x, and a line of slope 1 above `width`. A parabola joins the two.
  Value ramp(const Value& x, const Value& width) const;
  /// limit tanh(x / limit).
  Value saturate(const Value& x, const Value& limit) const;

  /// Performs a Step of kind `call`. Throws Fault if there is no such function, or a constant is not finite.
  Value apply(const Step& step, std::span<const Value> arguments) const;

 private:
  template <class Fold, class Build>
  Value combine(const Value& a, const Value& b, Fold fold, Build build) const;

  ir::Graph* graph_;
};

}  // namespace symsens::frontend
