#include <cmath>
#include <cstdlib>
#include <fstream>

#include "symsens/symsens.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/ngspice.hpp"

namespace symsens {
namespace {

namespace fs = std::filesystem;
using Complex = std::complex<double>;

constexpr double thermal_volts = 8.617333e-5 * 300.15;

Circuit circuit_of(const std::string& cards, const ReadOptions& options = {}) {
  return Circuit::parse("test\n" + cards + "\n", "test.cir", options);
}

double value_of(const Circuit& circuit, const std::string& name) {
  for (const Parameter& parameter : circuit.parameters()) {
    if (parameter.name == name) return parameter.nominal.value_or(NAN);
  }
  return NAN;
}

std::string warnings_of(const Circuit& circuit) {
  std::string all;
  for (const std::string& text : circuit.warnings()) all += text + '\n';
  return all;
}

bool holds(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

std::string error_of(const std::string& cards, const ReadOptions& options = {}) {
  try {
    circuit_of(cards, options);
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

Complex response(const Circuit& circuit, double hertz) {
  const Kernel kernel = compile(circuit, {.order = 0, .engine = Engine::interpreter});
  Workspace workspace = kernel.workspace();
  std::vector<double> results(kernel.layout().size());
  kernel.evaluate({1, &hertz, kernel.nominal().data(), results.data()}, workspace);
  return {results[0], results[1]};
}

void check_reads_back(const Circuit& circuit) {
  INFO(circuit.netlist());
  const Circuit again = Circuit::parse(circuit.netlist());
  CHECK(again.frequencies() == circuit.frequencies());
  CHECK(std::abs(response(again, 12e3) - response(circuit, 12e3)) <=
        1e-9 * std::abs(response(circuit, 12e3)));
}

/// ngspice simulates the same cards, or `plain_spice` if the cards have elements that ngspice does not know.
void check_agrees_with_ngspice(const std::string& cards, const std::string& plain_spice = {}) {
  constexpr double tolerance = 1e-5;
  const std::string sweep = "dec 1 100 1g";
  INFO(cards);
  const Circuit circuit = circuit_of(cards + "\n.output V(c)\n.ac " + sweep);
  const std::vector<test::AcPoint> reference =
      test::ngspice_ac(plain_spice.empty() ? cards : plain_spice, sweep, "c");
  REQUIRE(reference.size() == circuit.frequencies().size());
  for (const auto& point : reference) {
    const Complex voltage = response(circuit, point.hertz);
    CAPTURE(point.hertz, point.voltage, voltage);
    CHECK(std::abs(voltage - point.voltage) < tolerance * std::abs(point.voltage));
  }
  INFO(warnings_of(circuit));
  CHECK(!holds(warnings_of(circuit), "warning:"));
  check_reads_back(circuit);
}

// NOLINTBEGIN(concurrency-mt-unsafe): these tests have one thread.
/// A new folder, which one environment variable names for a while.
class Sandbox {
 public:
  explicit Sandbox(const char* variable) : variable_(variable) {
    std::string pattern = fs::temp_directory_path() / "symsens-test-XXXXXX";
    REQUIRE(mkdtemp(pattern.data()) != nullptr);
    folder_ = pattern;
    if (const char* old = std::getenv(variable)) old_ = old;
    setenv(variable, folder_.c_str(), 1);
  }
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox() {
    static_cast<void>(old_ ? setenv(variable_, old_->c_str(), 1) : unsetenv(variable_));
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }

  const fs::path& folder() const { return folder_; }
  fs::path write(const std::string& name, const std::string& text) const {
    std::ofstream(folder_ / name) << text;
    permissions(folder_ / name, fs::perms::owner_all);
    return folder_ / name;
  }

 private:
  const char* variable_;
  std::optional<std::string> old_;
  fs::path folder_;
};
// NOLINTEND(concurrency-mt-unsafe)

std::string diode() { return ".param i=1m\nI1 0 c {i} AC 1\nD1 c 0 plain\n.model plain d\n.output V(c)\n"; }

/// A stage around a device at c, b and e, with these volts behind the resistors at c and b.
std::string stage(double supply, double drive) {
  return "V1 in 0 " + std::to_string(drive) + " AC 1\nV2 top 0 " + std::to_string(supply) +
         "\nR1 in b 2k\nR2 top c 1k\nR3 e 0 100\n";
}

TEST_CASE("small-signal values follow the textbook's formulas") {
  CHECK(value_of(circuit_of(diode()), "D1.gd") == Approx(1e-3 / thermal_volts).epsilon(1e-4));

  const Circuit bipolar = circuit_of("V1 c 0 5\nI1 0 b 10u AC 1\nQ1 c b 0 n\n.model n npn bf=200 tf=1n");
  CHECK(value_of(bipolar, "Q1.gm") == Approx(2e-3 / thermal_volts).epsilon(1e-4));
  CHECK(value_of(bipolar, "Q1.gpi") == Approx(10e-6 / thermal_volts).epsilon(1e-4));
  CHECK(value_of(bipolar, "Q1.cpi") * 1e9 == Approx(2e-3 / thermal_volts).epsilon(1e-4));
  CHECK(std::isnan(value_of(bipolar, "Q1.cmu")));

  const std::string sources = "V1 d 0 5\nV2 g 0 -1 AC 1\n";
  CHECK(value_of(circuit_of(sources + "J1 d g 0 n\n.model n njf vto=-3 beta=1m"), "J1.gm") == Approx(4e-3));
  CHECK(value_of(circuit_of(sources + "M1 d g 0 0 n w=10u l=2u\n.model n nmos vto=-3 kp=100u"), "M1.gm") ==
        Approx(1e-3));
  CHECK(value_of(circuit_of("V1 a 0 -2 AC 1\nB1 c 0 V=V(a)^3\nR1 c 0 1k"), "B1.gain1") == Approx(12));
}

TEST_CASE("diodes agree with ngspice") {
  for (const double volts : {-3.0, 3.0}) {
    check_agrees_with_ngspice(stage(volts, volts) +
                              "R4 c e 1k\nD1 b c x area=2 m=3\n.model x d rs=300 cjo=5p tt=2n n=1.5");
  }
}

TEST_CASE("bipolar transistors agree with ngspice in every region") {
  const std::string model =
      " is=10f bf=150 br=3 vaf=40 var=15 ikf=5m ise=1p rb=900 rbm=100 irb=20u rc=90 re=20 cje=3p cjc=2p "
      "xcjc=0.6"
      " cjs=2p tf=1n tr=20n xtf=20 vtf=2 itf=1m ptf=";
  for (const auto& [supply, drive] : {std::pair(5.0, 1.0), {1.0, 3.0}, {-2.0, 0.0}, {5.0, 0.0}}) {
    check_agrees_with_ngspice(stage(supply, drive) + "Q1 c b e x area=2 m=3\n.model x npn" + model + "30");
    check_agrees_with_ngspice(stage(-supply, -drive) + "Q1 c b e top x\n.model x pnp" + model + "0");
  }
}

TEST_CASE("field-effect transistors agree with ngspice, reversed too") {
  const std::string junction = " vto=-2 beta=200u lambda=0.03 rd=200 rs=100 cgs=3p cgd=1p";
  const std::string size = " w=20u l=2u ad=100p as=80p pd=50u ps=40u m=2\n.model x ";
  for (const double supply : {9.0, 0.5, -1.0}) {
    // The negative supply reverses the channel and opens the bulk junction. The AC analysis of ngspice then
    // has wrong slopes for gamma and lambda, so tests/devices compares these with its DC analysis.
    const std::string oxide = std::string(supply > 0 ? " gamma=0.5" : "") +
                              " kp=40u tox=20n rd=200 rs=100 cgso=2n cgdo=1n cgbo=5n cj=1m cjsw=1n level=";
    const std::string power = std::string(supply > 0 ? " lambda=0.02" : "") +
                              " kp=5m rd=50 rs=20 rg=300 rb=40 cgs=9p cgdmax=5p cgdmin=1p cjo=4p";
    check_agrees_with_ngspice(stage(supply, -1) + "J1 c b e x area=2 m=2\n.model x njf" + junction);
    check_agrees_with_ngspice(stage(-supply, 1) + "J1 c b e x\n.model x pjf" + junction);
    // The AC analysis of ngspice ignores rds, so it gets a resistor instead.
    const std::string n_channel = stage(supply, 2) + "M1 c b e x\n.model x vdmos vto=1" + power;
    check_agrees_with_ngspice(n_channel + " rds=50k", n_channel + "\nRds c e 50k");
    check_agrees_with_ngspice(stage(-supply, -2) + "M1 c b e x\n.model x vdmos pchan vto=-1" + power);
    for (const char* level : {"1", "2", "3"}) {
      check_agrees_with_ngspice(stage(supply, 2)
                                    .append("M1 c b e 0 x")
                                    .append(size)
                                    .append("nmos vto=0.7")
                                    .append(oxide)
                                    .append(level));
      check_agrees_with_ngspice(stage(-supply, -2)
                                    .append("M1 c b e 0 x")
                                    .append(size)
                                    .append("pmos vto=-0.7")
                                    .append(oxide)
                                    .append(level));
    }
  }
}

TEST_CASE("ideal elements, coupled inductors and Laplace gains take part in the bias") {
  const std::string source = "V1 in 0 2 AC 1 30\nR1 in a 1k\n.model x d cjo=1p\n";
  const auto check = [&](const std::string& cards, const std::string& plain_spice = {}) {
    check_agrees_with_ngspice(source + cards, plain_spice.empty() ? "" : source + plain_spice);
  };
  // A source whose voltage is its own voltage plus an error forces that error to zero, as a nullor does.
  check("D1 a c x\nXop a 0 c opamp", "D1 a c x\nB1 c 0 V=V(c)-V(a)");
  check("X1 a b vmirror\nX2 a b cmirror\nR2 b c 1k\nD1 0 c x",
        "E1 m 0 a 0 -1\nVm b m 0\nF1 a 0 Vm 1\nR2 b c 1k\nD1 0 c x");
  check("L1 a b 1m\nL2 c 0 4m\nK1 L1 L2 0.9\nD1 b 0 x\nR2 c 0 1k");
  check("E1 b 0 a 0 Laplace={2/(1+s*1u)}\nR2 b c 1k\nD1 c 0 x\nF1 0 c R2 0.5",
        "Gd 0 d a 0 2\nRd d 0 1\nCd d 0 1u\nE1 b 0 d 0 1\nVs b m 0\nR2 m c 1k\nD1 c 0 x\nF1 0 c Vs 0.5");
  check("R2 a 0 1k\nB1 0 c I=1m*(V(0,a)*V(0,a)^2+tanh(V(a)))+I(V1)*V(a)\nR3 c 0 1k\nD1 0 c x",
        "R2 a 0 1k\nB1 0 c I=1m*(V(0,a)*V(0,a)*V(0,a)+tanh(V(a)))+I(V1)*V(a)\nR3 c 0 1k\nD1 0 c x");
}

TEST_CASE("a Boyle macromodel amplifies by its feedback") {
  const std::string cards = R"(.subckt boyle p n vp vn out
Q1 c1 n e1 input
Q2 c2 p e2 input
RC1 vp c1 5k
RC2 vp c2 5k
RE1 e1 tail 2k
RE2 e2 tail 2k
IEE tail vn 20u
C1 c1 c2 5p
EMID mid 0 POLY(2) vp 0 vn 0 0 0.5 0.5
GA a 0 c1 c2 200u
R2 a sense 100k
VB sense 0 0
C2 a b 30p
FB b mid POLY(3) VB VC VE 0 5meg -5meg 5meg
RO2 b mid 100
RO1 b out 50
DC out high clamp
DE low out clamp
VC vp high 2
VE low vn 2
.model input npn is=1f bf=120
.model clamp d is=1f
.ends
VP vp 0 15
VN vn 0 -15
V1 in 0 0.1 AC 1
X1 in f vp vn c boyle
RF c f 9k
RG f 0 1k)";
  check_agrees_with_ngspice(cards);
  CHECK(response(circuit_of(cards + "\n.output V(c)"), 10).real() == Approx(10).epsilon(1e-3));
}

TEST_CASE("settings move the bias, or replace a small-signal value") {
  CHECK(response(circuit_of(diode(), {.settings = {{"i", 2e-3}}}), 1).real() ==
        Approx(thermal_volts / 2e-3).epsilon(1e-4));
  CHECK(response(circuit_of(diode(), {.settings = {{"d1.GD", 0.5}}}), 1).real() == Approx(2));
  CHECK(holds(error_of(diode(), {.settings = {{"D1.gx", 1}}}), "no parameter named 'D1.gx'"));
}

TEST_CASE("what stands in the way of a bias is named") {
  CHECK(holds(error_of(diode() + "R1 c 0 {rx}"), "'rx' has no value"));
  CHECK(holds(error_of(diode() + "V2 a 0 {vx}\nR1 a c 1k"), "'V2' is not known"));
  CHECK(holds(error_of(diode() + "V2 c 0 1\nV3 c 0 2"), "no operating point"));
  CHECK(holds(error_of(diode() + "M1 c c 0 0 x\n.model x nmos level=1234"), "level 1234"));
  CHECK(holds(error_of(diode() + "S1 c 0 on=1\n.clock 1k 0.5 0.5"), "clocked switches"));
  CHECK(holds(warnings_of(circuit_of(diode() + "D2 c 0 x\n.model x d bogus=2")),
              "ignores 'bogus' in the model 'x'"));
}

TEST_CASE("commands in a netlist and start-up files do nothing") {
  const Sandbox home("HOME");
  const Sandbox scripts("SPICE_SCRIPTS");
  const Sandbox temporary("TMPDIR");
  const std::string command = "echo ran > " + (home.folder() / "marker").string() + "\n";
  const std::string commands = "*# " + command + ".control\n" + command + ".endc\n";
  home.write(".spiceinit", command);
  scripts.write("spinit", command);
  home.write("more.inc", commands);
  const Circuit circuit =
      Circuit::read(home.write("top.cir", "test\n" + commands + ".include more.inc\n" + diode()));
  CHECK(value_of(circuit, "D1.gd") > 0);
  CHECK(!exists(home.folder() / "marker"));
  CHECK(is_empty(temporary.folder()));
}

TEST_CASE("a missing, endless or disagreeing ngspice is reported") {
  const Sandbox path("PATH");
  const std::string measured = diode() + "M1 c c 0 0 x\n.model x nmos level=54";
  CHECK(holds(error_of(measured), "not on PATH"));
  CHECK(error_of(diode()) == "no error");
  CHECK(error_of("V1 a 0 AC 1\nR1 a 0 1k") == "no error");
  path.write("ngspice", "#!/bin/sh\nexec /bin/sleep 100\n");
  CHECK(holds(error_of(measured, {.bias_seconds = 0.05}), "time limit"));
  // The diode has 25.86 ohms.
  path.write("ngspice", "#!/bin/sh\nprintf '%s\\n' 'v(witness) = 1' next_analysis 'v(n1) = 32.33,0'\n");
  CHECK(holds(warnings_of(circuit_of(diode() + ".ac list 1k", {.check_bias = true})),
              "by 20 % in V(c) at 1000 Hz"));
}

TEST_CASE("ngspice simulates the whole circuit only once, even if it supplies a device") {
  const char* const programs = std::getenv("PATH");  // NOLINT(concurrency-mt-unsafe)
  REQUIRE(programs != nullptr);
  const std::string start = std::string("#!/bin/sh\nPATH='") + programs + "'\n";
  const Sandbox path("PATH");
  const fs::path log = path.folder() / "log";
  path.write("ngspice", start + "ngspice \"$@\" | tee -a '" + log.string() + "'\n");
  CHECK(error_of(diode() + "M1 c c 0 0 x\n.model x nmos level=2", {.check_bias = true}) == "no error");
  int runs = 0;
  std::ifstream lines(log);
  for (std::string line; std::getline(lines, line);) runs += line.starts_with("v(witness)") ? 1 : 0;
  CHECK(runs == 1);
}

TEST_CASE("a linear netlist reads back to the same response") {
  for (const char* name : {"every_element", "battery", "conveyor", "inamp", "common_emitter"})
    check_reads_back(Circuit::read(fs::path(SYMSENS_EXAMPLES) / (std::string(name) + ".cir")));
  check_reads_back(circuit_of(".param a=2 p=40\nV1 a 0 AC {a} {p}\nR1 a 0 1k\n.output I(R1)"));
}

}  // namespace
}  // namespace symsens
