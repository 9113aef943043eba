#include "bench/harness/peak_rate.hpp"

#include <array>

#include "cli/batch/timing.hpp"
#include "support/vector_unit.hpp"

namespace symsens::bench {
namespace {

using support::VectorUnit;

/// Enough independent chains for two arithmetic units with a latency of five cycles. They fit in sixteen
/// registers.
constexpr std::size_t chains = 12;
constexpr std::size_t steps = 10000;

/// The volatile numbers keep the compiler from merging the chains, or dropping them.
template <class Vector>
[[gnu::always_inline]] inline void run_chains() {
  volatile double opaque = 0.5;
  const Vector half = Vector{} + opaque;
  std::array<Vector, chains> x{};
  for (Vector& chain : x) chain += opaque;
  for (std::size_t step = 0; step < steps; ++step) {
#pragma GCC unroll 12
    for (Vector& chain : x) chain = chain * half + half;
  }
  for (const Vector& chain : x) {
    for (std::size_t lane = 0; lane < sizeof(Vector) / sizeof(double); ++lane) opaque = chain[lane];
  }
}

using Two [[gnu::vector_size(16)]] = double;

#ifdef __x86_64__
using Four [[gnu::vector_size(32)]] = double;
using Eight [[gnu::vector_size(64)]] = double;

[[gnu::target("avx512f,fma")]] void run_avx512() { run_chains<Eight>(); }
[[gnu::target("avx2,fma")]] void run_avx2() { run_chains<Four>(); }
#endif

void run_on([[maybe_unused]] VectorUnit unit) {
#ifdef __x86_64__
  if (unit == VectorUnit::avx512) return run_avx512();
  if (unit == VectorUnit::avx2) return run_avx2();
#endif
  run_chains<Two>();
}

}  // namespace

double peak_multiply_add_rate() {
  const VectorUnit unit = support::host_vector_unit();
  return static_cast<double>(chains * steps * lanes_of(unit)) /
         cli::time_calls([&] { run_on(unit); }).fastest;
}

}  // namespace symsens::bench
