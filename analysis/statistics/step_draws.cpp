// The random values of the runs of .step cards. Run n has the values of sample n of a Monte Carlo analysis
// with the default seed.

#include "analysis/statistics/draws.hpp"
#include "ir/network/network.hpp"
#include "symsens/monte_carlo.hpp"

namespace symsens {

std::vector<std::pair<std::string, double>> Circuit::draws(std::uint64_t run) const {
  std::vector<std::pair<std::string, double>> values;
  if (network_->steps.empty()) return values;
  for (const ir::Parameter& parameter : network_->parameters) {
    if (!parameter.is_drawn_in_steps || !parameter.nominal || !parameter.tolerance) continue;
    double& value = values.emplace_back(parameter.name, 0).second;
    analysis::draw({parameter.name, *parameter.nominal, *parameter.tolerance}, MonteCarloOptions().seed, run,
                   std::span(&value, 1));
  }
  return values;
}

}  // namespace symsens
