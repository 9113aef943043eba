// Values that depend on the frequency, and lossy lines.

#include <cmath>
#include <numbers>

#include "symsens/poles.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/ngspice.hpp"
#include "tests/harness/reading_aids.hpp"

namespace symsens::test {
namespace {

using Catch::Matchers::Contains;
using std::numbers::pi;

constexpr Complex j{0, 1};

Complex response(const std::string& cards, double hertz) {
  return point_of(circuit_of(cards), hertz).value();
}

Complex gain(const std::string& rest, double hertz) {
  return response("V1 a 0 AC 1\nR1 out 0 1\n" + rest, hertz);
}

void check_against_ngspice(const std::string& cards, const std::string& sweep, double tolerance) {
  const Circuit circuit = circuit_of(cards);
  for (const auto& [hertz, voltage] : ngspice_ac(cards, sweep, "out")) {
    INFO(cards << " at " << hertz);
    CHECK(relative_error(point_of(circuit, hertz).value(), voltage) < tolerance);
  }
}

}  // namespace

TEST_CASE("hertz is the frequency, in any value and with any function") {
  const double f = GENERATE(250.0, 4e3);
  CHECK(relative_error(response("I1 0 out AC 1\nR1 out 0 R='3*sqrt(hertz)'", f), 3 * std::sqrt(f)) < 1e-14);
  CHECK(relative_error(gain("B1 out 0 V=V(a)*atan(hertz/1k)", f), std::atan(f / 1e3)) < 1e-14);
  CHECK(relative_error(gain("E1 out 0 a 0 {if(hertz>1k, 2, table(hertz,0,0,500,1))}", f), f > 1e3 ? 2 : 0.5) <
        1e-14);
  CHECK(relative_error(gain("E1 out 0 a 0 {hertz}\n.param hertz=3", f), 3) < 1e-14);
  CHECK_THROWS_WITH(circuit_of("V1 a 0 1\nB1 a 0 I=hertz*tanh(V(a))"),
                    Contains("cannot depend on the frequency"));
}

TEST_CASE("a value with hertz has derivatives by its parameters and by s") {
  const Circuit circuit = circuit_of(".param k=2\nI1 0 out AC 1\nR1 out 0 {k*hertz}");
  const Point point = evaluate(compile(circuit, {.outputs = {"V(out)"}, .by_s = true}), 50);
  CHECK(relative_error(point.derivative(0), 50) < 1e-14);
  CHECK(relative_error(point.derivative(1), 2 / (2 * pi) / j) < 1e-14);
}

TEST_CASE("a circuit with hertz has no poles, and can be written as a netlist") {
  const Circuit circuit =
      circuit_of("V1 a 0 AC 1\nR1 a out {1+hertz}\nG1 out 0 Laplace={abs(s)*sqrt(-1)+1}\n.output V(out)");
  CHECK_THROWS_WITH(poles_and_zeros(circuit), Contains("frequency"));
  CHECK(relative_error(point_of(Circuit::parse(circuit.netlist()), 3).value(), point_of(circuit, 3).value()) <
        1e-14);
}

TEST_CASE("abs and sqrt(-1) work in Laplace expressions") {
  const double f = 300;
  const Complex s = s_at(f);
  CHECK(relative_error(gain("E1 out 0 a 0 Laplace=sqrt(abs(s/(2*pi)))", f), std::sqrt(f)) < 1e-14);
  CHECK(relative_error(gain("E1 out 0 a 0 Laplace=min(abs(s),1k)", f), 1e3) < 1e-14);
  CHECK(relative_error(gain("E1 out 0 a 0 Laplace=abs(1+s*1m+sqrt(-4))", f),
                       std::abs(1.0 + s * 1e-3 + 2.0 * j)) < 1e-14);
  CHECK(relative_error(gain("E1 out 0 a 0 Laplace=s/(2*pi*i)\n.param i=(-1)**0.5", f), f) < 1e-14);
}

TEST_CASE("such values have a DC value for the operating point") {
  // The diode carries 1 mA whatever is in series with it.
  const std::string part =
      GENERATE("R1 out 0 {sqrt(hertz)}", "G1 out 0 Laplace=1/sqrt(abs(s))*sqrt(2*pi)",
               "G1 out 0 Laplace=1/sqrt(s/sqrt(-1)/2/pi)", "G1 out 0 Laplace=1/(-s*s/4/pi/pi)**0.25");
  INFO(part);
  const Circuit circuit = circuit_of("I1 0 a 1m AC 1\nD1 a out d\n.model d D\n" + part);
  CHECK(relative_error(point_of(circuit, 100).value(), 10) < 1e-12);
  CHECK(point_of(circuit, 100, "V(a,out)").value().real() == Approx(25.8649).epsilon(1e-5));
}

TEST_CASE("a FREQ table interpolates decibels and phase, and keeps its end values") {
  const std::string card =
      GENERATE("E1 out 0 FREQ {V(a)} = (1k,0,0) (3k,-20,-90)",
               "E1 out 0 FREQ {V(a)} = MAG RAD (1k,1,0)(3k,0.1,{-pi/2})",
               "E1 out 0 FREQ {V(a)} R_I (1k,1,0) (3k,0,-0.1)", "G1 0 out a 0 FREQ=(1k 0 0 3k -20 -90)",
               "B1 out 0 V=V(a) FREQ=(1k,0,0) (3k,-20,-90)", "E1 out 0 FREQ a 0 1k 0 0 3k -20 -90");
  INFO(card);
  CHECK(relative_error(gain(card, 10), 1) < 1e-14);
  CHECK(relative_error(gain(card, 2e3), std::polar(std::sqrt(0.1), -pi / 4)) < 1e-14);
  CHECK(relative_error(gain(card, 1e6), -0.1 * j) < 1e-14);
  CHECK(relative_error(gain(card + " DELAY=1m", 125), std::polar(1.0, -pi / 4)) < 1e-14);
}

TEST_CASE("a lossy line solves the telegrapher's equations") {
  const std::string line =
      GENERATE("O1 a 0 out 0 m\n.model m LTRA R=0.5 L=250n G=1u C=100p LEN=10 NOSTEPLIMIT",
               "T1 a 0 out 0 LEN=10 R=0.5 L=250n G=1u C=100p");
  const double f = GENERATE(0.0, 1e3, 7e6, 3e9);
  const auto exact = [&](double metres) {
    const Complex z = 0.5 + s_at(f) * 250e-9;
    const Complex y = 1e-6 + s_at(f) * 100e-12;
    const Complex angle = metres * std::sqrt(z * y);
    return 1.0 / (std::cosh(angle) + std::sqrt(z / y) / 75.0 * std::sinh(angle));
  };
  const Circuit circuit = circuit_of(line + "\nV1 a 0 AC 1\nR1 out 0 75");
  const Point point = point_of(circuit, f);
  CHECK(relative_error(point.value(), exact(10)) < 1e-11);
  REQUIRE(circuit.parameters().at(0).name.ends_with(".len"));
  CHECK(relative_error(point.derivative(0), (exact(10 + 1e-6) - exact(10 - 1e-6)) / 2e-6) < 1e-5);
}

TEST_CASE("a lossy line without leakage is a resistor at DC") {
  const std::string line = "V1 a 0 1 AC 1\nO1 a 0 out 0 m\n.model m LTRA R=5 L=250n C=100p LEN=10\n";
  const Point point = point_of(circuit_of(line + "R1 out 0 50"), 0);
  CHECK(relative_error(point.value(), 0.5) < 1e-14);
  CHECK(relative_error(point.derivative(0), -0.025) < 1e-14);
  check_against_ngspice(line + "D1 out 0 d\n.model d D", "dec 1 1k 100meg", 1e-4);
}

TEST_CASE("an RC line has the lumps of ngspice") {
  const std::string line =
      GENERATE("U1 a out 0 m L=2\n.model m URC(rperl=1k cperl=1n)",
               "U1 a out 0 m L=2 N=4\n.model m URC(K=2 rperl=1k cperl=1n)", "U1 a out 0 m L=1\n.model m URC",
               "U1 a out 0 m L=1\n.model m URC(fmax=1k)");
  check_against_ngspice("V1 a 0 AC 1\nR1 out 0 10k\n" + line, "dec 1 10k 100meg", 1e-9);
}

}  // namespace symsens::test
