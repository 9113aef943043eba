// The constants that trade compile time against run time, or that model the processor.
//
// Each group names the benchmark that judges it: run that benchmark before and after a change. None of these
// constants changes what a result means. The limits of the run-time error checks are in
// passes/error_limits.hpp.
#pragma once

#include <array>
#include <cstddef>

namespace symsens::tuning {

/// A value for each setting of --effort.
template <class Value>
struct ByEffort {
  Value normal, high;
};

// ./dev bench speed and ./dev bench hessian: which method is chosen, and the time of its kernel.
namespace method {
/// An error estimate below this means an error of about 1e-13 or less, and lets the parameters move.
inline constexpr double marginal_error_estimate = 1e-3;
/// Elimination is chosen only if it is faster than extraction by this factor.
inline constexpr double elimination_handicap = 1.05;
/// The same for generated C, which has no fallback. Extraction has no pivot that can become zero.
inline constexpr double elimination_handicap_in_c = 2;
/// If the best elimination is marginal but flags nothing, extraction may be this many times slower.
inline constexpr double max_price_of_margin = 10;
/// Eliminations are also compared at points whose parameters are up to `factor` off nominal. One that flags
/// all of them counts as slower by `cost` times its own time.
struct Scatter {
  double factor, cost;
};
inline constexpr std::array scatters{Scatter{30, 3}, Scatter{1000, 1}};
inline constexpr std::size_t points_per_scatter = 128;
/// Above this many operations, Bode's form is tried only for several outputs or for a Hessian.
inline constexpr std::size_t max_operations_to_try_bode = 1000;
/// With more capacitors and inductors than this, the coefficients of s take too long to derive and leave the
/// range of a double.
inline constexpr std::size_t max_reactances_in_horner_form = 200;
/// The coefficients of s take about as many operations as this many points. With more points for each set of
/// parameters, a longer extraction is accepted in proportion, up to the second factor.
inline constexpr std::size_t points_for_horner_form = 8, max_growth_for_horner_form = 8;
}  // namespace method

// ./dev bench speed: the cost model must rank two kernels as their measured times do. All are in cycles.
namespace cost {
struct Timing {
  double issue, latency;
};
inline constexpr Timing load_or_store{0.5, 0}, sum{0.5, 3}, product{0.5, 4}, quotient{1.5, 14},
    call{200, 200};
/// How far the core runs ahead into the next vector of points.
inline constexpr double overlap = 200;
}  // namespace cost

// ./dev bench speed for the kernel's time, ./dev bench scaling for compile time, and ./dev bench accuracy.
namespace elimination {
inline constexpr ByEffort<std::size_t> max_attempts{24, 400};
/// The search ends if this many attempts in a row have not improved on an accurate one.
inline constexpr ByEffort<std::size_t> patience{10, 400};
/// How many instructions all attempts together may build.
inline constexpr ByEffort<std::size_t> instruction_budget{80'000, 5'000'000};
/// The budget is this many times larger while no attempt is accurate.
inline constexpr std::size_t budget_factor_if_inaccurate = 8;
/// The pivot thresholds that the attempts use in turn.
inline constexpr std::array pivot_thresholds{0.01, 0.01, 0.3, 0.1};
/// Every second attempt takes a diagonal entry from its row's sum only if that is this much more accurate.
inline constexpr double min_diagonal_gain = 64;
/// Such an attempt is less accurate far from the nominal values, so it must be faster by this factor.
inline constexpr double diagonal_handicap = 1.04;
/// How many of the shortest rows and columns are searched for a pivot: after a good one is found, and at
/// most.
inline constexpr std::size_t lines_searched = 12, max_lines_searched = 100;
/// The cost of updating an entry, where the cost of a fill-in is 1.
inline constexpr double cost_per_update = 0.25;
/// The random share that is added to a pivot's cost in the later attempts.
inline constexpr double cost_noise = 0.6;
}  // namespace elimination

// ./dev bench scaling, for compile time.
namespace graph {
/// If a cone is larger than the graph divided by this, one flag for each node is cheaper than a heap.
inline constexpr std::size_t dense_cone_divisor = 128;
}  // namespace graph

// ./dev bench switched.
namespace switched {
/// A pivot of at least this share of its row's largest entry is chosen by its fill-in alone.
inline constexpr double pivot_threshold = 0.2;
}  // namespace switched

// The operation counts of `symsens formula` in docs/performance.md, and ./dev bench scaling for compile time.
namespace extraction {
struct Search {
  std::size_t starts;
  std::size_t rough_moves_per_leaf;
  /// Annealing takes this many times the work of filling the tables once, but at most `max_work`.
  std::size_t passes;
  std::size_t max_work;
};
inline constexpr ByEffort<Search> search{{4, 300, 400, 6'000'000}, {16, 4000, 40'000, 100'000'000}};
/// Under a limit of steps, extraction is one candidate among others. More work would gain about 5 %.
inline constexpr Search limited_search{4, 300, 400, 300'000};
inline constexpr std::size_t max_rough_moves = 2'000'000;
/// The first temperature of the annealing on boundary widths, and of that on true operation counts.
inline constexpr double rough_temperature = 0.3, temperature = 0.1;
/// A join has about 2 to the power of this times the terminals of its three boundaries products.
inline constexpr double bits_per_terminal = 0.4;
/// Upper bounds for giving up early: on the gain of annealing, on that of a further start, and on that of
/// annealing the widths.
inline constexpr double max_gain = 1.35, max_gain_of_start = 1.5, max_rough_gain = 4;
/// The same for the products for each remaining step.
inline constexpr std::size_t products_per_step = 20;
/// The work of a join, in products: a fixed part, and one for this many pairs of states.
inline constexpr std::size_t work_per_join = 12, pairs_per_product = 16;
/// A sensitivity formula tries further join orders until their costs add up to this.
inline constexpr std::size_t cost_of_further_orders = 3000, max_orders = 30;
/// A vertex with more parts than this is not scored, and its parts are joined in any order.
inline constexpr std::size_t max_scored_parts = 24;
/// How many choices one search for the signs in a formula may try.
inline constexpr std::size_t max_sign_choices = 20000;
}  // namespace extraction

// ./dev bench speed for short kernels, and ./dev bench scaling for long ones and for compile time.
namespace code {
/// A value that depends on one parameter, through at most this many operations, is computed where it is used.
inline constexpr std::size_t max_lazy_depth = 4;
/// A chain of dependent instructions is spread out until this many instructions stand in each cycle of its
/// latency, unless it would be late by no more than the second number of instructions.
inline constexpr double instructions_per_cycle = 1.5, tolerated_delay = 20;
/// Instructions in one LLVM function. LLVM's time grows faster than a function's length.
inline constexpr std::size_t chunk_size = 1500;
inline constexpr std::size_t chunks_per_module = 4, max_compile_threads = 8;
/// Registers left to LLVM: for reloaded operands, constants and the steps of compound instructions.
inline constexpr std::size_t spare_registers = 3;
/// The rows of results that share one computed offset. Each takes an integer register.
inline constexpr std::size_t rows_per_offset = 4;
/// Up to this many instructions, two vectors are interleaved. Above it, the extra spills cost too much.
inline constexpr std::size_t max_interleaved = 1500;
/// Up to this many instructions, a single point gets scalar code of its own. See ./dev bench calls.
inline constexpr std::size_t max_scalar = 1500;
/// Above this many instructions, decoding limits the speed, and two vectors run through each chunk in turn.
inline constexpr std::size_t max_decoded = 3000;
/// Above this many instructions, the code is larger than the first caches.
inline constexpr std::size_t max_cached = 12000;
/// How many vectors then run through each chunk in turn, and the cost of a line of data in instructions.
inline constexpr std::size_t turns = 4, instructions_per_data_line = 4;
/// How many vectors the interpreter computes in each step.
inline constexpr std::size_t interpreted_vectors = 4;
/// A longer sum is divided into several chains, which the processor adds at the same time.
inline constexpr std::size_t max_terms_in_one_chain = 4;
}  // namespace code

// ./dev bench scaling, and `symsens bench` with each --engine: the number of points at which both finish
// together.
namespace engine {
inline constexpr double llvm_start_seconds = 20e-3, llvm_seconds_per_operation = 20e-6;
/// For one operation on one vector, with its share of the loads and stores.
inline constexpr double native_seconds = 0.25e-9, interpreted_seconds = 2e-9;
/// Above this many instructions, straight-line code takes too long to compile and to fetch.
inline constexpr std::size_t max_native_instructions = 600'000;
}  // namespace engine

// ./dev bench modes.
namespace batch {
/// The points of one call to the engine. Their error estimates then stay in the first-level cache.
inline constexpr std::size_t points_per_call = 512;
/// More than one, so that a thread which has to recompute points does not keep the others waiting.
inline constexpr std::size_t shares_per_thread = 8;
/// Below a few milliseconds of work, threads take longer to start than they save.
inline constexpr std::size_t min_operations_for_threads = 10'000'000;
/// The frequencies of one call in a tolerance analysis. Each has a whole Hessian in memory.
inline constexpr std::size_t frequencies_per_hessian_call = 32;
}  // namespace batch

// ./dev bench uses.
namespace grid {
/// The number of frequencies for each set, if the caller does not say.
inline constexpr std::size_t usual_frequencies = 100;
/// Up to this many variable parts, the multilinear form is tried, and the compensation form.
inline constexpr std::size_t max_multilinear_parts = 7, max_compensated_parts = 48;
/// Each step of an extraction becomes several operations on coefficients, so this product is limited.
inline constexpr std::size_t max_steps_times_degree = 250'000;
/// If a form is this many times faster than a batch, no further form is derived.
inline constexpr double sufficient_gain = 8;
/// A flagged point is gathered and computed again. That costs this many times as much as a point of a batch.
inline constexpr double cost_of_flagged_point = 2;
/// With fewer sets, the stages are not used.
inline constexpr std::size_t min_sets = 16;
inline constexpr std::size_t queued_points = 128;
/// A workspace keeps at most this many values that depend only on the frequency.
inline constexpr std::size_t max_kept_uniforms = 1U << 22U;
}  // namespace grid

// ./dev bench bias.
namespace bias {
/// A pivot of the DC equations must be at least this share of the largest entry in its row. It should be the
/// second share while all devices are off.
inline constexpr double pivot_threshold = 0.01, idle_pivot_threshold = 1e-5;
/// Only this many of the shortest rows and columns are searched for a pivot.
inline constexpr std::size_t searched_lines = 8;
/// Above this ratio of an entry to its pivot, the derivatives of a point are recomputed.
inline constexpr double max_pivot_growth = 1e6;
/// Up to this many parameters that shift the operating point, their derivatives use forward mode.
inline constexpr std::size_t max_forward_variables = 32;
/// The Newton steps of a vector lane: for one move of the parameters, and in total before the general solver
/// takes the sample. The usual number of steps is used to choose the engine.
inline constexpr std::size_t steps_per_move = 16, max_lane_steps = 300, usual_lane_steps = 5;
/// A move is made shorter if a pivot changes by more than this factor, but not shorter than this share of the
/// whole way.
inline constexpr double max_pivot_change = 4, shortest_move = 1.0 / 256;
/// The Newton steps of the general solver, for each of its methods.
inline constexpr std::size_t steps_for_nominal = 20'000, steps_for_sample = 1000;
}  // namespace bias

// ./dev bench firmware.
namespace c {
/// Instructions in one generated function. A longer function compiles slowly and needs more stack.
inline constexpr std::size_t chunk_size = 400;
/// Above this many operations, the first accurate kernel in floats is taken, and no other method is tried.
inline constexpr std::size_t long_kernel = 2000;
/// Flash on a Cortex-M: for a floating-point instruction, for the loop over a table, and for each kind of
/// operation in that loop.
inline constexpr std::size_t bytes_per_instruction = 4, loop_bytes = 256, bytes_per_kind = 24;
}  // namespace c

}  // namespace symsens::tuning
