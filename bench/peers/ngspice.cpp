#include "bench/peers/ngspice.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "bench/harness/answers.hpp"
#include "bench/harness/harness.hpp"
#include "bench/harness/scratch.hpp"
#include "bench/peers/spice_deck.hpp"

namespace symsens::bench {
namespace {

namespace fs = std::filesystem;

constexpr unsigned longest_run_seconds = 30;
/// The long sweep must take at least this much longer than the short sweep.
constexpr double shortest_gap_seconds = 0.25;
constexpr std::size_t max_points_per_decade = std::size_t{1} << 16U;

struct Sweep {
  double seconds = 0;
  std::size_t points = 0;
  std::map<std::string, std::size_t> columns;
  /// Point by point.
  std::vector<std::complex<double>> numbers;

  std::complex<double> at(const std::string& vector, std::size_t point) const {
    if (!columns.contains(vector)) throw std::runtime_error("it gave no " + vector);
    return numbers[point * columns.size() + columns.at(vector)];
  }
};

void run_ngspice(const fs::path& deck, const fs::path& raw) {
  constexpr int not_found = 127;
  const pid_t child = fork();
  if (child == 0) {
    const int nowhere = open("/dev/null", O_RDWR);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
    unsetenv("SPICE_ASCIIRAWFILE");
    alarm(longest_run_seconds);  // Outlives the exec.
    execlp("ngspice", "ngspice", "--no-spiceinit", "--batch", "--rawfile", raw.c_str(), deck.c_str(),
           nullptr);
    std::_Exit(not_found);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child) throw std::runtime_error("it could not be started");
  if (WIFSIGNALED(status))
    throw std::runtime_error(WTERMSIG(status) == SIGALRM ? "it ran out of time" : "it crashed");
  if (WEXITSTATUS(status) != 0)
    throw std::runtime_error(WEXITSTATUS(status) == not_found ? "it is not installed" : "it failed");
}

/// A binary raw file has a header in text, in which each vector has an indented line.
Sweep read_raw(const fs::path& path) {
  Sweep sweep;
  std::ifstream file(path, std::ios::binary);
  for (std::string line; std::getline(file, line) && line != "Binary:";) {
    if (line.starts_with("No. Points:")) sweep.points = std::stoul(line.substr(line.find(':') + 1));
    std::size_t column = 0;
    std::string name;
    if (line.starts_with('\t') && std::istringstream(line) >> column >> name) sweep.columns[name] = column;
  }
  sweep.numbers.resize(sweep.points * sweep.columns.size());
  file.read(reinterpret_cast<char*>(sweep.numbers.data()),
            static_cast<std::streamsize>(std::span(sweep.numbers).size_bytes()));
  if (!file || sweep.numbers.empty()) throw std::runtime_error("it gave no results");
  return sweep;
}

Sweep run_sweep(const SpiceDeck& deck, std::size_t output, std::span<const double> band,
                std::size_t per_decade) {
  const Scratch scratch;
  const auto [low, high] = std::ranges::minmax(band);
  std::ofstream(scratch / "deck.cir") << fmt::format("bench\n{}.sens {} ac dec {} {} {}\n.end\n", deck.cards,
                                                     deck.outputs[output], per_decade, low, high);
  const double seconds = seconds_of([&] { run_ngspice(scratch / "deck.cir", scratch / "out.raw"); });
  Sweep sweep = read_raw(scratch / "out.raw");
  sweep.seconds = seconds;
  return sweep;
}

/// The difference between ngspice and the kernel at each point of the sweep.
std::vector<double> differences_from(const Kernel& kernel, std::size_t output, const SpiceDeck& deck,
                                     const Sweep& sweep) {
  cli::Points points(kernel, sweep.points);
  for (std::size_t i = 0; i < sweep.points; ++i) points.hertz()[i] = sweep.at("frequency", i).real();
  evaluate(kernel, points);
  const std::vector<double>& nominal = kernel.nominal();
  std::vector<double> differences;
  for (std::size_t i = 0; i < sweep.points; ++i) {
    const Answers ours = answers_at(kernel, points, i);
    Answers theirs = ours;  // ngspice gives neither the value nor the other outputs.
    const auto gradient = std::span(theirs).subspan(kernel.layout().jacobian(output, 0) / 2, nominal.size());
    std::ranges::fill(gradient, 0);
    for (const auto& [vector, value, factors] : deck.values) {
      for (const auto& [p, exponent] : factors)
        gradient[p] += sweep.at(vector, i) * exponent * value / nominal[p];
    }
    differences.push_back(error_of(theirs, ours, nominal));
  }
  return differences;
}

double seconds_per_point(const Sweep& brief, const std::function<Sweep(std::size_t)>& run) {
  for (std::size_t per_decade = 4; per_decade <= max_points_per_decade; per_decade *= 4) {
    const Sweep longer = run(per_decade);
    const double gap = longer.seconds - brief.seconds;
    if (gap >= shortest_gap_seconds && longer.points > brief.points)
      return gap / static_cast<double>(longer.points - brief.points);
  }
  throw std::runtime_error("the band is too narrow to time it");
}

}  // namespace

NgspiceRun measure_ngspice(const Circuit& circuit, const Kernel& kernel) {
  const SpiceDeck deck = write_spice(circuit.network());
  NgspiceRun total;
  for (std::size_t output = 0; output < deck.outputs.size(); ++output) {
    const auto run = [&](std::size_t per_decade) {
      return run_sweep(deck, output, band_of(circuit), per_decade);
    };
    const Sweep brief = run(1);
    const std::vector<double> differences = differences_from(kernel, output, deck, brief);
    total.first_difference = worse(total.first_difference, differences.front());
    for (const double difference : differences) total.difference = worse(total.difference, difference);
    total.seconds += seconds_per_point(brief, run);
  }
  return total;
}

}  // namespace symsens::bench
