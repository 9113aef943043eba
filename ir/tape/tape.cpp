#include "ir/tape/tape.hpp"

#include <algorithm>

namespace symsens::ir {

std::size_t Tape::operation_count() const {
  return std::ranges::count_if(
      instructions, [](const Instruction& i) { return !is_load(i.opcode) && !is_store(i.opcode); });
}

}  // namespace symsens::ir
