// Text that means different things in different simulators, and the simulators' own defaults.

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "symsens/monte_carlo.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/ngspice.hpp"
#include "tests/harness/reading_aids.hpp"

namespace symsens::test {
namespace {

using Catch::Matchers::Contains;
using enum Dialect;

constexpr double thermal_volts_per_kelvin = 1.380649e-23 / 1.602176634e-19;

double nominal_of(const Circuit& circuit, const std::string& name) {
  const std::vector<Parameter> all = circuit.parameters();
  const auto found = std::ranges::find(all, name, &Parameter::name);
  REQUIRE(found != all.end());
  return found->nominal.value();
}

double gain_of(const std::string& cards, Dialect dialect = automatic) {
  return point_of(circuit_of(cards, {.dialect = dialect}), 1e3).value().real();
}

}  // namespace

TEST_CASE("a is atto for a capacitor or an inductor, and amperes for a current") {
  const Circuit plain =
      circuit_of("I1 0 out AC 2a\nC1 out 0 500a\nL1 out 0 7A\nC2 out 0 {c}\n.param c=3A\nR1 out 0 1");
  CHECK(nominal_of(plain, "C1") == 500e-18);
  CHECK(nominal_of(plain, "L1") == 7e-18);
  CHECK(nominal_of(plain, "c") == 3e-18);
  CHECK(said_of(plain).empty());
  CHECK(gain_of("I1 0 out AC 2A\nR1 out 0 3") == Approx(6));

  const Circuit mixed = circuit_of(
      "I1 0 out AC 1\nC1 out 0 {2*unit}\nC2 out 0 {i*1n}\nR1 out 0 {1/j}\n.param unit=5a i=2A j=4a");
  CHECK(nominal_of(mixed, "unit") == 5e-18);
  CHECK(nominal_of(mixed, "i") == 2);
  CHECK(nominal_of(mixed, "j") == 4);
  CHECK_THAT(said_of(mixed),
             Contains("in '5a', a is read as atto") && Contains("in '4a', a is read as amperes"));

  const Circuit strict = circuit_of("I1 0 out AC 2A\nR1 out 0 3", {.dialect = hspice});
  CHECK(point_of(strict, 1).value().real() == Approx(6e-18).margin(0));
  CHECK_THAT(said_of(strict), Contains("not amperes"));
}

TEST_CASE("x is mega only in HSPICE and Xyce") {
  const std::string cards = "I1 0 out AC 1\nR1 out 0 2x";
  CHECK_THROWS_WITH(circuit_of(cards), Contains("--dialect"));
  CHECK(gain_of(cards, hspice) == Approx(2e6));
  CHECK(gain_of(cards + "\n.option post=2") == Approx(2e6));
  CHECK(gain_of(cards, xyce) == Approx(2e6));
  CHECK(gain_of(cards, ltspice) == Approx(2));
}

TEST_CASE("a negative base follows the dialect") {
  // The slope at -2 V.
  const auto [law, dialect, slope] =
      GENERATE(table<std::string, Dialect, double>({{"V(a)**3", automatic, 12},
                                                    {"V(a)**3", ltspice, 12},
                                                    {"V(a)**3", xyce, 12},
                                                    {"V(a)**3", hspice, 12},
                                                    {"V(a)**3", ngspice, -12},
                                                    {"V(a)**3", pspice, -12},
                                                    {"pwr(V(a),3)", ngspice, 12},
                                                    {"pwr(V(a),3)", ltspice, -12},
                                                    {"pwr(V(a),2)", hspice, 4},
                                                    {"V(a)**2.5", hspice, -4},
                                                    {"V(a)+V(a)**1.5", ltspice, 1}}));
  const Circuit circuit = circuit_of("V1 a 0 -2 AC 1\nR1 out 0 1\nB1 out 0 V=" + law, {.dialect = dialect});
  INFO(law << " in " << dialect_names.at(static_cast<std::size_t>(dialect)));
  CHECK(point_of(circuit, 1).value().real() == Approx(slope));
  if (dialect == automatic)
    CHECK_THAT(said_of(circuit), Contains("warning: the base of this '**' is negative"));
}

TEST_CASE("powers agree with ngspice in its dialect") {
  const std::string law =
      GENERATE("V(a)**3", "V(a)^1.5", "pow(V(a),3)", "pwr(V(a),2)", "V(a)*p", "V(a)*q", "V(a)*r");
  const std::string cards =
      ".param p={(-2)**3} q={pow(-2,3)} r={pwr(-2,3)}\nV1 a 0 -2 AC 1\nR1 out 0 1\nB1 out 0 V=" + law;
  INFO(law);
  CHECK(gain_of(cards + "\n.control\n.endc") ==
        Approx(ngspice_ac(cards, "lin 1 1k 1k", "out").at(0).voltage.real()));
}

TEST_CASE("a base that is not negative, or not used, causes no warning") {
  const std::string law =
      GENERATE("V(0,a)**3", "V(a)**2", "if(V(a)>0, V(a)**3, 2*V(a))", "V(a)<0 ? V(a) : pwr(V(a),1.5)");
  INFO(law);
  CHECK(said_of(circuit_of("V1 a 0 -2 AC 1\nR1 out 0 1\nB1 out 0 V=" + law)).empty());
}

TEST_CASE("a port named gnd is ground in some simulators") {
  const std::string cards =
      ".subckt half in out gnd\nR1 in out 1k\nR2 out gnd 1k\n.ends\nV1 in 0 AC 1\nR3 ref 0 1k\n";
  const std::string lifted = cards + "X1 in out ref half";
  CHECK(gain_of(lifted) == Approx(2.0 / 3));
  CHECK_THAT(said_of(circuit_of(lifted)), Contains("take this name for ground"));
  CHECK(gain_of(lifted, pspice) == Approx(2.0 / 3));
  CHECK(said_of(circuit_of(lifted, {.dialect = pspice})).empty());
  CHECK(gain_of(lifted, ngspice) == Approx(ngspice_ac(lifted, "lin 1 1k 1k", "out").at(0).voltage.real()));
  CHECK(gain_of(lifted, ltspice) == Approx(0.5));
  CHECK(said_of(circuit_of(cards + "X1 in out 0 half\nR4 ref 0 1")).empty());
}

TEST_CASE("the names of ground follow the dialect") {
  const auto divider = [](const std::string& node) {
    return fmt::format("V1 in 0 AC 1\nR1 in out 1k\nR2 out {0} 1k\nR3 {0} 0 1k", node);
  };
  CHECK_THAT(said_of(circuit_of(divider("ground"))), Contains("in HSPICE it is ground"));
  CHECK(gain_of(divider("ground")) == Approx(2.0 / 3));
  CHECK(gain_of(divider("ground"), hspice) == Approx(0.5));
  CHECK(gain_of(divider("GND")) == Approx(0.5));
  CHECK(gain_of(divider("GND"), pspice) == Approx(2.0 / 3));
  CHECK(point_of(circuit_of(divider("GND"), {.dialect = xyce}), 1, "V(gnd)").value().real() ==
        Approx(1.0 / 3));
  CHECK(gain_of(divider("GND") + "\n.PREPROCESS REPLACEGROUND TRUE") == Approx(0.5));
}

TEST_CASE("an m that a subcircuit uses is its parameter") {
  const std::string cards = "I1 0 out AC 1\nX1 out 0 part m=4\n.subckt part a b\nR1 a b {3*m}\n.ends";
  CHECK(gain_of(cards, ltspice) == Approx(12));
  CHECK(gain_of(cards) == Approx(12));
  CHECK_THAT(said_of(circuit_of(cards)), Contains("number of copies"));
  CHECK(gain_of(cards, ngspice) == Approx(ngspice_ac(cards, "lin 1 1k 1k", "out").at(0).voltage.real()));
}

TEST_CASE("each use of a statistical parameter draws its own value") {
  const auto deviation = [](const std::string& definitions, Dialect dialect = automatic) {
    const Circuit circuit =
        circuit_of(definitions + "\nV1 in 0 AC 1\nR1 in out {r}\nR2 out 0 {r}", {.dialect = dialect});
    return MonteCarlo(circuit, {.outputs = {"V(out)"}, .frequencies = {1}})
        .run({0, 20'000})
        .magnitude(0, 0)
        .deviation();
  };
  // Each resistor has a deviation of 1 %.
  const double independent = 0.01 * std::numbers::sqrt2 / 4;
  CHECK(deviation(".param r=agauss(1k,30,3)") == Approx(independent).epsilon(0.03));
  CHECK(deviation(".param r=gauss(r0,0.03,3) r0=1k") == Approx(independent).epsilon(0.03));
  CHECK(deviation(".param r=spread(1k)\n.func spread(x) {x*exp(agauss(0,0.01,1))}") ==
        Approx(independent).epsilon(0.03));
  // These are the usual ways to share one value.
  CHECK(deviation(".param lot=agauss(1k,30,3) r=lot") < 1e-12);
  CHECK(deviation(".global_param r=agauss(1k,30,3)") < 1e-12);
  CHECK(deviation(".param r=mc(1k,0.03)") < 1e-12);
  CHECK(deviation(".param r=agauss(1k,30,3)\n.tol r 5%") < 1e-12);
}

TEST_CASE("a statistical parameter keeps its name and its derivative") {
  const std::string cards = ".param r=agauss(1k,30,3)\nI1 0 out AC 1\nR1 out 0 {r}\n";
  CHECK(circuit_of(cards).parts() == std::vector<Part>{{"r", 1e3, {30, false, Distribution::normal}}});
  const Circuit twice = circuit_of(cards + "R2 out 0 {r}");
  REQUIRE(twice.parameters().size() == 1);
  CHECK(point_of(twice, 1).derivative(0).real() == Approx(0.5));
  REQUIRE(twice.parts().size() == 2);
  CHECK(twice.parts()[1].name == "R2.agauss");
}

TEST_CASE("tol= is a uniform tolerance in percent") {
  const Circuit circuit =
      circuit_of("V1 in 0 5 AC 1 tol=1\nR1 in out 1k tol=1 pwr=0.1\nC1 out 0 1n tol=10%\nL1 out 0 1m tol=J");
  REQUIRE(circuit.parts().size() == 2);
  CHECK(circuit.parts()[0].absolute_tolerance() == Approx(10));
  CHECK(circuit.parts()[1].absolute_tolerance() == Approx(1e-10).margin(0));
}

TEST_CASE("a sweep includes a stop frequency that is not on its grid") {
  const std::vector<double> hertz = circuit_of("R1 a 0 1\n.ac dec 5 10 15k").frequencies();
  REQUIRE(hertz.size() == 17);
  CHECK(hertz[15] == Approx(1e4));
  CHECK(hertz[16] == 15e3);
}

TEST_CASE("the sweep of a .control block is read") {
  const std::string cards = "R1 a 0 1\n.control\nac dec 1 10 1k\nplot v(a)\n.endc\n";
  CHECK(circuit_of(cards).frequencies() == std::vector<double>{10, 100, 1000});
  CHECK(circuit_of(cards + ".ac list 7").frequencies() == std::vector<double>{7});
  CHECK_THAT(said_of(circuit_of("R1 a 0 1\n.control\nac dec 1 $&low 1k\n.endc")), Contains("not used"));
}

TEST_CASE("OFF selects the state of a bistable circuit") {
  const auto cards = [](const char* first, const char* second) {
    return fmt::format(
        "VCC p 0 5\nV1 in 0 AC 1\nC1 in b1 1u\nRC1 p c1 1k\nRC2 p out 1k\nRB1 out b1 10k\nRB2 c1 b2 10k\n"
        "Q1 c1 b1 0 qn {}\nQ2 out b2 0 qn {}\n.model qn npn",
        first, second);
  };
  for (const std::string& each : {cards("OFF", ""), cards("", "OFF")})
    CHECK(relative_error(point_of(circuit_of(each), 1e3).value(),
                         ngspice_ac(each, "lin 1 1k 1k", "out").at(0).voltage) < 1e-3);
}

TEST_CASE(".ic holds the operating point in LTspice, and causes a warning if the dialect is not known") {
  const std::string diode = "I1 0 out AC 1\nD1 out 0 d\n.model d D\n";
  const double thermal = thermal_volts_per_kelvin * 300.15;
  const Circuit held = circuit_of(diode + ".ic V(out)=0.65\n.backanno");
  CHECK(point_of(held, 1).value().real() ==
        Approx(thermal / (1e-14 * std::exp(0.65 / thermal))).epsilon(1e-4));
  CHECK_THAT(said_of(held), Contains("note: as in LTspice, this .ic"));
  // At 1 THz the inductor is open.
  const Circuit driven = circuit_of(diode + "L1 0 out 1 Rser=0\n.ic I(L1)=1m\n.backanno");
  CHECK(point_of(driven, 1e12).value().real() == Approx(thermal / 1e-3).epsilon(1e-4));
  CHECK_THAT(said_of(circuit_of(diode + "R1 out 0 1k\n.ic V(out)=0.65")),
             Contains("this .ic card is ignored"));
  CHECK(said_of(circuit_of("I1 0 out AC 1\nR1 out 0 1k\nC1 out 0 1n\n.ic V(out)=0.65\n.backanno")).empty());
}

TEST_CASE("a model sets the temperature of a semiconductor") {
  const auto [settings, kelvin] = GENERATE(table<std::string, double>(
      {{"T_ABS=-10", 263.15}, {"T_REL_GLOBAL=30", 330.15}, {"T_MEASURED=50", 300.15}}));
  const Circuit circuit = circuit_of("I1 0 out 1m AC 1\nD1 out 0 d\n.model d D(" + settings + ")");
  CHECK(point_of(circuit, 1).value().real() ==
        Approx(thermal_volts_per_kelvin * kelvin / 1e-3).epsilon(1e-5));
  CHECK(said_of(circuit).empty());
  const std::string stage = "V1 b 0 0.6 AC 1\nV2 p 0 5\nR1 p out 1k\nQ1 out b 0 q";
  CHECK(gain_of(stage + "\n.model q NPN(T_ABS=60 T_MEASURED=10)") ==
        Approx(gain_of(stage + " temp=60\n.model q NPN(tnom=10)")));
}

TEST_CASE("LTspice's VDMOS has a junction potential of 1 V") {
  const std::string cards = "V1 d 0 15 AC 1\nM1 d 0 0 0 m\n.model m VDMOS(Vto=4 Cjo=100p)";
  const auto farads = [&](Dialect dialect) {
    return -point_of(circuit_of(cards, {.dialect = dialect}), 1e6, "I(V1)").value().imag() / s_at(1e6).imag();
  };
  CHECK(farads(ltspice) * 1e12 == Approx(100 / std::sqrt(1 + 15 / 1.0)));
  CHECK(farads(automatic) * 1e12 == Approx(100 / std::sqrt(1 + 15 / 0.8)));
}

TEST_CASE("the settings that PSpice added to the classic models apply in its dialect") {
  const double thermal = thermal_volts_per_kelvin * 300.15;
  const auto admittance = [](const std::string& cards) {
    return -point_of(circuit_of(cards, {.dialect = pspice}), 1e3, "I(V1)").value();
  };
  const std::string gate = "V1 g 0 -5 AC 1\nJ1 0 g 0 j\n.model j NJF(M=0.36 Pb=1 Cgd=1n N=1.2)";
  CHECK(admittance(gate).imag() / s_at(1e3).imag() * 1e9 == Approx(std::pow(6, -0.36)));
  CHECK_THAT(said_of(circuit_of(gate)), Contains("--dialect"));

  // The gate current is Id alpha x exp(-Vk / x), with x = Vds - (Vgs - Vto).
  const auto ionised = [](double vgs) {
    const double x = 20 - (vgs + 2);
    return 1e-3 * (vgs + 2) * (vgs + 2) * 0.01 * x * std::exp(-30 / x);
  };
  CHECK(admittance("V1 g 0 -1 AC 1\nV2 d 0 20\nJ1 d g 0 j\n.model j NJF(Beta=1m Alpha=0.01 Vk=30)").real() ==
        Approx(-(ionised(-0.9999) - ionised(-1.0001)) / 2e-4).margin(0));
  CHECK(admittance("V1 k 0 4 AC 1\nD1 0 k z\n.model z D(Bv=5 Ibvl=2m Nbvl=15)").real() ==
        Approx(2e-3 / (15 * thermal) * std::exp(-1 / (15 * thermal))).margin(0));
  CHECK(admittance("V1 d 0 1 AC 1\nM1 d 0 0 0 n m=2\n.model n NMOS(Vto=1 Rds=1k)").real() == Approx(2e-3));
  CHECK(relative_error(admittance("V1 g 0 AC 1\nM1 0 g 0 0 n W=1 L=1u\n.model n NMOS(Vto=1 Rg=100 Cgso=1u)"),
                       1.0 / (100.0 + 1.0 / (s_at(1e3) * 1e-6))) < 1e-9);
}

TEST_CASE("HSPICE's OPAMP is a nullor, unless a node has that name") {
  CHECK(gain_of("V1 a 0 AC 1\nR1 a m 1k\nR2 m out 10k\nE1 out 0 OPAMP 0 m") == Approx(-10));
  CHECK(gain_of("V1 opamp 0 AC 1\nE1 out 0 opamp 0 2") == Approx(2));
}

TEST_CASE("couplings that store negative energy cause a warning") {
  const auto said = [](const std::string& couplings) {
    return said_of(circuit_of("L1 a 0 1m\nL2 b 0 2m\nL3 c 0 3m\n" + couplings));
  };
  CHECK_THAT(said("K1 L1 L2 0.9\nK2 L1 L3 0.9"), Contains("coupled as L1, L2 and L3 are"));
  CHECK_THAT(said("K1 L1 L2 0.6\nK2 L2 L1 0.6"), Contains("negative energy"));
  CHECK(said("K1 L1 L2 0.7\nK2 L1 L3 0.7").empty());
  CHECK(said("K1 L1 L2 L3 1").empty());
  CHECK(said("K1 L1 L2 1\nK2 L1 L3 -1\nK3 L2 L3 -1").empty());
}

TEST_CASE("messages name the true cause") {
  CHECK_THROWS_WITH(circuit_of("I1 0 a 1m\nQ1 a a 0 0 2N9999"), Contains("unknown model '2N9999'"));
  CHECK_THROWS_WITH(circuit_of("I1 0 a 1m\nQ1 a a 0 BC1 2 OFF"), Contains("unknown model 'BC1'"));
  CHECK_THROWS_WITH(circuit_of("I1 0 a 1m\nM1 a a 0 0 IRF1 W=1"), Contains("unknown model 'IRF1'"));
  CHECK_THROWS_WITH(circuit_of("R1 a 0 1\n.op\n.tran 1m").required_frequencies(),
                    Contains("t.cir:4:1: error: symsens does not run a .tran analysis"));
  CHECK_THROWS_WITH(circuit_of("R1 a 0 1").required_frequencies(), Contains("no frequencies are given"));
}

}  // namespace symsens::test
