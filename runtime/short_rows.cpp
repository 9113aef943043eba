#include "runtime/short_rows.hpp"

#include <cstring>

#include "support/vector_clones.hpp"

namespace symsens::runtime {
namespace {

/// One store for a whole vector, so that the kernel's load can take the value from that store.
template <std::size_t Width>
[[gnu::always_inline]] inline void broadcast_last(const ShortRows& from, double* to, std::size_t lanes) {
  using Vector [[gnu::vector_size(Width * sizeof(double))]] = double;
  for (std::size_t row = 0; row < from.rows; ++row) {
    // Subtracting zero keeps the sign of a zero.
    const Vector last = from.first[row * from.stride + from.count - 1] - Vector{};
    for (std::size_t lane = 0; lane < lanes; lane += Width)
      std::memcpy(to + row * lanes + lane, &last, sizeof(last));
  }
}

}  // namespace

FOR_EACH_VECTOR_UNIT void pad_rows(const ShortRows& from, double* to, std::size_t lanes) {
  lanes % 8 == 0 ? broadcast_last<8>(from, to, lanes) : broadcast_last<2>(from, to, lanes);
  copy_rows({from.first, from.stride, from.rows, from.count - 1}, to, lanes);
}

/// By columns, because the inner loop is then the long one.
void copy_rows(const ShortRows& from, double* to, std::size_t stride) {
  const auto [first, from_stride, rows, count] = from;
  for (std::size_t i = 0; i < count; ++i) {
#pragma GCC unroll 4
    for (std::size_t row = 0; row < rows; ++row) to[row * stride + i] = first[row * from_stride + i];
  }
}

}  // namespace symsens::runtime
