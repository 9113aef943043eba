// Copies many rows that are shorter than a few vectors. A call of memcpy for each row would take longer than
// a kernel.
#pragma once

#include <cstddef>

namespace symsens::runtime {

struct ShortRows {
  const double* first = nullptr;
  std::size_t stride = 0;
  std::size_t rows = 0;
  /// The length of each row.
  std::size_t count = 0;
};

/// Makes each row, which is not empty, `lanes` long. That number is even. The further lanes repeat the last
/// value, and so stay away from slow subnormal arithmetic.
void pad_rows(const ShortRows& from, double* to, std::size_t lanes);

void copy_rows(const ShortRows& from, double* to, std::size_t stride);

}  // namespace symsens::runtime
