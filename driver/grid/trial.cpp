#include "driver/grid/trial.hpp"

namespace symsens::driver {

std::vector<TrialPoint> try_grid(const GridDerivation& derivation, support::VectorUnit unit,
                                 std::span<const std::vector<double>> sets, std::span<const double> hertz) {
  const runtime::GridStages stages =
      generate_grid_code(derivation, {.engine = Engine::interpreter, .unit = unit}).stages;
  const std::size_t lanes = stages.per_point->lanes();
  std::vector<double> parameters(sets.front().size() * lanes);
  for (std::size_t i = 0; i < parameters.size(); ++i)
    parameters[i] = sets[i % lanes % sets.size()][i / lanes];
  std::vector<double> of_sets(stages.set_results * lanes);
  std::vector<double> results(derivation.tapes.per_point.result_count * lanes);
  std::vector<double> estimates(lanes);
  support::AlignedBuffer work(std::max(stages.per_set->work_size(), stages.per_point->work_size()));
  ir::Frame frame{lanes, parameters.data(), lanes,      nullptr, nullptr, of_sets.data(),
                  lanes, estimates.data(),  work.data()};
  stages.per_set->run(frame);
  runtime::FrequencyStage::Cache cache;
  stages.per_frequency.run(hertz, cache);

  frame.parameters = of_sets.data();
  frame.results = results.data();
  std::vector<TrialPoint> points;
  for (std::size_t f = 0; f < hertz.size(); ++f) {
    frame.uniforms = cache.uniforms.data() + f * stages.per_frequency.uniform_count();
    stages.per_point->run(frame);
    for (std::size_t set = 0; set < sets.size(); ++set) {
      TrialPoint& point = points.emplace_back(TrialPoint{.is_flagged = !(estimates[set] <= 1)});
      for (std::size_t i = set; i < results.size(); i += lanes) point.results.push_back(results[i]);
    }
  }
  return points;
}

}  // namespace symsens::driver
