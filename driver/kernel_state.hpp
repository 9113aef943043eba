// The private data of the public classes Kernel and Workspace.
#pragma once

#include <array>
#include <mutex>

#include "driver/pipeline.hpp"
#include "driver/request/resolve.hpp"
#include "symsens/kernel.hpp"

namespace symsens {

/// The entry whose code compile() generates.
inline driver::Entry entry_for(const Options& options) {
  if (options.vary == Vary::frequency) return driver::Entry::sweep;
  return options.for_arrays ? driver::Entry::arrays : driver::Entry::batch;
}

struct Kernel::State {
  /// Generates the code for one entry. The code for each other entry is generated on its first use.
  State(driver::KernelTapes tapes, driver::Entry entry, const driver::CodeOptions& options);

  /// Safe to call from any thread.
  const runtime::Runner& runner(driver::Entry which) const;
  void allocate_scratch(Workspace& workspace, driver::Entry which) const;
  /// Throws std::invalid_argument if the rows are incomplete, or if the workspace belongs to another kernel.
  BatchReport run(runtime::Rows rows, driver::Entry which, Workspace& workspace) const;
  /// A short way for a batch of one point. Returns false if run() must do it, and report any fault.
  bool run_single(const Batch& point, Workspace& workspace) const;

  driver::Signature signature;
  driver::Entry first_entry;
  KernelInfo info;

 private:
  ir::Tape tape_;
  std::shared_ptr<const driver::BiasTapes> bias_;
  driver::CodeOptions code_options_;
  runtime::Fallback fallback_;
  /// Indexed by Entry.
  mutable std::array<std::once_flag, driver::entry_count> is_generated_;
  mutable std::array<std::optional<runtime::Runner>, driver::entry_count> runners_;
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
  /// Of the last call.
  std::size_t unconverged = 0;
};

}  // namespace symsens
