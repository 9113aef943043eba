// The calling convention of a running tape, whichever engine runs it.
#pragma once

#include <cstddef>
#include <cstdint>

namespace symsens::ir {

/// Where an engine finds the parameters and puts the results.
enum class Addressing : std::uint8_t {
  rows,    ///< Rows of reals, a stride apart.
  arrays,  ///< An array for each parameter, and a row of complex numbers for each two results.
};

/// A batch of points. Each input and result is a row, with one column for each point. Only `work` is aligned.
struct Frame {
  /// A multiple of the engine's granularity.
  std::size_t count = 0;
  /// Parameter p of point i is parameters[p * parameter_stride + i].
  const double* parameters = nullptr;
  std::size_t parameter_stride = 0;
  const double* hertz = nullptr;
  const double* uniforms = nullptr;
  /// Result r of point i is results[r * result_stride + i].
  double* results = nullptr;
  std::size_t result_stride = 0;
  /// An engine whose granularity is 1 may write on to the next multiple of its lanes.
  double* error_estimates = nullptr;
  /// Engine::work_size() doubles at a multiple of 64 bytes.
  double* work = nullptr;
  /// With Addressing::arrays, parameter p of point i is arrays[p][first + i] instead, and result r is
  /// results[r / 2 * result_stride + 2 * i + r % 2].
  const double* const* arrays = nullptr;
  std::size_t first = 0;
};

/// An executable form of a tape. Any number of threads can share one engine, each with its own Frame.
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  /// How many points it evaluates at once.
  virtual std::size_t lanes() const = 0;
  /// The fewest points that it takes. This is a power of two, and divides lanes().
  virtual std::size_t granularity() const { return lanes(); }
  virtual std::size_t work_size() const = 0;
  /// Does not allocate.
  virtual void run(const Frame& frame) const = 0;
};

}  // namespace symsens::ir
