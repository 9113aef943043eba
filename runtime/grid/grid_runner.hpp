// Runs a grid of parameter sets by frequencies, with one set in each vector lane.
//
// The first stage runs once for a block of sets, and the second once for each frequency. The third stage
// computes the points from both. A point that the third stage flags goes to the kernel's general code.
#pragma once

#include "runtime/grid/frequency_stage.hpp"
#include "runtime/grid/point_queue.hpp"

namespace symsens::runtime {

struct GridStages {
  std::unique_ptr<ir::Engine> per_set;
  /// The number of results of `per_set`, which are the parameters of `per_point`.
  std::size_t set_results = 0;
  FrequencyStage per_frequency;
  std::unique_ptr<ir::Engine> per_point;
  support::VectorUnit unit{};
};

/// The memory of one workspace.
struct GridMemory {
  struct Scratch {
    PointQueue queue;
    /// Rows for a block of sets: the parameters, the results of the first stage, the results and the error
    /// estimates. This and the engines' work memory are allocated on the first use of the stages.
    std::optional<support::AlignedBuffer> rows{};
    support::AlignedBuffer work{0};
  };

  /// The code must outlive the memory.
  GridMemory(const GeneralCode& general, std::size_t threads);

  std::vector<Scratch> by_thread;
  FrequencyStage::Cache frequencies;
};

/// With so few sets, a vector is better filled with the points of several frequencies, so stages do not help.
bool has_few_sets(const Grid& grid);

/// The grid has points and a stride. If `stages` is null, the general code runs every point. One memory
/// serves only one object of stages.
RunReport run_grid(const Grid& grid, const GridStages* stages, support::ThreadPool& pool, GridMemory& memory);

}  // namespace symsens::runtime
