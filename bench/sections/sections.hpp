// The benchmark's sections. Each prints one Markdown table, and returns false if a row could not be measured.
#pragma once

#include <string>
#include <vector>

#include "symsens/options.hpp"

namespace symsens::bench {

/// The circuits that are timed unless others are named. The last is far larger than the rest.
inline std::vector<std::string> timed_examples() {
  return {"star", "elliptic", "inamp", "bandpass4", "mesh4", "ua741", "ladder100", "mesh16"};
}

struct Request {
  /// Names of examples, or netlist files. Empty for the section's own choice.
  std::vector<std::string> circuits;
  Method method = Method::automatic;
  /// How many times each measurement is repeated.
  std::size_t rounds = 5;
  bool ngspice = true;
  /// The sections of the ladders that `scaling` generates.
  std::vector<std::size_t> ladders{1000, 10000};

  std::vector<std::string> circuits_or(const std::vector<std::string>& usual) const {
    return circuits.empty() ? usual : circuits;
  }
};

/// Kernels against KLU, ngspice and the core's peak rate.
bool print_speed(const Request& request);

/// Kernels with the full Hessian against KLU.
bool print_hessian(const Request& request);

/// A switched circuit's exact Hessian against finite differences.
bool print_switched(const Request& request);

/// Two threads against one, and a frequency sweep against points that each have their own parameters.
bool print_modes(const Request& request);

/// Single points, and points far from the nominal values, against a full batch.
bool print_calls(const Request& request);

/// Monte Carlo runs, single points, scattered points and full batches against their peers, also with AVX2
/// alone.
bool print_uses(const Request& request);

/// How the costs grow with the length of a ladder.
bool print_scaling(const Request& request);

/// The errors of each method and of KLU.
bool print_accuracy(const Request& request);

}  // namespace symsens::bench
