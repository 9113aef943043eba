// The C that `symsens emit` writes, as a peer for calls with one point.
#pragma once

#include <memory>

#include "symsens/circuit.hpp"

namespace symsens::bench {

class EmittedC {
 public:
  /// Compiles the value and the Jacobian with `cc -O2 -march=native`, and loads them. Throws if that fails.
  explicit EmittedC(const Circuit& circuit);

  /// The median time of one point at the nominal values.
  double seconds_per_point() const;

 private:
  std::unique_ptr<void, int (*)(void*)> library_;
};

}  // namespace symsens::bench
