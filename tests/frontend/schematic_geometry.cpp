// Random sheets, against a direct search for connected points and against moved copies of themselves.

#include <algorithm>
#include <array>
#include <complex>
#include <numeric>
#include <sstream>

#include "support/random.hpp"
#include "tests/frontend/drawing.hpp"

namespace symsens::test {
namespace {

/// x + iy, so that a rotation is a product and a mirror is a conjugate.
using Point = std::complex<double>;

struct Motion {
  int turns = 0;
  bool is_mirrored = false;
  Point shift;

  Point operator()(Point point) const {
    for (int turn = 0; turn < turns; ++turn) point *= Point(0, 1);
    return (is_mirrored ? -std::conj(point) : point) + shift;
  }
  /// This motion after `first`.
  Motion after(const Motion& first) const {
    return {(first.turns + (first.is_mirrored ? 4 - turns : turns)) % 4, is_mirrored != first.is_mirrored,
            (*this)(first.shift)};
  }
};

/// Resistors and wires on a small grid, so that many of them touch, overlap and cross.
class RandomSheet {
 public:
  explicit RandomSheet(std::uint64_t seed) : random_(seed) {
    for (Motion& resistor : resistors_) resistor = motion();
    for (auto& [from, to] : wires_) {
      const Point direction(below(5) - 2, below(3) - 1);
      from = point();
      to = from + direction * 16.0 * static_cast<double>(below(6));
    }
  }

  Motion motion() { return {below(4), below(2) == 1, point()}; }

  std::string text(const Motion& moved) const {
    const auto words = [](Point at) {
      return fmt::format("{} {}", std::lround(at.real()), std::lround(at.imag()));
    };
    std::string lines;
    for (const auto& [from, to] : wires_)
      lines += fmt::format("WIRE {} {}\n", words(moved(from)), words(moved(to)));
    for (std::size_t i = 0; i < resistors_.size(); ++i) {
      const Motion place = moved.after(resistors_.at(i));
      lines += part(
          fmt::format("res {} {}{}", words(place.shift), place.is_mirrored ? 'M' : 'R', 90 * place.turns),
          fmt::format("R{}", i));
    }
    return lines;
  }

  /// A number for the net of each pin, and then of each end of a wire.
  std::vector<std::size_t> nets() const {
    std::vector<Point> points;
    for (const Motion& resistor : resistors_)
      points.insert(points.end(), {resistor({16, 16}), resistor({16, 96})});
    for (const auto& [from, to] : wires_) points.insert(points.end(), {from, to});
    std::vector<std::size_t> nets(points.size());
    std::iota(nets.begin(), nets.end(), 0);
    for (std::size_t a = 0; a < points.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        if (are_joined(points[a], points[b]))
          std::ranges::replace(nets, std::size_t{nets[a]}, std::size_t{nets[b]});
      }
    }
    return nets;
  }

 private:
  int below(std::size_t limit) { return static_cast<int>(random_.below(limit)); }
  Point point() { return {16.0 * below(10), 16.0 * below(10)}; }

  bool are_joined(Point a, Point b) const {
    return a == b || std::ranges::any_of(wires_, [&](const std::pair<Point, Point>& wire) {
             const auto is_on_wire = [&](Point at) {
               const Point product = (wire.first - at) * std::conj(wire.second - at);
               return product.imag() == 0 && product.real() <= 0;
             };
             return is_on_wire(a) && is_on_wire(b);
           });
  }

  support::Random random_;
  std::array<Motion, 20> resistors_;
  std::array<std::pair<Point, Point>, 30> wires_;
};

std::vector<std::string> nodes_in(const std::string& cards) {
  std::vector<std::string> nodes;
  std::istringstream words(cards);
  for (std::array<std::string, 4> card; words >> card[0] >> card[1] >> card[2] >> card[3];)
    nodes.insert(nodes.end(), {card[1], card[2]});
  return nodes;
}

TEST_CASE("pins have the same node exactly if wires connect them") {
  const Project project;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const RandomSheet sheet(seed);
    const std::vector<std::string> nodes = nodes_in(project.cards(sheet.text({})));
    const std::vector<std::size_t> nets = sheet.nets();
    INFO(seed);
    REQUIRE(nodes.size() == 40);
    for (std::size_t pin = 0; pin < nodes.size(); ++pin) {
      REQUIRE(std::ranges::find(nodes, nodes[pin]) - nodes.begin() ==
              std::ranges::find(nets, nets[pin]) - nets.begin());
    }
  }
}

TEST_CASE("a sheet that is rotated, mirrored and moved has the same netlist") {
  const Project project;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    RandomSheet sheet(seed);
    Motion moved = sheet.motion();
    moved.shift += Point(-99'000'001, 99'000'003);
    INFO(seed);
    REQUIRE(project.cards(sheet.text(moved)) == project.cards(sheet.text({})));
  }
}

TEST_CASE("a sheet with wires in too many directions is refused") {
  std::string lines;
  for (int i = 1; i <= 10'001; ++i) lines += fmt::format("WIRE 0 0 {} 1\n", i);
  check_has(Project().messages(lines + resistor(0, "R1", "a", "0")), "wires in 10001 directions");
}

}  // namespace
}  // namespace symsens::test
