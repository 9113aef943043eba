// The values of an operating point with their derivatives, and their three text formats.
#pragma once

#include <string>
#include <vector>

#include "cli/ranking/ranking.hpp"
#include "symsens/kernel.hpp"

namespace symsens::cli {

/// The results of a kernel with Options::operating_point, at the nominal parameters.
struct DcValues {
  Kernel kernel;
  std::vector<double> results;

  /// The number of first derivatives of each output.
  std::size_t derivatives() const { return kernel.layout().order > 0 ? kernel.parameters().size() : 0; }
  /// Adding zero clears the sign of a negative zero.
  double value(std::size_t o) const { return results[kernel.layout().value(o)] + 0.0; }
  double jacobian(std::size_t o, std::size_t p) const {
    return results[kernel.layout().jacobian(o, p)] + 0.0;
  }
  double hessian(std::size_t o, std::size_t p, std::size_t q) const {
    return results[kernel.layout().hessian(o, p, q)] + 0.0;
  }
};

/// One row for each output. If `listing.top` is above 0, a ranking of at most that many parameters follows
/// for each output.
std::string dc_table(const DcValues& values, const Listing& listing);
std::string dc_csv(const DcValues& values);
std::string dc_json(const DcValues& values);

}  // namespace symsens::cli
