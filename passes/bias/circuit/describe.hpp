// The large-signal description of a whole circuit. Linearization has three steps:
//
//   describe           the DC equations of devices and branches     (here)
//   solve              Newton's method, with aids to convergence    (runtime/bias/)
//   add_small_signal   branches and parameters for the slopes       (here)
#pragma once

#include <vector>

#include "passes/bias/devices/devices.hpp"

namespace symsens::passes::bias {

struct Description {
  /// Adds the small-signal models to the network. Call it once, after the bias has its solution. Returns
  /// warnings about that solution.
  std::function<std::vector<support::Diagnostic>()> add_small_signal;
  std::vector<support::Diagnostic> warnings;
  /// Node voltages from which to start, by NodeId, or nothing.
  std::vector<double> start;
  /// The nonlinear parts as ngspice must get them: each device has its own model, with the user's changes.
  ir::LargeSignal resolved;
  /// ngspice's AC analysis, if ngspice has already run.
  std::optional<Reference> reference;
};

/// Fills the equations of `bias`, and adds the inner nodes of devices to the network. The network, the
/// large-signal parts and the bias must outlive the result. Throws Error if a value that the equations need
/// is not known.
Description describe(ir::Network& network, const ir::LargeSignal& large_signal, const ir::Requests& requests,
                     std::set<std::string>& known_settings, Deadline deadline, ir::Bias& bias);

/// The place of the first nonlinear part, for errors about the operating point as a whole.
support::Span cause_of(const ir::Network& network, const ir::LargeSignal& large_signal);

}  // namespace symsens::passes::bias
