#include "ir/graph/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace symsens::ir {
namespace {

using Complex = std::complex<double>;

double largest_part(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

Complex call(const Node& node, std::span<const Complex> arguments) {
  if (node.traits.complex || node.function == Function::im)
    return apply(node.function, arguments.front(), arguments.back());
  return apply(node.function, arguments.front().real(), arguments.back().real());
}

}  // namespace

std::vector<Complex> evaluate(const Graph& graph, std::span<const Expr> roots,
                              std::span<const double> parameters, Complex s) {
  return evaluate(graph, Cone(graph, roots), roots, parameters, s);
}

std::vector<Complex> evaluate(const Graph& graph, const Cone& cone, std::span<const Expr> roots,
                              std::span<const double> parameters, Complex s) {
  return evaluate_over<Complex>(graph, cone, roots,
                                [&](const Node& node, std::span<const Complex> x) -> Complex {
                                  switch (node.op) {
                                    case Op::constant: return node.constant();
                                    case Op::imaginary: return {0, 1};
                                    case Op::s: return s;
                                    case Op::parameter: return parameters[node.leaf_index()];
                                    case Op::call: return call(node, x);
                                    case Op::less: return x[0].real() < x[1].real() ? 1 : 0;
                                    case Op::select: return x[0].real() != 0 ? x[1] : x[2];
                                    case Op::peak: return std::max(largest_part(x[0]), largest_part(x[1]));
                                    case Op::norm: return std::norm(x[0]);
                                    case Op::stop_gradient: return x[0];
                                    default: return 1;
                                  }
                                });
}

Complex evaluate(const Graph& graph, Expr root, std::span<const double> parameters, Complex s) {
  return evaluate(graph, std::span(&root, 1), parameters, s).front();
}

double real_value(const Node& node, std::span<const double> operands) {
  switch (node.op) {
    case Op::constant: return node.constant();
    case Op::add: return operands[0] + operands[1];
    case Op::multiply: return operands[0] * operands[1];
    case Op::divide: return operands[0] / operands[1];
    case Op::call: return apply(node.function, operands.front(), operands.back());
    case Op::less: return operands[0] < operands[1] ? 1 : 0;
    case Op::select: return operands[0] != 0 ? operands[1] : operands[2];
    case Op::stop_gradient: return operands[0];
    default: return NAN;
  }
}

Complex s_at(double hertz) { return {0, 2 * std::numbers::pi * hertz}; }

}  // namespace symsens::ir
