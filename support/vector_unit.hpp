// The vector instruction sets that kernels and row loops can use, and the one place that chooses among them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace symsens::support {

/// A processor that supports one of these units also supports the earlier units.
enum class VectorUnit : std::uint8_t {
  baseline,  ///< 128 bits: SSE2 or NEON.
  avx2,
  avx512,
};

/// The best that this processor and its operating system support.
VectorUnit host_vector_unit();
/// The same among the units of at most `max_bits`. 0 is no limit.
VectorUnit vector_unit_within(std::size_t max_bits);

/// The doubles in one register.
constexpr std::size_t lanes_of(VectorUnit unit) { return std::size_t{2} << static_cast<unsigned>(unit); }
constexpr std::size_t bits_of(VectorUnit unit) { return 64 * lanes_of(unit); }

/// Whether a multiply-add rounds once.
constexpr bool has_fma([[maybe_unused]] VectorUnit unit) {
#ifdef __aarch64__
  return true;
#else
  return unit != VectorUnit::baseline;
#endif
}

template <VectorUnit Unit>
using UnitConstant = std::integral_constant<VectorUnit, Unit>;

#ifdef __x86_64__
template <class Work>
[[gnu::target("avx512f,avx512dq,avx512vl,fma"), gnu::flatten]] auto run_on_avx512(Work work) {
  return work(UnitConstant<VectorUnit::avx512>());
}

template <class Work>
[[gnu::target("avx2,fma"), gnu::flatten]] auto run_on_avx2(Work work) {
  return work(UnitConstant<VectorUnit::avx2>());
}
#endif

/// Compiles `work` once for each unit, by inlining it, and calls the version for `unit` with a UnitConstant.
/// The host must support the unit.
template <class Work>
auto run_on([[maybe_unused]] VectorUnit unit, Work work) {
#ifdef __x86_64__
  if (unit == VectorUnit::avx512) return run_on_avx512(work);
  if (unit == VectorUnit::avx2) return run_on_avx2(work);
#endif
  return work(UnitConstant<VectorUnit::baseline>());
}

}  // namespace symsens::support
