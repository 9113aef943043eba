// Circuits from text, for tests of what a netlist means and of what symsens says about it.
#pragma once

#include <numeric>

#include "tests/harness/point.hpp"

namespace symsens::test {

inline Circuit circuit_of(const std::string& cards, const ReadOptions& options = {}) {
  return Circuit::parse("title\n" + cards + "\n", "t.cir", options);
}

inline Point point_of(const Circuit& circuit, double hertz, const std::string& output = "V(out)") {
  return evaluate(
      compile(circuit, {.outputs = {output}, .frequencies = {hertz}, .engine = Engine::interpreter}), hertz);
}

/// All warnings and notes.
inline std::string said_of(const Circuit& circuit) {
  return std::accumulate(circuit.warnings().begin(), circuit.warnings().end(), std::string());
}

}  // namespace symsens::test
