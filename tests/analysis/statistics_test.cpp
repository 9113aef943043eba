// Monte Carlo, against distributions that are known in closed form.

#include <Random123/philox.h>
#include <fstream>
#include <numbers>
#include <numeric>
#include <sstream>

#include "analysis/statistics/draws.hpp"
#include "analysis/statistics/exact_sum.hpp"
#include "analysis/statistics/row_math.hpp"
#include "support/hash.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/point.hpp"

namespace symsens::test {
namespace {

using Catch::Matchers::Contains;
using std::numbers::pi;

constexpr std::uint64_t samples = 200'000;

/// V(out) is R1 in volts, so it has that part's own distribution.
std::string ohmmeter(const std::string& tolerance) {
  return "I1 0 out AC 1\nR1 out 0 1k\n.tol R1 " + tolerance;
}

MonteCarlo study_of(const std::string& cards, const std::vector<std::string>& limits = {},
                    std::vector<double> hertz = {1e3}) {
  MonteCarloOptions wanted{.seed = 7};
  for (const std::string& limit : limits) wanted.limits.push_back(parse_limit(limit));
  return MonteCarlo(Circuit::parse("Test\n" + cards + "\n.output V(out)"), {.frequencies = std::move(hertz)},
                    wanted);
}

/// Within five standard errors.
void check_moments(const Statistics& got, double mean, double deviation) {
  const double error = 5 * deviation / std::sqrt(static_cast<double>(got.count()));
  CHECK(got.mean() == Approx(mean).epsilon(0).margin(error));
  CHECK(got.deviation() == Approx(deviation).epsilon(0).margin(error));
}

void check_yield(const Yield& got, double share) {
  CHECK(got.share() == Approx(share).epsilon(0).margin(
                           5 * std::sqrt(share * (1 - share) / static_cast<double>(got.samples))));
}

TEST_CASE("a uniform part has the moments, percentiles and yield of its distribution") {
  const Tally tally = study_of(ohmmeter("10%"), {"mag > 950", "920 < mag < 1080"}).run({0, samples});
  const Statistics magnitude = tally.magnitude(0, 0);
  CHECK(magnitude.nominal() == 1000);
  check_moments(magnitude, 1000, 100 / std::sqrt(3));
  CHECK(magnitude.min() >= 900);
  CHECK(magnitude.max() <= 1100);
  for (const double percent : {0.0, 1.0, 25.0, 50.0, 99.0, 100.0})
    CHECK(magnitude.percentile(percent) == Approx(900 + 2 * percent).epsilon(0).margin(1));
  CHECK(magnitude.share_below(960) == Approx(0.3).margin(0.005));
  check_yield(tally.yield(0), 0.75);
  check_yield(tally.yield(1), 0.8);
  check_yield(tally.yield(), 0.65);
  CHECK(tally.margin(0).nominal() == 50);
  check_moments(tally.margin(1), 30, 50 / std::sqrt(3));
  CHECK(tally.phase(0, 0).deviation() == 0);
}

TEST_CASE("a normal part's tolerance is three deviations") {
  const Tally tally = study_of(ohmmeter("3% gauss"), {"mag < 1020"}).run({0, samples});
  check_moments(tally.magnitude(0, 0), 1000, 10);
  CHECK(tally.magnitude(0, 0).percentile(97.5) == Approx(1019.6).epsilon(0).margin(0.3));
  check_yield(tally.yield(), 0.5 * std::erfc(-2 / std::numbers::sqrt2));
  check_moments(study_of(ohmmeter("2 abs extremes")).run({0, samples}).magnitude(0, 0), 1000, 2);
}

TEST_CASE("parts are independent, and those that share a parameter move together") {
  const std::string source = "I1 0 out AC 1\n";
  const auto magnitude = [&](const std::string& cards) {
    return study_of(source + cards).run({0, samples}).magnitude(0, 0);
  };
  const double one = 100 / std::sqrt(3);
  check_moments(magnitude("R1 out a 1k\nR2 a 0 1k\n.tol R* 10%"), 2000, one * std::numbers::sqrt2);
  const std::string shared = ".param x=1k\nR1 out a {x}\nR2 a 0 {x}\n";
  check_moments(magnitude(shared + ".tol x 10%"), 2000, 2 * one);
  check_moments(magnitude(shared + ".tol R* 10%"), 2000, one * std::numbers::sqrt2);
  check_moments(magnitude(".param x=1k\nR1 out a {mc(x,0.1)}\nR2 a 0 {mc(x,0.1)}"), 2000,
                one * std::numbers::sqrt2);
  // Log-normal.
  check_moments(magnitude("R1 out 0 {1k*exp(gauss(0.2))}"), 1000 * std::exp(0.02),
                1000 * std::sqrt(std::exp(0.08) - std::exp(0.04)));
}

TEST_CASE("a low-pass has the mean magnitude and phase that integrals give") {
  // With x = omega R C uniform from 0.8 to 1.2.
  const Tally tally =
      study_of("V1 in 0 AC 1\nR1 in out 1k\nC1 out 0 {1u/(2*pi)}\n.tol C1 20%", {"phase > -47"})
          .run({0, samples});
  const double mean = (std::asinh(1.2) - std::asinh(0.8)) / 0.4;
  check_moments(tally.magnitude(0, 0), mean,
                std::sqrt((std::atan(1.2) - std::atan(0.8)) / 0.4 - mean * mean));
  const auto integral = [](double x) { return x * std::atan(x) - std::log1p(x * x) / 2; };
  CHECK(tally.phase(0, 0).mean() ==
        Approx(-180 / pi * (integral(1.2) - integral(0.8)) / 0.4).epsilon(0).margin(0.04));
  check_yield(tally.yield(), (std::tan(47 * pi / 180) - 0.8) / 0.4);
}

TEST_CASE(
    "statistics are those of the samples, also at the ends of a double's range and across 180 degrees") {
  const std::string gain = GENERATE("-1", "-1e-200", "-1e200");
  // The phase is 180 degrees at resonance, give or take.
  const std::string cards = "V1 in 0 AC 1\nL1 in a {1/(2k*pi)}\nC1 a b {1/(2k*pi)}\nR1 b 0 1\nE1 out 0 b 0 " +
                            gain + "\n.tol L1 5%\n.tol C1 5% gauss";
  const MonteCarlo study = study_of(cards);
  const Tally tally = study.run({3, 2000});
  std::vector<double> phases;
  double sum = 0;
  for (std::uint64_t k = 3; k < 2003; ++k) {
    const std::vector<double> values = study.sample(k);
    const Complex response = 1.0 / (1.0 + s_at(1e3) * values[0] + 1.0 / (s_at(1e3) * values[1]));
    sum += std::abs(response);
    phases.push_back(std::arg(response) * 180 / pi);
  }
  std::ranges::sort(phases);
  CHECK(tally.magnitude(0, 0).mean() / -std::stod(gain) == Approx(sum / 2000).epsilon(1e-13));
  const Statistics phase = tally.phase(0, 0);
  CHECK(std::abs(phase.nominal()) == Approx(180));
  CHECK(phase.min() - phase.nominal() == Approx(phases.front()).epsilon(1e-10));
  CHECK(phase.max() - phase.nominal() == Approx(phases.back()).epsilon(1e-10));
  for (const std::size_t rank : {100, 1000, 1900})
    CHECK(phase.percentile(static_cast<double>(rank) / 20) - phase.nominal() ==
          Approx(phases[rank]).margin(phase.deviation() / 30));
}

TEST_CASE("threads and ranges change no bit") {
  const MonteCarlo study(example("antialias"), {}, {.limits = {parse_limit("db > -0.4 @ :7k")}});
  std::array<std::vector<std::uint64_t>, 2> failed;
  const auto run = [&](std::size_t threads) {
    return study.run({0, 5000}, {.threads = threads, .on_failure = [&](std::uint64_t k) {
                                   failed.at(threads - 1).push_back(k);
                                 }});
  };
  const Tally whole = run(1);
  const auto in_bits = [](const Tally& tally) {
    std::vector<double> all{tally.margin(0).mean(), tally.yield().share()};
    for (std::size_t f = 0; f < tally.study().frequencies.size(); ++f) {
      for (const Statistics& s : {tally.magnitude(0, f), tally.phase(0, f)})
        all.insert(all.end(), {s.mean(), s.deviation(), s.min(), s.percentile(3)});
    }
    return all;
  };
  CHECK(in_bits(run(2)) == in_bits(whole));
  CHECK(failed[0] == failed[1]);
  CHECK(failed[0].size() == 5000 - whole.yield().passed);
  CHECK(study.run({failed[0].at(5), 1}).yield().passed == 0);

  Tally pieces = study.run({4096, 904});
  pieces.merge(Tally::load(study.run({0, 1024}).save()));
  CHECK(pieces.ranges().size() == 2);
  pieces.merge(study.run({1024, 3072}));
  CHECK(pieces.ranges() == whole.ranges());
  CHECK(in_bits(pieces) == in_bits(whole));

  Tally ragged = study.run({0, 777});
  ragged.merge(study.run({777, 4223}));
  CHECK(ragged.yield().passed == whole.yield().passed);
  CHECK(ragged.magnitude(0, 80).deviation() == Approx(whole.magnitude(0, 80).deviation()).epsilon(1e-13));
}

TEST_CASE("a part's values do not depend on the other parts") {
  const MonteCarlo two = study_of("R0 out 0 1\n.tol R0 1%\n" + ohmmeter("10%"));
  CHECK(two.sample(123456789012)[1] == study_of(ohmmeter("10%")).sample(123456789012)[0]);
}

TEST_CASE("runs that do not belong together, or are damaged, are refused") {
  Tally tally = study_of(ohmmeter("10%")).run({0, 100});
  CHECK_THROWS_WITH(tally.merge(study_of(ohmmeter("10%")).run({99, 5})), Contains("sample 99"));
  CHECK_THROWS_WITH(tally.merge(study_of(ohmmeter("5%")).run({100, 5})), Contains("tolerances"));
  CHECK_THROWS_WITH(tally.merge(study_of(ohmmeter("10%\nR2 out 0 1g")).run({100, 5})), Contains("circuits"));
  CHECK(tally.samples() == 100);
  std::string bytes = tally.save();
  CHECK_THROWS_WITH(Tally::load(bytes.substr(0, bytes.size() - 1)), Contains("cut short"));
  bytes[bytes.size() / 2] ^= 1;
  CHECK_THROWS_WITH(Tally::load(bytes), Contains("damaged"));
  CHECK_THROWS_WITH(Tally::load("symsens tally 3\n01234567"), Contains("later version"));
}

TEST_CASE("a run that was saved in format 1 loads, and can be continued") {
  std::ostringstream bytes;
  bytes << std::ifstream(SYMSENS_SAVED "/ohmmeter-1.tally", std::ios::binary).rdbuf();
  Tally saved = Tally::load(bytes.str());
  const MonteCarlo study = study_of(ohmmeter("10%"), {"mag > 950"});
  saved.merge(study.run({1024, 1024}));
  const Tally fresh = study.run({0, 2048});
  CHECK(saved.magnitude(0, 0).mean() == fresh.magnitude(0, 0).mean());
  CHECK(saved.margin(0).percentile(10) == fresh.margin(0).percentile(10));
  CHECK(saved.yield().passed == fresh.yield().passed);
}

TEST_CASE("a point without an answer is counted, left out, and fails its limits") {
  const Tally tally =
      study_of("I1 0 out AC 1\nC1 out 0 1u\n.tol C1 1%", {"mag > 0 @ 1k", "mag > 0"}, {0, 1e3}).run({0, 20});
  CHECK(tally.report().singular == 20);
  CHECK(tally.magnitude(0, 0).count() == 0);
  CHECK(std::isnan(tally.magnitude(0, 0).mean()));
  CHECK(tally.yield(0).passed == 20);
  CHECK(tally.yield(1).passed == 0);
}

TEST_CASE("a switched circuit is sampled like any other") {
  const Circuit circuit =
      Circuit::read(SYMSENS_EXAMPLES "/switched_lowpass.cir", {.tolerances = {parse_tolerance("*=1%")}});
  const Options options{.frequencies = {300}};
  const Spread spread = analyse_tolerances(circuit, options, {Observable::magnitude}).spreads[0][0];
  const Statistics sampled = MonteCarlo(circuit, options).run({0, 20'000}).magnitude(0, 0);
  check_moments(sampled, spread.mean, spread.deviation);
  CHECK(sampled.min() >= spread.low.exact);
  CHECK(sampled.max() <= spread.high.exact);
}

TEST_CASE("the confidence interval is Wilson's") {
  const Yield yield{81, 263};
  // Its ends are the shares p for which (k - n p)^2 = z^2 n p (1 - p).
  for (const double p : {yield.low(), yield.high()})
    CHECK(std::abs(81 - 263 * p) / std::sqrt(263 * p * (1 - p)) == Approx(1.959964));
  CHECK(yield.low() < yield.high());
  CHECK(Yield{50, 50}.high() == 1);
  CHECK(Yield{0, 50}.low() == 0);
}

TEST_CASE("limits read in either direction, and their bands' edges are evaluated") {
  CHECK(parse_limit("1.5 >= MAG(V(a,b)) >= .5 @ 1k : 2kHz") ==
        Limit{"V(a,b)", Observable::magnitude, 0.5, 1.5, 1e3, 2e3});
  CHECK(parse_limit("-3dB < db") == parse_limit("db>-3"));
  for (const char* text : {"phase < -80 @ 1.5meg", "-1 < db(V(out)) < 1 @ :7k", "mag > 2 @ 10:"})
    CHECK(to_string(parse_limit(text)) == text);
  for (const char* text :
       {"db", "db = 3", "1 < db > 0", "2 < db < 1", "db < 1 @ 2:1", "gain < 1", "mag < 3dB", "db < 1 @ 1M",
        "db < 1 @ 1 MHZ", "mag < 1M", "phase > -2rad", "db < x"})
    CHECK_THROWS_AS(parse_limit(text), std::invalid_argument);
  const Study study =
      study_of(ohmmeter("1%"), {"db(i(r1)) < 1 @ 20:100"}, {10, 100.00000000001, 1000}).study();
  CHECK(study.frequencies == std::vector<double>{10, 20, 100, 1000});
  CHECK(study.outputs == std::vector<std::string>{"V(out)", "I(R1)"});
}

TEST_CASE("a sample's phase has the same bits whether or not the other samples are far from it") {
  std::vector<double> re, im;
  for (int i = -200; i <= 200; ++i) {
    re.push_back(3 * std::cos(i * 0.00195));
    im.push_back(3 * std::sin(i * 0.00195));
  }
  std::vector<double> magnitudes(re.size()), near(re.size()), mixed(re.size());
  analysis::to_polar(re.data(), im.data(), 1, 1, magnitudes, near, support::host_vector_unit());
  re[0] = -1;
  analysis::to_polar(re.data(), im.data(), 1, 1, magnitudes, mixed, support::host_vector_unit());
  for (std::size_t i = 1; i < re.size(); ++i) {
    REQUIRE(near[i] == mixed[i]);
    REQUIRE(near[i] == Approx(std::atan2(im[i], re[i])).epsilon(1e-15));
  }
}

TEST_CASE("the draws are those of Random123's Philox, and the sums are the same, on every vector unit") {
  constexpr std::uint64_t seed = 0x123456789ABCDEF1;
  constexpr std::uint64_t first = (std::uint64_t{1} << 33U) - 77;
  const Part part{.name = "r1", .nominal = 0, .tolerance = {.amount = 1, .is_relative = false}};
  const std::uint64_t stream = support::hash_of(part.name);
  const auto word = [](std::uint64_t x, unsigned shift) { return static_cast<std::uint32_t>(x >> shift); };
  std::vector<double> wanted;
  for (std::uint64_t sample = first; sample < first + 301; ++sample) {
    const auto words =
        r123::Philox4x32()({{word(sample, 1), word(sample, 33), word(stream, 0), word(stream, 32)}},
                           {{word(seed, 0), word(seed, 32)}});
    const std::uint64_t bits =
        (std::uint64_t{words[sample % 2 * 2]} << 20U) | (words[sample % 2 * 2 + 1] >> 12U);
    wanted.push_back(2 * ((static_cast<double>(bits) + 0.5) * 0x1p-52) - 1);
  }
  const analysis::Moments plain = analysis::moments_of(wanted, 0.1, support::VectorUnit::baseline);
  CHECK(plain.sum == Approx(std::accumulate(wanted.begin(), wanted.end(), -30.1)));
  for (const std::size_t bits : {128, 256, 512}) {
    std::vector<double> values(wanted.size());
    analysis::draw(part, seed, first, values, support::vector_unit_within(bits));
    CHECK(values == wanted);
    const analysis::Moments moments = analysis::moments_of(values, 0.1, support::vector_unit_within(bits));
    CHECK(std::tuple(moments.sum, moments.squares, moments.least, moments.most) ==
          std::tuple(plain.sum, plain.squares, std::ranges::min(wanted), std::ranges::max(wanted)));
  }
}

TEST_CASE("the vector arctangent agrees with the library's, and exact sums are exact") {
  std::vector<double> re{0, 1, -1, 0}, im{0, 0, 0, -1};
  for (int i = 0; i < 1000; ++i) {
    re.push_back(std::cos(i) * i);
    im.push_back(std::sin(i) * std::pow(0.99, i % 7 * 500) * i);
  }
  std::vector<double> magnitudes(re.size()), angles(re.size());
  analysis::to_polar(re.data(), im.data(), 1, 1, magnitudes, angles, support::host_vector_unit());
  for (std::size_t i = 5; i < re.size(); ++i)
    CHECK(angles[i] == Approx(std::atan2(im[i], re[i])).epsilon(1e-15));
  CHECK(std::vector(angles.begin(), angles.begin() + 4) == std::vector<double>{0, 0, pi, -pi / 2});
  analysis::ExactSum sum;
  for (const double term : {1e100, 1.0, 0x1p-53, -1e100, 0x1p-200}) sum.add(term);
  CHECK(sum.rounded() == 1 + 0x1p-52);
}

}  // namespace
}  // namespace symsens::test
