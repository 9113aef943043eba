#include "support/vector_unit.hpp"
#include <initializer_list>

namespace symsens::support {

VectorUnit host_vector_unit() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl"))
    return VectorUnit::avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return VectorUnit::avx2;
#endif
  return VectorUnit::baseline;
}

VectorUnit vector_unit_within(std::size_t max_bits) {
  for (const VectorUnit unit : {VectorUnit::avx512, VectorUnit::avx2}) {
    if (unit <= host_vector_unit() && (max_bits == 0 || bits_of(unit) <= max_bits)) return unit;
  }
  return VectorUnit::baseline;
}

}  // namespace symsens::support
