// The expression graph. Every analysis produces one.
//
// Nodes are complex-valued and take 16 bytes each. They are stored in one array, operands before their users.
// The builder eliminates common subexpressions (hash consing) and folds identities, so no pass can make a
// duplicate. A sign is stored in the reference to a node, so negation needs no node. Constants are folded
// only if the result is exact, so a graph can be evaluated again in higher precision.
#pragma once

#include <array>
#include <compare>
#include <complex>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ir/function.hpp"
#include "ir/ids.hpp"

namespace symsens::ir {

/// A node of a Graph, or its negative. The default is zero.
class Expr {
 public:
  constexpr Expr() = default;
  static constexpr Expr of_node(std::size_t node) { return Expr(static_cast<std::uint32_t>(node << 1U)); }

  constexpr std::uint32_t node() const { return bits_ >> 1U; }
  constexpr bool negated() const { return (bits_ & 1U) != 0; }
  constexpr std::uint32_t bits() const { return bits_; }
  constexpr bool is_zero() const { return bits_ == 0; }
  constexpr bool is_unit() const { return node() == 1; }

  constexpr Expr operator-() const { return is_zero() ? *this : Expr(bits_ ^ 1U); }
  constexpr Expr negated_if(bool condition) const { return condition ? -*this : *this; }
  constexpr Expr without_sign() const { return of_node(node()); }
  constexpr auto operator<=>(const Expr&) const = default;

 private:
  constexpr explicit Expr(std::uint32_t bits) : bits_(bits) {}
  std::uint32_t bits_ = 0;
};

// Every graph starts with these nodes.
inline constexpr Expr zero = Expr::of_node(0);
inline constexpr Expr one = Expr::of_node(1);
inline constexpr Expr imaginary_unit = Expr::of_node(2);
/// s = j 2 pi f.
inline constexpr Expr laplace_s = Expr::of_node(3);

enum class Op : std::uint8_t {
  constant,   ///< A real number, never negative.
  imaginary,  ///< j.
  s,
  parameter,  ///< Real.
  marker,     ///< A formal variable that a pass differentiates by and then replaces. No back end sees one.
  add,        ///< The first operand is never negated.
  multiply,   ///< Neither operand is negated.
  divide,     ///< Neither operand is negated.
  call,       ///< An elementary function.
  less,       ///< 1 if a < b, else 0, for real operands.
  select,     ///< b if the real a is not 0, else c.
  peak,       ///< The largest of |re a|, |im a|, |re b| and |im b|.
  norm,       ///< |a|^2.
  /// The value of a, with the derivative zero by definition. It marks a scale factor that cancels in every
  /// result.
  stop_gradient,
};

/// How many operands a node has. Only a call looks at `function`.
constexpr std::size_t arity_of(Op op, Function function) {
  if (op <= Op::marker) return 0;
  if (op == Op::call) return is_binary(function) ? 2 : 1;
  return op == Op::select ? 3 : op == Op::norm || op == Op::stop_gradient ? 1 : 2;
}

/// What a node's value varies with, and whether it can be complex.
struct Traits {
  bool parametric : 1 = false;
  bool frequency_dependent : 1 = false;
  bool marked : 1 = false;
  bool complex : 1 = false;

  bool operator==(const Traits&) const = default;
  bool is_constant() const { return !parametric && !frequency_dependent && !marked; }
};

struct Node {
  Op op = Op::constant;
  Function function{};
  std::uint8_t arity = 0;
  Traits traits;
  /// The operands. A leaf stores its index, or the bits of its value, here instead.
  std::array<Expr, 3> slots{};

  std::span<const Expr> operands() const { return {slots.data(), arity}; }
  double constant() const;
  /// Which parameter or marker this is.
  std::uint32_t leaf_index() const { return slots[0].node(); }
};

/// The traits of an operation on operands that have these traits, combined by `|`.
constexpr Traits traits_of(Op op, Function function, Traits operands) {
  if (op == Op::less || op == Op::peak || op == Op::norm || (op == Op::call && function == Function::im))
    operands.complex = false;
  return operands;
}

constexpr Traits operator|(Traits a, Traits b) {
  return {a.parametric || b.parametric, a.frequency_dependent || b.frequency_dependent, a.marked || b.marked,
          a.complex || b.complex};
}

/// An expression with the name under which it is printed.
struct NamedExpr {
  std::string name;
  Expr value;
};

class Graph {
 public:
  Graph();

  std::size_t size() const { return nodes_.size(); }
  /// Returns a copy, because adding a node can move the array.
  Node operator[](Expr expr) const { return nodes_[expr.node()]; }
  Traits traits(Expr expr) const { return nodes_[expr.node()].traits; }
  /// The signed value of a constant node.
  std::optional<double> literal(Expr expr) const {
    const Node& node = nodes_[expr.node()];
    if (node.op != Op::constant) return std::nullopt;
    return expr.negated() ? -node.constant() : node.constant();
  }
  /// Makes room for this many nodes in all.
  void reserve(std::size_t nodes);

  Expr constant(double value);
  Expr constant(std::complex<double> value);
  Expr parameter(ParameterId id);
  /// A marker that the graph does not hold yet.
  Expr new_marker();
  Expr marker(std::uint32_t index);

  Expr add(Expr a, Expr b);
  Expr subtract(Expr a, Expr b) { return add(a, -b); }
  Expr multiply(Expr a, Expr b);
  Expr divide(Expr a, Expr b);
  Expr call(Function function, Expr a, Expr b = zero);
  Expr less(Expr a, Expr b);
  Expr select(Expr condition, Expr if_true, Expr if_false);
  Expr peak(Expr a, Expr b);
  Expr norm(Expr a);
  Expr stop_gradient(Expr a);

  /// a b + c.
  Expr multiply_add(Expr a, Expr b, Expr c) { return add(multiply(a, b), c); }
  /// The operation of `pattern`, which may be another graph's, on other operands. A leaf is copied.
  Expr rebuild(const Node& pattern, std::span<const Expr> operands);

 private:
  Expr leaf(Op op, Traits traits, std::uint32_t index);
  Expr operation(Op op, std::initializer_list<Expr> operands, Function function = {});
  Expr intern(const Node& node);
  Expr append(const Node& node);
  void grow_buckets();

  std::vector<Node> nodes_;
  /// By node: the first node whose latest operand it is, or 0. Most nodes are found here, with no hashing.
  std::vector<std::uint32_t> first_users_;
  /// A hash table of the other nodes, with open addressing. Each bucket has a node number plus one, or 0.
  std::vector<std::uint32_t> buckets_;
  std::vector<std::uint32_t> hashed_;
  std::uint32_t markers_ = 0;
};

}  // namespace symsens::ir
