// Each way of writing an element gives the response of the same circuit written plainly.

#include "frontend/read.hpp"
#include "tests/frontend/reading.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/point.hpp"

namespace symsens::test {
namespace {

constexpr double hertz = 3e4;
const std::string surroundings = "V0 in 0 AC 1\nR0 in a 50\nC0 out 0 10n\nRload out 0 300\n";

Point respond(const std::string& cards, const std::string& output = "V(out)") {
  return evaluate(compile_text(cards, {.outputs = {output}, .engine = Engine::interpreter}), hertz);
}

ir::LargeSignal large_signal_of(const std::string& cards) {
  return frontend::read_text("title\nRany a 0 1\n" + cards, "t").large_signal;
}

double setting(std::span<const ir::Setting> settings, const std::string& name) {
  const auto found = std::ranges::find(settings, name, &ir::Setting::name);
  return found == settings.end() ? NAN : found->value.nominal;
}

}  // namespace

TEST_CASE("elements in other spellings equal their plain forms") {
  const std::string ammeter = "Va a m 0\nRm m 0 70\n";
  const std::string inductors = "L1 a 0 1m\nL2 out x 2m\nL3 x 0 3m\nRx x 0 9\n";
  const auto [spelt, plain] = GENERATE_COPY(table<std::string, std::string>({
      {"L1 a out 1m Rser=20 Rpar=900 Cpar=3n", "L1 a x 1m\nR1 x out 20\nR2 a out 900\nC1 a out 3n"},
      {"C1 a out 20n V=50 Irms=1m Rser=20 Lser=1m RLshunt=99 Rpar=900 Cpar=3n mfg=\"A, B\" pn=\"x\" "
       "type=\"X7R\"",
       "C1 a x 20n\nR1 x y 20\nL1 y out 1m\nR3 y out 99\nR2 a out 900\nC2 a out 3n"},
      {"C1 a out 20n Rser=0 Lser=0 Rpar=0 Cpar=0", "C1 a out 20n"},
      {"V1 out a 0 Rser=70 Cpar=50n", "R1 a out 70\nC1 a out 50n"},
      {"R1 a out 90 m=3\nC1 a out 5n m=2\nL1 a out 2m m=4\nC2 a out 1 m=0",
       "R1 a out 30\nC1 a out 10n\nL1 a out 0.5m"},
      {"G1 out 0 a 0 1m m=3", "G1 out 0 a 0 3m"},
      {"R1 a out 100 TC=0.01,1e-4 temp=37", "R1 a out 111"},
      {"R1 a out 100 tc1=0.01 dtemp=-10 noiseless", "R1 a out 90"},
      {"R1 a out film 100\n.model film RES(R=1.5 DEV/GAUSS 1% LOT=5% TC1=0.1)", "R1 a out 150"},
      {"R1 a out 100 film temp=28\n.model film R tc1=0.1 R=7", "R1 a out 110"},
      {"C1 a out cm\n.model cm C(cap=20n)", "C1 a out 20n"},
      {"R1 a out 0", "V1 a out 0"},
      {inductors + "K1 L1 L2 L3 0.7", inductors + "K1 L1 L2 0.7\nK2 L1 L3 0.7\nK3 L2 L3 0.7"},
      {"L1 a 0 1m Cpar=9n\nL2 out 0 2m Rser=5\nK1 L1 L2 0.7",
       "L1 a 0 1m\nC1 a 0 9n\nL2 out x 2m\nRx x 0 5\nK1 L1 L2 0.7"},
      {"G1 out 0 POLY(2) (a,0) (in,out) 5 1m 2m 0 0", "G1 out 0 a 0 1m\nG2 out 0 in out 2m"},
      {"G1 out 0 POLY (1) a 0 3m", "G1 out 0 a 0 3m"},
      {"G1 out 0 (a,0) 3m", "G1 out 0 a 0 3m"},
      {"G1 out 0 VCCS a 0 3m", "G1 out 0 a 0 3m"},
      {"V1 value a 0\nG1 out 0 value 0 3m", "G1 out 0 a 0 3m"},
      {ammeter + "F1 out 0 POLY(2) Va V0 0 2 3", ammeter + "F1 out 0 Va 2\nF2 out 0 V0 3"},
      {ammeter + "H1 out 0 POLY(1) Va 1 20", ammeter + "H1 out 0 Va 20"},
      {"G1 out 0 VALUE = { 2m * V(a) - V(in, out)/1k + 3 }", "G1 out 0 a 0 2m\nG2 out 0 in out -1m"},
      {"G1 out 0 value {2m*V(a)}", "G1 out 0 a 0 2m"},
      {"E1 out 0 vol='2*v(a)'", "E1 out 0 a 0 2"},
      {ammeter + "B1 out 0 I = 2*i(Va) + v(a)*if(1>0, 1m, 5)", ammeter + "F1 out 0 Va 2\nG1 out 0 a 0 1m"},
      {"E1 out 0 LAPLACE {2*V(a)} = {1/(1+s*1u)}", "E1 x 0 a 0 2\nR1 x y 1k\nC1 y 0 1n\nE2 out 0 y 0 1"},
      {"B1 a out I=V(a,out) Laplace=s*20n", "C1 a out 20n"},
      {"T1 a 0 out 0 Z0=75 F=30k", "T1 a 0 out 0 Zo=75 TD={1/120k}"},
      {"XU1 a m p n out level.2 Avol=1k GBW=1Meg Slew=1 Rin=2k\nR1 out m 9k\nR2 m 0 1k",
       "Ra a p 4k\nRb a n 4k\nRc m p 4k\nRd m n 4k\nE1 out 0 a m Laplace={1k/(1+s*1k/(2*pi*1meg))}\nR1 out m "
       "9k\nR2 m 0 1k"},
  }));
  INFO(spelt);
  CHECK(relative_error(respond(surroundings + spelt).value(), respond(surroundings + plain).value()) < 1e-12);
}

TEST_CASE("a source's AC value is found wherever and however it stands") {
  const std::string value =
      GENERATE("AC 5 30", "AC(5 30)", "AC (5, 30)", "ac=5,30", "DC 2 AC 5 30 SIN(0 1 1k)",
               "2 SIN 0 1 1k AC 5 30", "PULSE (0 1 0) AC {2+3} {30} DC=1", "PWL(0 0 1 1) r=0 td=1 AC 5V 30",
               "AC 5 30 distof1 1 0", "dc(1) ac 5 390");
  INFO(value);
  CHECK(relative_error(respond("V1 out 0 " + value + "\nR1 out 0 1").value(),
                       Complex(2.5 * std::sqrt(3.0), 2.5)) < 1e-14);
}

TEST_CASE("a part's current includes that of its parasitics") {
  const Complex admittance = 1.0 / (2.0 + s_at(hertz) * 1e-3) + 1e-2 + s_at(hertz) * 1e-8;
  CHECK(relative_error(respond("V1 a 0 AC 1\nL1 a 0 1m Rser=2 Rpar=100 Cpar=10n", "I(L1)").value(),
                       admittance) < 1e-14);
}

TEST_CASE("a lossless line has its textbook response and derivative") {
  const Point point = respond("V1 in 0 AC 1\nT1 in 0 out 0 Z0=50 TD=3u\nR1 out 0 200");
  const Complex angle = s_at(hertz) * 3e-6;
  const Complex value = 1.0 / (std::cosh(angle) + 0.25 * std::sinh(angle));
  CHECK(relative_error(point.value(), value) < 1e-13);
  CHECK(relative_error(point.derivative(1),
                       -value * value * s_at(hertz) * (std::sinh(angle) + 0.25 * std::cosh(angle))) < 1e-13);
}

TEST_CASE("a constant-phase element has a derivative by its exponent") {
  const Point point = respond(".param alpha=0.8\nI1 0 out AC 1\nG1 out 0 out 0 Laplace={2m*s**alpha}");
  const Complex impedance = 500.0 * std::pow(s_at(hertz), -0.8);
  CHECK(relative_error(point.value(), impedance) < 1e-13);
  CHECK(relative_error(point.derivative(0), -impedance * std::log(s_at(hertz))) < 1e-13);
}

TEST_CASE("a two-pole stand-in for the universal amplifier has the phase margin asked for") {
  const Kernel kernel =
      compile_text("V1 a 0 AC 1\nX1 a 0 p n out level3a Avol=1G GBW=1Meg phimargin=60\nR1 out 0 1");
  const double margin = std::acos(0.5);
  CHECK(relative_error(evaluate(kernel, 1e6 * std::sin(margin)).value(), -std::polar(1.0, margin)) < 1e-8);
}

TEST_CASE("devices, their models and their bias are recorded") {
  const ir::LargeSignal found = large_signal_of(
      "V1 a 0 SIN(1 2 1k 0 0 90)\nI1 a 0 PWL(0 3m 1 1) m=2\nV2 b 0 {unknown}\n"
      "Q1 a b 0 fast 2 off\nQ2 a b 0 [c] base ic=1,2\nD1 a b d m=3\nM1 a b 0 0 mos W=2u L=1u\n"
      ".model base NPN (BF=100, IS = 1f mfg=Acme\n.model fast ako:base NPN(bf={3*100})\n.model d D\n.model "
      "mos NMOS level 2\n");
  REQUIRE(found.devices.size() == 4);
  CHECK(setting(found.devices[0].settings, "area") == 2);
  CHECK(setting(found.models[found.devices[0].model].settings, "bf") == 300);
  CHECK(setting(found.models[found.devices[0].model].settings, "is") == 1e-15);
  CHECK(found.devices[1].nodes.size() == 4);
  CHECK(setting(found.devices[3].settings, "w") == 2e-6);
  CHECK(setting(found.models[found.devices[3].model].settings, "level") == 2);
  REQUIRE(found.offsets.size() == 3);
  CHECK(found.offsets[0].value.value().nominal == 3);
  CHECK(found.offsets[1].value.value().nominal == 6e-3);
  CHECK_FALSE(found.offsets[2].value);
}

TEST_CASE("a source that is not linear is never taken for a linear one") {
  const auto [card, at_two_and_three] = GENERATE(table<std::string, double>({
      {"E1 x 0 POLY(2) a 0 b 0 1 0 0 10 100 1k 10k", 1 + 40 + 600 + 9e3 + 8e4},
      {"B1 x 0 V=V(a)*V(b)", 6},
      {"B1 x 0 V=(V(a)>1)+V(b)", 4},
      {"B1 x 0 V=floor(V(a)/0.7)+V(b)", 5},
      {"G1 x 0 TABLE {V(a)+V(b)} = (0,0) (4,8) (6,9)", 8.5},
  }));
  INFO(card);
  CHECK(Read("Rany a 0 1\n" + card).law(0, {2, 3}) == Approx(at_two_and_three));
}

TEST_CASE("what would change an element and is not supported is refused") {
  const auto [card, word] = GENERATE(table<std::string, std::string>({
      {"C1 a out Flux=1p*x", "Flux="},
      {"R1 a out R={1k*V(a)} ac=2k", "ac="},
      {"R1 a out 1k tc1=V(a)", "voltage"},
      {"C1 a out cm 1n\n.model cm CAP(VC1=0.1)", "vc1"},
      {"R1 a out flim 1k", "flim"},
      {"L1 a 0 1\nL2 out 0 1\nK1 L1 L2 1 iron\n.model iron CORE", "core"},
      {"Q1 a out 0 nosuch", "nosuch"},
      {"Q1 a out 0 d\n.model d D", "type"},
      {"E1 out 0 CHEBYSHEV {V(a)} LP 800 1.2k 0.1dB 50dB", "chebyshev"},
      {"E1 out 0 a 0 1 2", "POLY"},
      {"V1 out 0 AC 1 portnum 1", "portnum"},
      {"T1 a 0 out 0 Z0=50", "delay"},
      {"O1 a 0 out 0 lossy", "O1"},
  }));
  INFO(card);
  CHECK_THAT(refusal(surroundings + card), Catch::Matchers::Contains(word));
}

}  // namespace symsens::test
