#pragma once

#include <vector>

#include "ir/tape/tape.hpp"

namespace symsens::passes {

/// Copies instructions from one tape to another, in any order that respects their operands.
class TapeCopier {
 public:
  explicit TapeCopier(const ir::Tape& source)
      : source_(source),
        target_{{}, source.constants, source.parameter_count, source.uniform_count, source.result_count},
        images_(source.instructions.size()) {
    target_.instructions.reserve(source.instructions.size());
  }

  ir::Tape& target() { return target_; }
  ir::ValueId image(ir::ValueId id) const { return images_[id.index()]; }

  void copy(ir::ValueId id) {
    ir::Instruction instruction = source_[id];
    for (ir::ValueId& operand : instruction.operands()) operand = image(operand);
    images_[id.index()] = target_.append(instruction);
  }

 private:
  const ir::Tape& source_;
  ir::Tape target_;
  std::vector<ir::ValueId> images_;
};

}  // namespace symsens::passes
