#include "passes/extract/search.hpp"

#include <algorithm>
#include <cmath>

#include "passes/extract/rough_order.hpp"
#include "support/tuning.hpp"

namespace symsens::passes {
namespace {

namespace tuned = tuning::extraction;

std::optional<Plan> best_start(std::span<const Table> leaves, const tuned::Search& schedule,
                               std::optional<std::size_t> max_steps, support::Random& random) {
  const double limit = max_steps ? static_cast<double>(*max_steps) : INFINITY;
  const std::size_t budget =
      std::min(product_budget, tuned::products_per_step * max_steps.value_or(product_budget));
  std::vector<Boundary> boundaries;
  for (const Table& leaf : leaves) boundaries.push_back(leaf.space.boundary);
  const std::size_t moves = std::min(schedule.rough_moves_per_leaf * leaves.size(), tuned::max_rough_moves);
  std::optional<Plan> best;
  std::size_t work = 0;
  for (std::size_t start = 0; start < schedule.starts && work < schedule.max_work / 2; ++start) {
    // Every join has a fixed cost, even one that needs no step.
    const double max_products =
        tuned::products_per_step * limit + static_cast<double>(tuned::work_per_join * leaves.size());
    std::optional<JoinTree> tree = rough_order(boundaries, moves, max_products, random);
    std::optional<Plan> plan = tree ? Plan::make(std::move(*tree), leaves, budget) : std::nullopt;
    work += moves + (plan ? plan->work() : budget);
    if (plan && (!best || plan->cost() < best->cost())) best = std::move(plan);
    if (best && static_cast<double>(best->cost()) > tuned::max_gain_of_start * tuned::max_gain * limit) break;
  }
  if (best && static_cast<double>(best->cost()) > tuned::max_gain * limit) return std::nullopt;
  return best;
}

}  // namespace

std::optional<Plan> search_plan(std::span<const Table> leaves, Effort effort,
                                std::optional<std::size_t> max_steps, std::uint64_t seed) {
  const tuned::Search schedule = effort == Effort::high ? tuned::search.high
                                 : max_steps            ? tuned::limited_search
                                                        : tuned::search.normal;
  support::Random random(seed);
  const std::optional<Plan> start = best_start(leaves, schedule, max_steps, random);
  if (!start) return std::nullopt;
  const std::size_t work = std::min(schedule.passes * start->work(), schedule.max_work);
  std::optional<Plan> annealed =
      Plan::make(Plan(*start).anneal(work, tuned::temperature, random), leaves, product_budget);
  return annealed ? annealed : start;
}

}  // namespace symsens::passes
