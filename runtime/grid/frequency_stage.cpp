#include "runtime/grid/frequency_stage.hpp"

#include <algorithm>

namespace symsens::runtime {
namespace {

/// At most one vector of frequencies.
std::vector<BallTape::Result> run_table(const NominalTable& table, std::span<const double> hertz) {
  std::vector<BallTape::Row> inputs(table.values.size() + 1);
  for (std::size_t p = 0; p < table.values.size(); ++p) inputs[p].fill(table.values[p]);
  inputs.back().fill(hertz.back());
  std::ranges::copy(hertz, inputs.back().begin());
  return table.tape.run(inputs);
}

}  // namespace

FrequencyStage::FrequencyStage(std::optional<NominalTable> table, const ir::Tape& tape, bool fuses)
    : table_(std::move(table)), set_up_(tape, fuses), uniform_count_(tape.result_count) {}

void FrequencyStage::run(std::span<const double> hertz, Cache& cache) const {
  if (std::ranges::equal(hertz, cache.hertz)) return;
  cache.hertz.clear();
  cache.uniforms.clear();
  std::vector<double> memory = set_up_.make_memory();
  std::vector<double> inputs;
  for (std::size_t first = 0; first < hertz.size(); first += BallTape::lanes) {
    const std::span<const double> some =
        hertz.subspan(first, std::min(BallTape::lanes, hertz.size() - first));
    const std::vector<BallTape::Result> balls =
        table_ ? run_table(*table_, some) : std::vector<BallTape::Result>();
    for (std::size_t lane = 0; lane < some.size(); ++lane) {
      inputs.clear();
      for (const BallTape::Result& ball : balls)
        inputs.insert(inputs.end(), {ball.value[lane], ball.radius[lane]});
      inputs.push_back(some[lane]);
      set_up_.run(inputs.data(), memory.data());
      std::ranges::copy(std::span(memory).first(uniform_count_), std::back_inserter(cache.uniforms));
    }
  }
  cache.hertz.assign(hertz.begin(), hertz.end());
}

}  // namespace symsens::runtime
