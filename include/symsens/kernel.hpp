// A compiled response with its derivatives.
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "symsens/circuit.hpp"
#include "symsens/layout.hpp"
#include "symsens/options.hpp"

namespace symsens {

enum class PointStatus : std::uint8_t {
  /// The error estimate was within its limit. With Options::precise, such a point is recomputed too.
  ok,
  /// The error estimate was too large, so the point was recomputed in higher precision: with error bounds, or
  /// else until two results agreed.
  /// Agreement is strong evidence of a correct result, but not a proof.
  recomputed,
  /// At least one result has no finite value at this point. Such results are NaN.
  singular,
  /// Another name for `recomputed`.
  redone = recomputed,
};

/// Points to evaluate, in the caller's memory. Each input and result is a row with a column for each point.
/// The results must not overlap the inputs.
struct Batch {
  std::size_t count = 0;
  /// Point i is at hertz[i].
  const double* hertz = nullptr;
  /// Parameter p of point i is parameters[p * stride + i].
  const double* parameters = nullptr;
  /// The real number at position r of the Layout is written to results[r * stride + i].
  double* results = nullptr;
  /// The distance between rows. 0 means `count`.
  std::size_t stride = 0;
  /// If given, receives one entry for each point.
  PointStatus* status = nullptr;
};

/// Many frequencies with one set of parameters. Results, stride and status are as in a Batch.
struct FrequencySweep {
  std::size_t count = 0;
  const double* hertz = nullptr;
  /// Parameter p of every point is parameters[p].
  const double* parameters = nullptr;
  double* results = nullptr;
  std::size_t stride = 0;
  PointStatus* status = nullptr;
};

/// Points whose parameters are in arrays of their own, and whose results are complex numbers.
struct ArrayBatch {
  std::size_t count = 0;
  const double* hertz = nullptr;
  /// Parameter p of point i is parameters[p][i].
  const double* const* parameters = nullptr;
  /// The complex result at position r of the Layout is written to results[r / 2 * stride + i].
  std::complex<double>* results = nullptr;
  /// The distance between rows, in complex numbers. 0 means `count`.
  std::size_t stride = 0;
  PointStatus* status = nullptr;
};

/// Every one of several sets of parameters at every one of several frequencies. Each row has a column for
/// each set.
struct Grid {
  static constexpr std::size_t max_streamed_sets = 512;

  std::size_t sets = 0;
  std::size_t frequencies = 0;
  const double* hertz = nullptr;
  /// Parameter p of set i is parameters[p * stride + i].
  const double* parameters = nullptr;
  /// At frequency f, the real number at position r of the Layout is written to
  /// results[(f * Layout::size() + r) * stride + i].
  double* results = nullptr;
  /// The distance between rows. 0 means `sets`.
  std::size_t stride = 0;
  /// If given, status[f * stride + i] receives the status of each point.
  PointStatus* status = nullptr;
  /// If set, the results are streamed: each frequency is written to the rows of frequency 0, and then this
  /// function is called with its number. The whole call runs on the caller's thread, and has at most
  /// `max_streamed_sets` sets.
  std::function<void(std::size_t)> on_frequency{};
  /// Gives bit-for-bit the results of Kernel::evaluate, at about its speed.
  bool as_batch = false;
};

/// What Kernel::evaluate_grid computes at each point.
enum class GridForm : std::uint8_t {
  direct,        ///< The operations of Kernel::evaluate.
  polynomials,   ///< Two polynomials in s, whose coefficients are computed once for each set.
  multilinear,   ///< Two polynomials in the variable parts, whose coefficients are computed once for each
                 ///< frequency.
  compensation,  ///< A small linear system for the variable parts, whose matrix is computed once for each
                 ///< frequency.
};

constexpr std::string_view name_of(GridForm form) {
  switch (form) {
    case GridForm::polynomials: return "polynomials";
    case GridForm::multilinear: return "multilinear";
    case GridForm::compensation: return "compensation";
    case GridForm::direct: break;
  }
  return "direct";
}

/// How many points of a call did not have the status `ok`.
struct BatchReport {
  std::size_t redone = 0;
  std::size_t singular = 0;

  /// Another name for `redone`: the number of points that were recomputed in higher precision.
  std::size_t recomputed() const { return redone; }

  BatchReport& operator+=(const BatchReport& other) {
    redone += other.redone;
    singular += other.singular;
    return *this;
  }
};

/// How a kernel was compiled. The figures are for the kind of call that compile() prepared.
struct KernelInfo {
  Method method = Method::extract;
  Engine engine = Engine::native;
  /// The number of points in one SIMD vector.
  std::size_t lanes = 1;
  /// Real operations for one point; a multiply-add counts once.
  std::size_t operations = 0;
  /// The additional operations that run once for a sweep, or once for each set of a grid.
  std::size_t set_up_operations = 0;
  /// The reasons for the choice of method and engine, one sentence each.
  std::vector<std::string> reasons;
  /// Formatted messages, ready to print.
  std::vector<std::string> warnings;
  /// Whether the kernel solves for the operating point of each set of parameters.
  bool solves_bias = false;
  /// The width of the SIMD instructions in use.
  std::size_t vector_bits = 0;
  /// For a grid: its form, and the additional operations that run once for each frequency.
  GridForm grid_form = GridForm::direct;
  std::size_t frequency_operations = 0;
};

/// Scratch memory and threads for calling one kernel. A workspace serves one call at a time.
class Workspace {
 public:
  Workspace(Workspace&& other) noexcept;
  Workspace& operator=(Workspace&& other) noexcept;
  ~Workspace();

  /// The number of threads that share each call, including the caller's thread.
  std::size_t threads() const;
  /// How many points of the last call had no operating point. They count as singular too, and their results
  /// are NaN.
  std::size_t unconverged() const;

 private:
  friend class Kernel;
  struct State;
  explicit Workspace(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

/// Immutable and cheap to copy. Any number of threads may call a kernel, each with its own Workspace.
class Kernel {
 public:
  const std::vector<std::string>& parameters() const;
  const std::vector<double>& nominal() const;
  const std::vector<std::string>& outputs() const;
  const Layout& layout() const;
  const KernelInfo& info() const;
  /// The same for evaluate_grid(). It prepares that call if compile() did not.
  const KernelInfo& grid_info() const;

  /// Each call with this workspace is divided among `threads` threads, but at most one per core. 0 means all
  /// cores. The results do not depend on the number of threads. Several threads are faster only for calls
  /// that take more than about 0.1 ms.
  Workspace workspace(std::size_t threads = 1) const;

  /// The results of a point do not depend on the other points of the batch. On one thread, the call allocates
  /// memory only to recompute a point, or on the first use of a kind of call that compile() did not prepare.
  BatchReport evaluate(const Batch& batch, Workspace& workspace) const;
  /// Gives bit-for-bit the results of evaluate(). Operations that do not depend on frequency run only once.
  BatchReport sweep(const FrequencySweep& points, Workspace& workspace) const;
  /// Gives bit-for-bit the results of evaluate(). The caller does not have to copy its data into and out of
  /// rows.
  BatchReport evaluate_arrays(const ArrayBatch& batch, Workspace& workspace) const;
  /// The fastest call for many sets at the same frequencies. It may use another formula than evaluate(), so
  /// the last digits differ. A point at which that formula may have an error above 1e-10 gets the results of
  /// evaluate() instead. The workspace keeps what depends only on the frequencies for the next call.
  BatchReport evaluate_grid(const Grid& grid, Workspace& workspace) const;

 private:
  friend Kernel compile(const Circuit& circuit, const Options& options);
  struct State;
  explicit Kernel(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

/// Throws Error if the circuit is singular, a name is unknown or a parameter has no value.
Kernel compile(const Circuit& circuit, const Options& options = {});

}  // namespace symsens
