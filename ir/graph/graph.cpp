#include "ir/graph/graph.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace symsens::ir {
namespace {

static_assert(sizeof(Node) == 16);

using ConstantBits = std::array<Expr, 2>;

bool same(const Node& a, const Node& b) {
  return a.op == b.op && a.function == b.function && a.slots == b.slots;
}

std::size_t hash_of(const Node& node) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  std::uint64_t hash = static_cast<std::uint64_t>(node.op) << 8U | static_cast<std::uint64_t>(node.function);
  for (const Expr slot : node.slots) hash = (std::rotl(hash, 29) ^ slot.bits()) * golden_ratio;
  return hash >> 32U;
}

std::uint32_t latest_operand(const Node& node) {
  // The slots after the last operand are zero.
  return std::max({node.slots[0], node.slots[1], node.slots[2]}).node();
}

/// The first bucket, in the probe sequence of a node, that `is_final` accepts.
///
/// The sequence starts at a place that follows the node's latest operand. That operand is usually recent, so
/// the search stays in the cache however large the graph is. An operand with many users would crowd that
/// place, so after a few probes the sequence goes on from the node's hash.
template <class IsFinal>
std::size_t probe(const Node& node, std::size_t mask, const IsFinal& is_final) {
  constexpr std::size_t near_probes = 6;
  constexpr std::size_t spread = 256;
  const std::size_t hash = hash_of(node);
  if (node.arity > 0) {
    const std::size_t start = latest_operand(node) + (hash >> 24U) % spread;
    for (std::size_t at = start; at < start + near_probes; ++at) {
      if (is_final(at & mask)) return at & mask;
    }
  }
  // An odd step visits every bucket, and leaves a crowded place at once.
  std::size_t at = hash & mask;
  while (!is_final(at)) at = (at + (hash >> 8U | 1U)) & mask;
  return at;
}

Node constant_node(double magnitude) {
  const auto bits = std::bit_cast<ConstantBits>(magnitude);
  return Node{.op = Op::constant, .slots = {bits[0], bits[1], zero}};
}

bool is_exact_sum(double a, double b) { return (a + b) - a == b && (a + b) - b == a; }

bool is_exact_product(double a, double b, double product) {
  return std::isnormal(product) && std::fma(a, b, -product) == 0;
}

}  // namespace

double Node::constant() const { return std::bit_cast<double>(ConstantBits{slots[0], slots[1]}); }

Graph::Graph() : buckets_(64) {
  intern(constant_node(0));
  intern(constant_node(1));
  leaf(Op::imaginary, {.complex = true}, 0);
  leaf(Op::s, {.frequency_dependent = true, .complex = true}, 0);
}

void Graph::reserve(std::size_t nodes) {
  nodes_.reserve(nodes);
  first_users_.reserve(nodes);
}

Expr Graph::constant(double value) { return intern(constant_node(std::abs(value))).negated_if(value < 0); }

Expr Graph::constant(std::complex<double> value) {
  const Expr real = constant(value.real());
  return multiply_add(imaginary_unit, constant(value.imag()), real);
}

Expr Graph::parameter(ParameterId id) { return leaf(Op::parameter, {.parametric = true}, id.index()); }

Expr Graph::new_marker() { return marker(markers_); }

Expr Graph::marker(std::uint32_t index) {
  markers_ = std::max(markers_, index + 1);
  return leaf(Op::marker, {.marked = true, .complex = true}, index);
}

Expr Graph::add(Expr a, Expr b) {
  if (a.is_zero()) return b;
  if (b.is_zero()) return a;
  if (a == -b) return zero;
  if (const auto x = literal(a), y = literal(b); x && y && is_exact_sum(*x, *y)) return constant(*x + *y);
  if (b < a) std::swap(a, b);
  return operation(Op::add, {a.without_sign(), b.negated_if(a.negated())}).negated_if(a.negated());
}

Expr Graph::multiply(Expr a, Expr b) {
  if (b < a) std::swap(a, b);
  if (a.is_zero()) return zero;
  if (a.is_unit()) return b.negated_if(a.negated());
  if (const auto x = literal(a), y = literal(b); x && y && is_exact_product(*x, *y, *x * *y)) {
    return constant(*x * *y);
  }
  return operation(Op::multiply, {a.without_sign(), b.without_sign()}).negated_if(a.negated() != b.negated());
}

Expr Graph::divide(Expr a, Expr b) {
  if (b.is_unit()) return a.negated_if(b.negated());
  if (a.is_zero() && !b.is_zero()) return zero;
  if (const auto x = literal(a), y = literal(b); x && y && is_exact_product(*x / *y, *y, *x)) {
    return constant(*x / *y);
  }
  return operation(Op::divide, {a.without_sign(), b.without_sign()}).negated_if(a.negated() != b.negated());
}

Expr Graph::call(Function function, Expr a, Expr b) {
  if (!accepts_complex(function) && (traits(a).complex || traits(b).complex)) {
    throw std::logic_error("a real function of a complex expression");
  }
  if (function == Function::im && !traits(a).complex) return zero;
  return is_binary(function) ? operation(Op::call, {a, b}, function) : operation(Op::call, {a}, function);
}

Expr Graph::less(Expr a, Expr b) {
  if (const auto x = literal(a), y = literal(b); x && y) return *x < *y ? one : zero;
  return operation(Op::less, {a, b});
}

Expr Graph::select(Expr condition, Expr if_true, Expr if_false) {
  if (literal(condition) || if_true == if_false) return condition.is_zero() ? if_false : if_true;
  return operation(Op::select, {condition.without_sign(), if_true, if_false});
}

Expr Graph::peak(Expr a, Expr b) {
  if (b < a) std::swap(a, b);
  return b.is_zero() ? zero : operation(Op::peak, {a.without_sign(), b.without_sign()});
}

Expr Graph::norm(Expr a) {
  return a.is_zero() || a.is_unit() ? a.without_sign() : operation(Op::norm, {a.without_sign()});
}

Expr Graph::stop_gradient(Expr a) {
  return literal(a) ? a : operation(Op::stop_gradient, {a.without_sign()}).negated_if(a.negated());
}

Expr Graph::rebuild(const Node& pattern, std::span<const Expr> operands) {
  if (pattern.op == Op::marker) return marker(pattern.leaf_index());
  if (operands.empty()) return intern(pattern);
  const Expr a = operands[0];
  const Expr b = operands.size() > 1 ? operands[1] : zero;
  switch (pattern.op) {
    case Op::add: return add(a, b);
    case Op::multiply: return multiply(a, b);
    case Op::divide: return divide(a, b);
    case Op::call: return call(pattern.function, a, b);
    case Op::less: return less(a, b);
    case Op::select: return select(a, b, operands[2]);
    case Op::peak: return peak(a, b);
    case Op::norm: return norm(a);
    case Op::stop_gradient: return stop_gradient(a);
    default: throw std::logic_error("a leaf takes no operands");
  }
}

Expr Graph::leaf(Op op, Traits traits, std::uint32_t index) {
  return intern(Node{.op = op, .traits = traits, .slots = {Expr::of_node(index), zero, zero}});
}

Expr Graph::operation(Op op, std::initializer_list<Expr> operands, Function function) {
  Node node{.op = op, .function = function};
  for (const Expr operand : operands) {
    node.traits = node.traits | traits(operand);
    node.slots[node.arity++] = operand;
  }
  node.traits = traits_of(op, function, node.traits);
  return intern(node);
}

Expr Graph::intern(const Node& node) {
  if (node.arity > 0) {
    std::uint32_t& first = first_users_[latest_operand(node)];
    if (first == 0) {
      first = static_cast<std::uint32_t>(nodes_.size());
      return append(node);
    }
    if (same(nodes_[first], node)) return Expr::of_node(first);
  }
  if (3 * hashed_.size() >= buckets_.size()) grow_buckets();
  const std::size_t at = probe(node, buckets_.size() - 1, [&](std::size_t bucket) {
    return buckets_[bucket] == 0 || same(nodes_[buckets_[bucket] - 1], node);
  });
  if (buckets_[at] != 0) return Expr::of_node(buckets_[at] - 1);
  hashed_.push_back(static_cast<std::uint32_t>(nodes_.size()));
  buckets_[at] = hashed_.back() + 1;
  return append(node);
}

Expr Graph::append(const Node& node) {
  nodes_.push_back(node);
  first_users_.push_back(0);
  return Expr::of_node(nodes_.size() - 1);
}

void Graph::grow_buckets() {
  buckets_.assign(std::max(2 * buckets_.size(), std::bit_floor(nodes_.capacity())), 0);
  const auto is_empty = [&](std::size_t bucket) { return buckets_[bucket] == 0; };
  for (const std::uint32_t i : hashed_) buckets_[probe(nodes_[i], buckets_.size() - 1, is_empty)] = i + 1;
}

}  // namespace symsens::ir
