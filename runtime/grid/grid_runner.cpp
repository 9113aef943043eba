#include "runtime/grid/grid_runner.hpp"

#include "support/cache_line.hpp"
#include "support/tuning.hpp"

namespace symsens::runtime {
namespace {

constexpr std::size_t block = Grid::max_streamed_sets;
/// An odd number of cache lines, so that the rows use all sets of the cache.
constexpr std::size_t stride = block + support::line_reals;

constexpr std::size_t parts_of(std::size_t whole, std::size_t each) { return (whole + each - 1) / each; }

using Scratch = GridMemory::Scratch;

struct Range {
  std::size_t first = 0;
  std::size_t count = 0;
};

/// A part of the grid for one thread.
struct Tile {
  Range sets, frequencies;
  /// Those of the tile's first frequency.
  const double* uniforms = nullptr;
};

/// Faster than a search, and nearly always false.
bool is_any_flagged(const double* error_estimates, std::size_t count, support::VectorUnit unit) {
  return support::run_on(unit, [=](auto) {
    std::int64_t any = 0;
#pragma omp simd reduction(| : any)
    for (std::size_t i = 0; i < count; ++i) any |= error_estimates[i] <= 1 ? 0 : 1;
    return any != 0;
  });
}

void run_staged(const GridStages& stages, const Grid& grid, const Tile& tile, Scratch& scratch) {
  const GeneralCode& general = scratch.queue.code();
  if (!scratch.rows) {
    scratch.work =
        support::AlignedBuffer(std::max(stages.per_set->work_size(), stages.per_point->work_size()));
    scratch.rows.emplace((general.parameter_count + stages.set_results + general.result_count + 1) * stride);
  }
  const auto [first, count] = tile.sets;
  const std::size_t lanes = std::max(stages.per_set->lanes(), stages.per_point->lanes());
  const std::size_t padded = parts_of(count, lanes) * lanes;
  double* const own_parameters = scratch.rows->data();
  double* const of_sets = own_parameters + general.parameter_count * stride;
  double* const own_results = of_sets + stages.set_results * stride;
  double* const estimates = own_results + general.result_count * stride;
  // The engines take whole vectors. Other counts go through rows of our own, and repeat the last set.
  const bool is_copied = padded > count || general.parameter_count == 0;
  for (std::size_t p = 0; p < general.parameter_count && is_copied; ++p) {
    double* const end =
        std::copy_n(grid.parameters + p * grid.stride + first, count, own_parameters + p * stride);
    std::fill_n(end, padded - count, end[-1]);
  }
  ir::Frame frame{.count = padded,
                  .parameters = is_copied ? own_parameters : grid.parameters + first,
                  .parameter_stride = is_copied ? stride : grid.stride,
                  .results = of_sets,
                  .result_stride = stride,
                  .error_estimates = estimates,
                  .work = scratch.work.data()};
  stages.per_set->run(frame);

  frame.parameters = of_sets;
  frame.parameter_stride = stride;
  frame.result_stride = is_copied ? stride : grid.stride;
  for (std::size_t k = 0; k < tile.frequencies.count; ++k) {
    const std::size_t f = tile.frequencies.first + k;
    double* const results = results_at(grid, general.result_count, first, f);
    frame.uniforms = tile.uniforms + k * stages.per_frequency.uniform_count();
    frame.results = is_copied ? own_results : results;
    stages.per_point->run(frame);
    for (std::size_t r = 0; r < general.result_count && is_copied; ++r)
      std::copy_n(own_results + r * stride, count, results + r * grid.stride);
    if (PointStatus* const status = status_at(grid, first, f)) std::fill_n(status, count, PointStatus::ok);
    const bool has_flags = is_any_flagged(estimates, count, stages.unit);
    for (std::size_t i = 0; has_flags && i < count; ++i) {
      if (!(estimates[i] <= 1)) scratch.queue.add(grid, first + i, f);
    }
    if (!grid.on_frequency) continue;
    scratch.queue.flush(grid);
    grid.on_frequency(f);
  }
}

void run_tile(const GridStages* stages, const Grid& grid, const Tile& tile, Scratch& scratch) {
  const std::size_t end = tile.frequencies.first + tile.frequencies.count;
  if (stages != nullptr) {
    run_staged(*stages, grid, tile, scratch);
  } else if (has_few_sets(grid)) {
    // The points of a set stay together, so that they share one operating point.
    for (std::size_t set = 0; set < grid.sets; ++set) {
      for (std::size_t f = tile.frequencies.first; f < end; ++f) scratch.queue.add(grid, set, f);
    }
  } else {
    for (std::size_t f = tile.frequencies.first; f < end; ++f) {
      scratch.queue.run_row(grid, tile.sets.first, tile.sets.count, f);
      if (grid.on_frequency) grid.on_frequency(f);
    }
  }
  scratch.queue.flush(grid);
}

}  // namespace

GridMemory::GridMemory(const GeneralCode& general, std::size_t threads) {
  while (by_thread.size() < threads) by_thread.push_back({PointQueue(general)});
}

bool has_few_sets(const Grid& grid) { return grid.sets < tuning::grid::min_sets && !grid.on_frequency; }

RunReport run_grid(const Grid& grid, const GridStages* stages, support::ThreadPool& pool,
                   GridMemory& memory) {
  for (Scratch& scratch : memory.by_thread) scratch.queue.reset();
  const FrequencyStage* const stage = stages != nullptr ? &stages->per_frequency : nullptr;
  const std::size_t uniforms = stage != nullptr ? stage->uniform_count() : 0;
  const std::size_t kept = std::max<std::size_t>(tuning::grid::max_kept_uniforms / (uniforms + 1), 1);
  const std::size_t blocks = parts_of(grid.sets, block);
  const std::size_t threads = grid.on_frequency ? 1 : pool.size();
  // If there are too few blocks for the threads, each block is divided by frequency.
  const std::size_t pieces = blocks < threads * tuning::batch::shares_per_thread ? threads : 1;
  for (std::size_t first = 0; first < grid.frequencies; first += kept) {
    const std::size_t count = std::min(kept, grid.frequencies - first);
    if (stage != nullptr) stage->run({grid.hertz + first, count}, memory.frequencies);
    const auto run_task = [&](std::size_t task, std::size_t thread) {
      const std::size_t set = task / pieces * block;
      const std::size_t begin = count * (task % pieces) / pieces;
      const std::size_t end = count * (task % pieces + 1) / pieces;
      const Tile tile{{set, std::min(block, grid.sets - set)},
                      {first + begin, end - begin},
                      memory.frequencies.uniforms.data() + begin * uniforms};
      if (end > begin) run_tile(stages, grid, tile, memory.by_thread[thread]);
    };
    if (threads > 1) {
      pool.share(blocks * pieces, run_task);
    } else {
      for (std::size_t task = 0; task < blocks; ++task) run_task(task, 0);
    }
  }
  RunReport total;
  for (Scratch& scratch : memory.by_thread) total += scratch.queue.reset();
  return total;
}

}  // namespace symsens::runtime
