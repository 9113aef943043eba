// How a schematic's symbols and libraries are found, restricted and saved.

#include <cstdlib>
#include <optional>

#include "tests/frontend/drawing.hpp"

namespace symsens::test {
namespace {

/// Changes an environment variable until the end of the scope.
class Environment {
 public:
  Environment(const char* name, const std::filesystem::path& value) : name_(name) {
    if (const char* old = std::getenv(name)) old_ = old;
    setenv(name, value.c_str(), 1);
  }
  Environment(const Environment&) = delete;
  Environment& operator=(const Environment&) = delete;
  ~Environment() { old_ ? setenv(name_, old_->c_str(), 1) : unsetenv(name_); }

 private:
  const char* name_;
  std::optional<std::string> old_;
};

const std::string chip = part("chip 0 0 R0", "U1") + flag(0, 0, "a") + flag(16, 0, "0");
const std::string chip_symbol = symbol({"p", "m"}, {"Prefix X", "Value chip", "ModelFile chip.sub"});
const std::string chip_model = ".subckt chip p m\nR1 p m 42\n.ends\n";

std::string diode(const std::string& model) { return part("diode 0 0 R0", "D1", {"Value " + model}); }

double saturation_current(const frontend::Reading& reading) {
  return ir::nominal_of(reading.large_signal.models.at(0).settings, "is");
}

TEST_CASE("symbols and libraries are found in LTspice's usual folders") {
  const std::string library = GENERATE(as<std::string>(), ".wine/drive_c/users/ann/AppData/Local/LTspice/lib",
                                       ".wine/drive_c/Program Files (x86)/LTC/LTspiceIV/lib",
                                       "prefix/drive_c/users/ann/Documents/LTspiceXVII/lib",
                                       "Library/Application Support/LTspice/lib");
  Project project;
  project.write("home/" + library + "/sym/Vendor/CHIP.asy", chip_symbol);
  project.write("home/" + library + "/sub/chip.sub", chip_model);
  check_has(project.messages(chip), "cannot find the symbol 'chip'");
  {
    const Environment home("HOME", project / "home");
    const Environment prefix("WINEPREFIX", project / "home/prefix");
    CHECK(project.read(chip).network.parameters.at(0).nominal == 42);
    const std::string cards = "\nX1 a 0 chip\n.lib chip.sub\n";
    CHECK(frontend::read_text("* a.asc" + cards, project / "a.net", project.options).files.size() == 1);
    CHECK_THROWS_AS(frontend::read_text("not from LTspice" + cards, project / "a.cir", project.options),
                    Error);
  }
  project.options.include_paths = {project / ("home/" + library)};
  CHECK(project.read(chip).network.parameters.at(0).nominal == 42);
}

TEST_CASE("a library is found beside the symbol that names it, and is read once") {
  const Project project;
  project.write("parts/chip.asy", chip_symbol);
  project.write("parts/chip.sub", chip_model);
  const std::string placed = part(R"(parts\\chip 0 0 R0)", "U1");
  CHECK(project.messages(placed).empty());
  CHECK(project.messages(placed + directive(".include parts/chip.sub")).empty());
}

TEST_CASE("a model of the user replaces a model of LTspice without a warning") {
  const Project project;
  project.write("standard.dio", ".model part D(Is=1p)\n");
  project.write("own.lib", ".model D D(Is=3p)\n");
  const auto [lines, expected] = GENERATE(table<std::string, double>({
      {diode("part"), 1e-12},
      {diode("part") + directive(".model PART D(Is=2p)"), 2e-12},
      {diode("part") + directive(R"(.subckt s a\n.model part D(Is=2p)\n.ends)"), 1e-12},
      {diode("mine") + directive(".model mine ako:part D"), 1e-12},
      {diode("D") + directive(".lib own.lib"), 3e-12},
  }));
  CHECK(saturation_current(project.read(lines)) == expected);
  CHECK(project.messages(lines).empty());
}

TEST_CASE("LTspice's own libraries need not exist") {
  const Project project;
  CHECK(project.messages(diode("D")).empty());
  CHECK(project.messages(part(R"(Opamps\\opamp 0 0 R0)", "U1") + directive(".inc opamp.sub")).empty());
  const auto warnings = [&](const std::string& title) {
    const std::string cards = "\nR1 a 0 1\n.lib UniversalOpAmp2.lib\n.lib C:\\lib\\cmp\\standard.bjt\n";
    return frontend::read_text(title + cards, project / "a.net", project.options).warnings.size();
  };
  CHECK(warnings("* C:\\a.asc") == 0);
  CHECK(warnings("Not from LTspice") == 2);
}

TEST_CASE("the include root restricts symbols and sheets") {
  Project project;
  project.write("outside/cell.asy", symbol({"a", "b"}));
  project.draw(resistor(0, "R1", "a", "b"), "outside/cell.asc");
  const std::string placed = part(R"(..\\outside\\cell 0 0 R0)", "X1");
  CHECK(project.read(placed, "inside/top.asc").files.size() == 3);
  project.options.include_root = project / "inside";
  project.options.include_paths = {project / "outside", project / "."};
  check_has(project.messages(placed, "inside/top.asc"), "cannot find the symbol");
  project.write("inside/cell.asy", symbol({"a", "b"}));
  check_has(project.messages(placed, "inside/top.asc"), "'cell.asc' cannot be found");
}

TEST_CASE("a snapshot has every symbol, sheet and library") {
  frontend::Reading first;
  {
    const Project project;
    project.write("cell.asy", symbol({"a"}));
    project.draw(chip, "cell.asc");
    project.write("chip.asy", chip_symbol);
    project.write("chip.sub", chip_model);
    first = project.read(part("cell 0 0 R0", "X1") + resistor(100, "R1", "x", "0", "5"));
    CHECK(first.files == std::vector{project / "cell.asc", project / "cell.asy", project / "chip.asy",
                                     project / "chip.sub", project / "top.asc"});
  }
  const frontend::Reading again = frontend::read_snapshot(first.snapshot);
  REQUIRE(again.network.parameters.size() == 2);
  CHECK(again.network.parameters[0].name == "XX1.XU1.R1");
  CHECK(again.network.parameters[0].nominal == 42);
  CHECK(again.snapshot.files == first.snapshot.files);
}

}  // namespace
}  // namespace symsens::test
