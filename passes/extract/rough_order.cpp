#include "passes/extract/rough_order.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "support/tuning.hpp"

namespace symsens::passes {
namespace {

/// A tree with the boundary of each of its parts.
struct Parts {
  JoinTree tree;
  std::vector<Boundary> boundaries;
};

/// About how many products a join has, from the sizes of its three boundaries.
double estimated_cost(const Boundary& left, const Boundary& right, const Boundary& joined) {
  const auto cost_of = [](std::size_t terminals) {
    return std::exp2(tuning::extraction::bits_per_terminal * static_cast<double>(terminals));
  };
  static const auto usual_costs = [&] {
    std::array<double, 6 * widest_boundary> costs{};
    for (std::size_t i = 0; i < costs.size(); ++i) costs.at(i) = cost_of(i);
    return costs;
  }();
  const std::size_t terminals = left.size() + right.size() + joined.size();
  return terminals < usual_costs.size() ? usual_costs[terminals] : cost_of(terminals);
}

double estimated_cost(const Parts& parts) {
  double sum = 0;
  for (const std::uint32_t node : parts.tree.joins_in_order()) {
    const auto [left, right] = parts.tree.children(node);
    sum += estimated_cost(parts.boundaries[left], parts.boundaries[right], parts.boundaries[node]);
  }
  return sum;
}

/// Repeatedly joins all parts at one vertex. It chooses the vertex that gives the narrowest boundary.
class GreedyOrder {
 public:
  GreedyOrder(std::span<const Boundary> leaves, support::Random& random)
      : parts_{JoinTree(leaves.size()), {leaves.begin(), leaves.end()}}, salt_(random.next()) {
    std::map<std::vector<std::uint32_t>, std::uint32_t> parallel;
    for (std::uint32_t i = 0; i < leaves.size(); ++i) {
      std::vector<std::uint32_t> vertices;
      for (const Terminal& terminal : leaves[i]) vertices.push_back(terminal.vertex);
      const auto [known, is_new] = parallel.try_emplace(vertices, i);
      enter(i);
      if (!is_new) known->second = join(known->second, i);
    }
    for (const auto& [vertex, unused] : around_) rescore(vertex);
  }

  std::optional<Parts> run(double max_cost) && {
    while (!queue_.empty()) {
      const std::set<std::uint32_t>& around = around_[queue_.begin()->second];
      const Boundary boundary = parts_.boundaries[join_all({around.begin(), around.end()})];
      if (width_of(boundary) > hopeless_width || cost_ > max_cost) return std::nullopt;
      for (const std::uint32_t vertex : std::exchange(touched_, {})) rescore(vertex);
    }
    join_all({loose_.begin(), loose_.end()});
    return std::move(parts_);
  }

 private:
  static constexpr std::size_t hopeless_width = 2 * widest_boundary;

  void enter(std::uint32_t part) {
    loose_.insert(part);
    for (const Terminal& terminal : parts_.boundaries[part]) around_[terminal.vertex].insert(part);
  }

  std::uint32_t join(std::uint32_t left, std::uint32_t right) {
    for (const std::uint32_t part : {left, right}) {
      loose_.erase(part);
      for (const Terminal& terminal : parts_.boundaries[part]) {
        around_[terminal.vertex].erase(part);
        touched_.insert(terminal.vertex);
      }
    }
    join_boundaries(parts_.boundaries[left], parts_.boundaries[right], scratch_);
    cost_ += estimated_cost(parts_.boundaries[left], parts_.boundaries[right], scratch_);
    parts_.boundaries.push_back(scratch_);
    const std::uint32_t joined = parts_.tree.join(left, right);
    enter(joined);
    return joined;
  }

  /// Brings the pair with the narrowest result to the back.
  void choose_pair(std::vector<std::uint32_t>& parts) {
    std::array<std::size_t, 3> best{std::numeric_limits<std::size_t>::max()};
    for (std::size_t i = 0; i < parts.size(); ++i) {
      for (std::size_t k = 0; k < i; ++k) {
        join_boundaries(parts_.boundaries[parts[i]], parts_.boundaries[parts[k]], scratch_);
        best = std::min(best, {scratch_.size(), i, k});
      }
    }
    std::swap(parts[best[1]], parts.back());
    std::swap(parts[best[2]], parts[parts.size() - 2]);
  }

  std::uint32_t join_all(std::vector<std::uint32_t> parts) {
    while (parts.size() > 1) {
      if (parts.size() <= tuning::extraction::max_scored_parts) choose_pair(parts);
      const std::uint32_t last = parts.back();
      parts.pop_back();
      parts.back() = join(parts.back(), last);
    }
    return parts.front();
  }

  void rescore(std::uint32_t vertex) {
    queue_.erase({scores_[vertex], vertex});
    const std::set<std::uint32_t>& around = around_[vertex];
    if (around.size() < 2) return;
    Boundary all;
    for (auto part = around.begin();
         part != around.end() && around.size() <= tuning::extraction::max_scored_parts; ++part) {
      join_boundaries(all, parts_.boundaries[*part], scratch_);
      all = scratch_;
    }
    const std::uint64_t size =
        around.size() <= tuning::extraction::max_scored_parts ? all.size() : 4 * around.size();
    scores_[vertex] = size << 32U | support::scramble(salt_ + vertex / 2) >> 32U;
    queue_.emplace(scores_[vertex], vertex);
  }

  Parts parts_;
  double cost_ = 0;
  std::uint64_t salt_;
  std::set<std::uint32_t> loose_;
  std::map<std::uint32_t, std::set<std::uint32_t>> around_;
  std::map<std::uint32_t, std::uint64_t> scores_;
  std::set<std::pair<std::uint64_t, std::uint32_t>> queue_;
  std::set<std::uint32_t> touched_;
  Boundary scratch_;
};

void anneal(Parts& parts, std::size_t moves, support::Random& random) {
  std::vector<Boundary>& b = parts.boundaries;
  Boundary inner;
  for (std::size_t step = 0; step < moves && parts.tree.can_rotate(); ++step) {
    const Rotation m = parts.tree.random_rotation(random);
    join_boundaries(b[m.stay], b[m.arrive], inner);
    const double before = estimated_cost(b[m.stay], b[m.leave], b[m.inner]) +
                          estimated_cost(b[m.inner], b[m.arrive], b[m.parent]);
    const double after =
        estimated_cost(b[m.stay], b[m.arrive], inner) + estimated_cost(inner, b[m.leave], b[m.parent]);
    const double temperature =
        tuning::extraction::rough_temperature * (1 - static_cast<double>(step) / static_cast<double>(moves));
    if (!is_acceptable(after, before, temperature, random)) continue;
    parts.tree.rotate(m);
    std::swap(b[m.inner], inner);
  }
}

}  // namespace

std::optional<JoinTree> rough_order(std::span<const Boundary> leaves, std::size_t moves, double max_products,
                                    support::Random& random) {
  std::optional<Parts> parts =
      GreedyOrder(leaves, random).run(tuning::extraction::max_rough_gain * max_products);
  if (!parts) return std::nullopt;
  anneal(*parts, moves, random);
  if (width_of(std::ranges::max(parts->boundaries, {}, width_of)) > widest_boundary ||
      estimated_cost(*parts) > max_products)
    return std::nullopt;
  return std::move(parts->tree);
}

}  // namespace symsens::passes
