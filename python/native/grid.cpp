// Binds Kernel::evaluate_grid. The sets are divided into blocks, and each thread streams its blocks into the
// complex results.

#include <chrono>
#include <mutex>
#include <thread>

#include "broadcast.hpp"
#include "convert.hpp"
#include "support/aligned_buffer.hpp"
#include "support/thread_pool.hpp"

namespace symsens::python {
namespace {

/// All arrays are contiguous.
struct GridCall {
  std::span<const double> hertz;
  std::size_t sets = 0;
  /// By parameter, and then by set.
  const double* parameters = nullptr;
  /// By result, then by frequency, and then by set.
  std::complex<double>* results = nullptr;
};

/// Safe to call from several threads at once.
class GridCaller {
 public:
  explicit GridCaller(const Broadcaster& owner) : kernel_(owner.kernel()) {}

  const Kernel& kernel() const { return kernel_; }

  CallReport run(const GridCall& call, std::size_t threads) {
    const std::size_t blocks = (call.sets + block - 1) / block;
    support::ThreadPool pool(blocks > 1 ? threads : 1);
    std::vector<Worker> workers;
    while (workers.size() < pool.size()) workers.push_back(take_worker());
    const std::function<void()> poll = [caller = std::this_thread::get_id(), next = Clock::now()]() mutable {
      if (std::this_thread::get_id() != caller || Clock::now() < next) return;
      poll_signals();
      next = Clock::now() + std::chrono::milliseconds(100);
    };
    pool.share(blocks,
               [&](std::size_t b, std::size_t member) { run_block(call, b * block, workers[member], poll); });
    CallReport report;
    const std::scoped_lock lock(mutex_);
    for (Worker& worker : workers) {
      report += worker.report;
      report.unconverged += std::exchange(worker.report, {}).unconverged;
      idle_.push_back(std::move(worker));
    }
    return report;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::size_t block = Grid::max_streamed_sets;
  static constexpr std::size_t stride = block + support::line_reals;

  struct Worker {
    Workspace workspace;
    /// The parameters of a block, and then its results at one frequency.
    support::AlignedBuffer rows;
    CallReport report{};
  };

  Worker take_worker() {
    const std::scoped_lock lock(mutex_);
    if (idle_.empty())
      return {kernel_.workspace(),
              support::AlignedBuffer((kernel_.nominal().size() + kernel_.layout().size()) * stride)};
    Worker worker = std::move(idle_.back());
    idle_.pop_back();
    return worker;
  }

  void run_block(const GridCall& call, std::size_t first, Worker& worker,
                 const std::function<void()>& poll) const {
    const std::size_t count = std::min(block, call.sets - first);
    double* const parameters = worker.rows.data();
    double* const results = parameters + kernel_.nominal().size() * stride;
    for (std::size_t p = 0; p < kernel_.nominal().size(); ++p)
      std::copy_n(call.parameters + p * call.sets + first, count, parameters + p * stride);
    const auto store = [&](std::size_t f) {
      for (std::size_t r = 0; 2 * r < kernel_.layout().size(); ++r) {
        const double* const re = results + 2 * r * stride;
        std::complex<double>* const target = call.results + (r * call.hertz.size() + f) * call.sets + first;
        for (std::size_t i = 0; i < count; ++i) target[i] = {re[i], re[stride + i]};
      }
      poll();
    };
    worker.report += kernel_.evaluate_grid(
        {count, call.hertz.size(), call.hertz.data(), parameters, results, stride, nullptr, store},
        worker.workspace);
    worker.report.unconverged += worker.workspace.unconverged();
  }

  Kernel kernel_;
  std::mutex mutex_;
  /// Workers are reused, because a workspace keeps what depends only on the frequencies.
  std::vector<Worker> idle_;
};

bool fits(const py::buffer_info& view, std::string_view format, const std::vector<py::ssize_t>& shape) {
  return view.format == format && view.shape == shape && PyBuffer_IsContiguous(view.view(), 'C') != 0;
}

py::tuple evaluate(GridCaller& self, const py::buffer& results, const py::buffer& hertz,
                   const py::buffer& parameters, std::size_t threads) {
  const py::buffer_info out = results.request(true);
  const py::buffer_info frequencies = hertz.request();
  const py::buffer_info values = parameters.request();
  const py::ssize_t sets = values.ndim == 2 ? values.shape[1] : 0;
  const auto rows = static_cast<py::ssize_t>(self.kernel().layout().size() / 2);
  if (!fits(frequencies, "d", {frequencies.size}) ||
      !fits(values, "d", {std::ssize(self.kernel().nominal()), sets}) ||
      !fits(out, "Zd", {rows, frequencies.size, sets}))
    throw py::value_error("the arrays do not fit this kernel");
  const GridCall call{
      {static_cast<const double*>(frequencies.ptr), static_cast<std::size_t>(frequencies.size)},
      static_cast<std::size_t>(sets),
      static_cast<const double*>(values.ptr),
      static_cast<std::complex<double>*>(out.ptr)};
  const CallReport report = unlocked([&] { return self.run(call, threads); });
  return py::make_tuple(report.redone, report.singular, report.unconverged);
}

}  // namespace

void bind_grid(py::module_& module) {
  py::class_<GridCaller>(module, "Grid")
      .def(py::init<const Broadcaster&>())
      .def(
          "info",
          [](const GridCaller& self) { return info_of(unlocked([&] { return self.kernel().grid_info(); })); })
      .def("evaluate", evaluate);
}

}  // namespace symsens::python
