#include "passes/lower/cost.hpp"

#include <algorithm>

#include "support/tuning.hpp"

namespace symsens::passes {

using tuning::cost::Timing;

Timing timing_of(ir::Opcode opcode) {
  if (ir::is_load(opcode) || ir::is_store(opcode)) return tuning::cost::load_or_store;
  switch (opcode) {
    case ir::Opcode::divide: return tuning::cost::quotient;
    case ir::Opcode::call: return tuning::cost::call;
    case ir::Opcode::add:
    case ir::Opcode::subtract: return tuning::cost::sum;
    default: return tuning::cost::product;
  }
}

double estimated_cycles(const ir::Tape& tape) {
  std::vector<double> ready;
  ready.reserve(tape.instructions.size());
  double issued = 0;
  double longest = 0;
  for (const ir::Instruction& instruction : tape.instructions) {
    double start = 0;
    for (const ir::ValueId operand : instruction.operands()) start = std::max(start, ready[operand.index()]);
    const Timing timing = timing_of(instruction.opcode);
    ready.push_back(start + timing.latency);
    issued += timing.issue;
    longest = std::max(longest, ready.back());
  }
  return std::max(issued, longest - tuning::cost::overlap);
}

}  // namespace symsens::passes
