// The private data of the public classes Kernel and Workspace.
#pragma once

#include <array>
#include <mutex>

#include "driver/grid/grid_code.hpp"
#include "driver/pipeline.hpp"
#include "driver/request/resolve.hpp"
#include "symsens/kernel.hpp"

namespace symsens {

struct Kernel::State {
  /// Generates the code for the call that the options name. Other code is generated on its first use.
  State(driver::KernelTapes tapes, Circuit circuit, Options options);

  /// If not, a grid runs the code of a batch. The first stage of that code keeps the operating points.
  bool has_grid_stages() const { return !bias_ && !options_.precise; }
  /// These two are safe to call from any thread.
  const driver::GridCode& grid_code() const;
  const runtime::Runner& runner(driver::Entry which) const;
  void allocate_scratch(Workspace& workspace, driver::Entry which) const;
  /// Throws std::invalid_argument if the rows are incomplete, or if the workspace belongs to another kernel.
  BatchReport run(runtime::Rows rows, driver::Entry which, Workspace& workspace) const;
  /// A short way for a batch of one point. Returns false if run() must do it, and report any fault.
  bool run_single(const Batch& point, Workspace& workspace) const;
  BatchReport run_grid(Grid points, Workspace& workspace) const;

  driver::Signature signature;
  /// Empty if compile() prepared only the stages of a grid.
  std::optional<driver::Entry> first_entry;
  KernelInfo info;

 private:
  /// Throws std::invalid_argument if the workspace belongs to another kernel.
  Workspace::State& begin_call(Workspace& workspace) const;

  /// The request, from which the form of a grid is derived.
  Circuit circuit_;
  Options options_;
  ir::Tape tape_;
  std::shared_ptr<const driver::BiasTapes> bias_;
  driver::CodeOptions code_options_;
  runtime::Fallback fallback_;
  runtime::GeneralCode general_;
  /// Indexed by Entry.
  mutable std::array<std::once_flag, driver::entry_count> is_generated_;
  mutable std::array<std::optional<runtime::Runner>, driver::entry_count> runners_;
  mutable std::once_flag is_grid_generated_;
  mutable std::optional<driver::GridCode> grid_code_;
};

struct Workspace::State {
  /// Keeps the kernel alive, so that no other kernel can get its address.
  std::shared_ptr<const void> owner;
  support::ThreadPool pool;

  /// The runner of an entry, with scratch memory for each thread of the pool.
  struct EntryScratch {
    const runtime::Runner* runner = nullptr;
    std::vector<runtime::Runner::Scratch> scratches;
  };
  /// Each element is empty until the first call through its entry.
  std::array<EntryScratch, driver::entry_count> by_entry{};
  std::optional<runtime::GridMemory> grid{};
  /// Of the last call.
  std::size_t unconverged = 0;
};

}  // namespace symsens
