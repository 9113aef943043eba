// Hides latency: starts a long chain of dependent instructions early, beside the work that comes before it.
//
// The processor reorders only the next hundred or so instructions. A pivot's reciprocal, or the recurrence of
// a ladder, is a longer chain than it can cover with those. So each instruction gets a deadline, from the
// places of its users and its own latency, and moves up if it stands after its deadline. All others keep
// their order, because every move lengthens the life of a value.
#pragma once

#include "ir/tape/tape.hpp"

namespace symsens::passes {

/// The same instructions in another order, so the results have the same bits.
ir::Tape hoist_long_chains(ir::Tape tape);

}  // namespace symsens::passes
