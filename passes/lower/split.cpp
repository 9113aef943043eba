#include "passes/lower/split.hpp"

#include <numbers>
#include <stdexcept>

#include "ir/graph/cone.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;
using ir::Function;
using ir::Op;

struct Parts {
  Expr re;
  Expr im;

  Parts negated_if(bool condition) const { return {re.negated_if(condition), im.negated_if(condition)}; }
};

/// Complex arithmetic on pairs of real expressions.
class ComplexBuilder {
 public:
  explicit ComplexBuilder(ir::Program& target) : g_(target.graph), watched_(target.watched) {}

  Parts add(Parts a, Parts b) { return {g_.add(a.re, b.re), g_.add(a.im, b.im)}; }

  /// a b + c, as chains in which every product is the operand of a sum, so that the two can be fused.
  Parts multiply_add(Parts a, Parts b, Parts c = {}) {
    const Expr re = g_.multiply_add(a.re, b.re, c.re);
    const Expr im = g_.multiply_add(a.re, b.im, c.im);
    const Expr real = g_.multiply_add(-a.im, b.im, re);
    return {real, g_.multiply_add(a.im, b.re, im)};
  }

  Expr norm(Parts a, Expr plus = ir::zero) {
    return g_.multiply_add(a.im, a.im, g_.multiply_add(a.re, a.re, plus));
  }

  Parts divide(Parts a, Parts b) {
    if (a.im.is_zero() && b.im.is_zero()) return {g_.divide(a.re, b.re)};
    return multiply_add(a, reciprocal(b));
  }

  Expr peak(Parts a) { return a.re.is_zero() || a.im.is_zero() ? g_.add(a.re, a.im) : g_.peak(a.re, a.im); }

  Parts call(Function function, Parts z, Parts w) {
    switch (function) {
      case Function::sqrt: return power(z, {g_.constant(0.5)});
      case Function::pow: return power(z, w);
      case Function::exp: return polar(g_.call(Function::exp, z.re), z.im);
      case Function::log: return log(z);
      case Function::sinh: return hyperbolic(Function::sinh, Function::cosh, z);
      case Function::cosh: return hyperbolic(Function::cosh, Function::sinh, z);
      case Function::tanh: return tanh(z);
      case Function::sin: return over_j(hyperbolic(Function::sinh, Function::cosh, times_j(z)));
      case Function::cos: return hyperbolic(Function::cosh, Function::sinh, times_j(z));
      case Function::tan: return over_j(tanh(times_j(z)));
      default: throw std::logic_error("a real function of a complex expression");
    }
  }

 private:
  static Parts times_j(Parts z) { return {-z.im, z.re}; }
  static Parts over_j(Parts z) { return {z.im, -z.re}; }

  Parts reciprocal(Parts b) {
    if (b.im.is_zero()) return {g_.divide(ir::one, b.re)};
    if (b.re.is_zero()) return {ir::zero, g_.divide(-ir::one, b.im)};
    watched_.push_back(norm(b));
    const Expr scale = g_.divide(ir::one, watched_.back());
    return {g_.multiply(b.re, scale), g_.multiply(-b.im, scale)};
  }

  Parts polar(Expr magnitude, Expr angle) {
    const Expr re = g_.multiply(magnitude, g_.call(Function::cos, angle));
    return {re, g_.multiply(magnitude, g_.call(Function::sin, angle))};
  }

  Parts log(Parts z) {
    const Expr twice = g_.call(Function::log, norm(z));
    return {g_.multiply(g_.constant(0.5), twice), g_.call(Function::atan2, z.im, z.re)};
  }

  Parts power(Parts z, Parts w) {
    const Parts exponent = multiply_add(w, log(z));
    if (!w.im.is_zero()) return polar(g_.call(Function::exp, exponent.re), exponent.im);
    const Expr half = g_.multiply(g_.constant(0.5), w.re);
    return polar(g_.call(Function::pow, norm(z), half), exponent.im);
  }

  Parts hyperbolic(Function of_real, Function of_imaginary, Parts z) {
    const Expr re = polar(g_.call(of_real, z.re), z.im).re;
    return {re, polar(g_.call(of_imaginary, z.re), z.im).im};
  }

  /// By the addition theorem, which does not overflow for a large real part as sinh / cosh would.
  Parts tanh(Parts z) {
    const Expr a = g_.call(Function::tanh, z.re);
    const Expr b = g_.call(Function::tan, z.im);
    return divide({a, b}, {ir::one, g_.multiply(a, b)});
  }

  ir::Graph& g_;
  std::vector<Expr>& watched_;
};

class Splitter {
 public:
  Splitter(const ir::Graph& source, std::span<const Expr> roots, ir::ParameterId hertz, ir::Program& target)
      : source_(source),
        cone_(source, roots),
        hertz_(hertz),
        g_(target.graph),
        builder_(target),
        uses_(cone_.size()),
        is_summand_(cone_.size()),
        parts_(cone_.size()) {
    // A complex multiply-add, of two nodes, becomes eight.
    g_.reserve(4 * cone_.size());
    for (const Expr root : roots) ++uses_[cone_.position(root)];
    for (const Expr expr : cone_.nodes()) {
      const ir::Node node = source_[expr];
      for (const Expr operand : node.operands()) {
        ++uses_[cone_.position(operand)];
        is_summand_[cone_.position(operand)] = node.op == Op::add;
      }
    }
    for (std::size_t i = 0; i < cone_.size(); ++i) {
      if (!is_absorbed(cone_.nodes()[i])) parts_[i] = split(source_[cone_.nodes()[i]]);
    }
  }

  Parts operator[](Expr expr) const { return parts_[cone_.position(expr)].negated_if(expr.negated()); }

 private:
  /// A product or norm whose one user is a sum is built as part of that sum.
  bool is_absorbed(Expr expr) const {
    const std::size_t at = cone_.position(expr);
    return (source_[expr].op == Op::multiply || source_[expr].op == Op::norm) && uses_[at] == 1 &&
           is_summand_[at];
  }

  Parts accumulate(Expr term, Parts sum) {
    if (!is_absorbed(term)) return builder_.add((*this)[term], sum);
    const ir::Node product = source_[term];
    if (product.op == Op::norm) {
      const Expr re = builder_.norm((*this)[product.slots[0]], sum.re.negated_if(term.negated()));
      return {re.negated_if(term.negated()), sum.im};
    }
    return builder_.multiply_add((*this)[product.slots[0]].negated_if(term.negated()),
                                 (*this)[product.slots[1]], sum);
  }

  Parts split(const ir::Node& node) {
    std::array<Parts, 3> x;
    for (std::size_t i = 0; i < node.arity; ++i) x.at(i) = (*this)[node.slots.at(i)];
    switch (node.op) {
      case Op::constant: return {g_.constant(node.constant())};
      case Op::imaginary: return {ir::zero, ir::one};
      case Op::s: return {ir::zero, g_.multiply(g_.constant(2 * std::numbers::pi), g_.parameter(hertz_))};
      case Op::parameter: return {g_.parameter(ir::ParameterId(node.leaf_index()))};
      case Op::add: {
        const std::size_t first = is_absorbed(node.slots[0]) && !is_absorbed(node.slots[1]) ? 1 : 0;
        return accumulate(node.slots.at(1 - first), accumulate(node.slots.at(first), {}));
      }
      case Op::multiply: return builder_.multiply_add(x[0], x[1]);
      case Op::divide: return builder_.divide(x[0], x[1]);
      case Op::call:
        if (node.function == Function::im) return {x[0].im};
        if (node.traits.complex) return builder_.call(node.function, x[0], x[1]);
        return {g_.call(node.function, x[0].re, x[1].re)};
      case Op::less: return {g_.less(x[0].re, x[1].re)};
      case Op::select: return {g_.select(x[0].re, x[1].re, x[2].re), g_.select(x[0].re, x[1].im, x[2].im)};
      case Op::peak: {
        const Expr first = builder_.peak(x[0]);
        return {g_.peak(first, builder_.peak(x[1]))};
      }
      case Op::norm: return {builder_.norm(x[0])};
      case Op::stop_gradient: return x[0];
      case Op::marker: break;
    }
    throw std::logic_error("a marker has reached lowering");
  }

  const ir::Graph& source_;
  ir::Cone cone_;
  ir::ParameterId hertz_;
  ir::Graph& g_;
  ComplexBuilder builder_;
  std::vector<std::uint32_t> uses_;
  std::vector<bool> is_summand_;
  std::vector<Parts> parts_;
};

}  // namespace

ir::Program split_complex(const ir::Program& program) {
  ir::Program real = program.without_expressions();
  real.is_real = true;
  const Splitter parts(program.graph, program.roots(), ir::ParameterId(program.parameter_count), real);
  const std::vector<ir::Result> entries = program.result_list.entries();
  for (std::size_t i = 0; i < entries.size(); ++i) {
    real.results.push_back(parts[program.results[i]].re);
    if (entries[i].type == ir::ValueType::complex) real.results.push_back(parts[program.results[i]].im);
  }
  for (std::size_t i = 0; i < program.is_bounded.size(); ++i)
    real.is_bounded.insert(real.is_bounded.end(), entries[i].type == ir::ValueType::complex ? 2 : 1,
                           program.is_bounded[i]);
  for (const Expr error_estimate : program.error_estimates)
    real.error_estimates.push_back(parts[error_estimate].re);
  for (const Expr value : program.watched)
    real.watched.insert(real.watched.end(), {parts[value].re, parts[value].im});
  return real;
}

}  // namespace symsens::passes
