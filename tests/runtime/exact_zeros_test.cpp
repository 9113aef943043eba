#include "runtime/fallback/exact_zeros.hpp"

#include <cmath>

#include "ir/text/tape_text.hpp"
#include "runtime/fallback/fallback.hpp"
#include "tests/harness/catch.hpp"

namespace symsens::runtime {
namespace {

/// The instructions define %f from %x and %y.
ir::Tape tape_of(const std::string& instructions) {
  return ir::parse_tape("parameters 2\n%x = parameter 0\n%y = parameter 1\n" + instructions +
                        "\nresult 0 %f");
}

bool is_zero(const std::string& instructions, double x, double y) {
  return !find_exact_zeros(ir::to_compact_bytecode(tape_of(instructions)), std::array{x, y, 0.0}).empty();
}

/// x / y * y - x.
constexpr const char* identity = "%1 = div %x %y\n%2 = mul %1 %y\n%f = sub %2 %x";
/// x / y - y / x.
constexpr const char* balance = "%1 = div %x %y\n%2 = div %y %x\n%f = sub %1 %2";

}  // namespace

TEST_CASE("an identity is zero for numbers of any size and sign") {
  CHECK(is_zero(identity, GENERATE(0.0, 0.1, -3e300, 5e-324), GENERATE(1.0, -7e-200, 1e308)));
  CHECK(is_zero("%1 = mul %x %x\n%f = sub %1 %y", 0x3p-40, 0x9p-80));
}

TEST_CASE("a tiny result is not zero, and nor is a difference of powers of two") {
  CHECK_FALSE(is_zero("%sum = add %x %y\n%f = sub %sum %x", 1e300, 1e-300));
  CHECK_FALSE(is_zero(balance, 0.1, std::nextafter(0.1, 1)));
  for (int exponent = 1; exponent < 2000; ++exponent)
    REQUIRE_FALSE(is_zero("%f = sub %x %y", 0x1p-1000, std::ldexp(1, exponent - 1000)));
}

TEST_CASE("nothing is zero after a division by zero, or from an input that is not finite") {
  CHECK_FALSE(is_zero("%f = div %x %y", 0, 0));
  CHECK_FALSE(is_zero("%f = mul %x %y", 0, HUGE_VAL));
}

TEST_CASE("a function's value cancels only with itself") {
  CHECK(is_zero("%1 = sqrt %x\n%2 = sqrt %y\n%f = sub %1 %2", 2, 2));
  CHECK_FALSE(is_zero("%1 = sqrt %x\n%2 = sqrt %y\n%f = sub %1 %2", 2, 3));
  CHECK_FALSE(is_zero("%1 = sqrt %x\n%2 = exp %x\n%f = sub %1 %2", 2, 2));
}

TEST_CASE("the fallback tells zeros from their neighbours in one group") {
  const auto recomputed = [](const char* instructions, const std::vector<std::vector<double>>& points) {
    const Fallback fallback([&] { return tape_of(instructions); },
                            ir::ResultList({{"f", ir::ValueType::real}}), {1, 1},
                            {ir::ParameterId(0), ir::ParameterId(1)});
    return fallback.recompute_points(points);
  };
  const auto balanced = recomputed(balance, {{3, 3, 0}, {1, 1 - 0x1p-53, 0}, {1, 2, 0}, {0, 1, 0}});
  CHECK(balanced[0][0] == 0);
  CHECK(std::abs(balanced[1][0] / 0x1p-52 - 1) < 1e-15);
  CHECK(balanced[2][0] == -1.5);
  CHECK(std::isnan(balanced[3][0]));
  CHECK(recomputed(identity, {{1, 7, 0}})[0][0] == 0);
}

}  // namespace symsens::runtime
