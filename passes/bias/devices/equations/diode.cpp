// The junction diode of levels 1 and 3: bottom and sidewall junctions, recombination, tunnelling, high
// injection and breakdown.

#include <utility>

#include "passes/bias/devices/equations/families.hpp"
#include "passes/bias/devices/equations/polarity.hpp"
#include "passes/bias/devices/equations/temperature.hpp"

namespace symsens::passes::bias {
namespace {

/// All of these include the multiplier.
struct Geometry {
  Real area;
  Real perimeter;
  /// The factor of the breakdown current.
  Real breakdown_size;
  /// The capacitance of the metal and polysilicon above the junction.
  Real overlap;
};

Real overlap_of(Settings& settings, const std::string& layer, const Real& scale) {
  constexpr double oxide_permittivity = 3.9 * 8.854187817e-12;
  constexpr double angstrom = 1e-10;
  const Real offset = settings.model("x" + layer);
  const auto side = [&](const std::string& name) {
    return settings.instance(name, settings.model(name)) * scale + offset;
  };
  const Real width = side("w" + layer);
  const Real area = width * side("l" + layer);
  return oxide_permittivity / angstrom * area / settings.positive(layer == "m" ? "xom" : "xoi", 1e4);
}

Geometry geometry_of(Settings& settings) {
  const Real m = settings.size("m");
  const std::optional<Real> width = settings.given_instance("w");
  const std::optional<Real> length = settings.given_instance("l");
  const Real default_area = settings.model("area", 1);
  const Real default_perimeter = settings.model("pj");
  Real area = settings.size("area", width || length ? 1 : default_area);
  Real perimeter = settings.instance("pj", width || length ? 0 : default_perimeter);
  const Real scale = settings.option("scale", 1);
  const Real metal = overlap_of(settings, "m", scale);
  const Real overlap = metal + overlap_of(settings, "p", scale);
  if (settings.choice("level", 1) == 1) return {m * area, m * perimeter, m, 0};
  if (width && length) {
    area = *width * *length;
    perimeter = 2 * (*width + *length);
  }
  area *= m * scale * scale;
  settings.require_positive("the area", area);
  return {area, m * scale * perimeter, area, m * overlap};
}

struct Capacitances {
  Depletion bottom;
  Depletion sidewall;
};

Capacitances capacitances_of(Settings& settings, const Temperature& t, const Geometry& size) {
  const bool is_linear = settings.choice("tlevc") == 1;
  const auto adjusted = [&](Depletion layer, std::string_view farads_drift, std::string_view volts_drift,
                            std::string_view name) {
    const Real per_kelvin = settings.model(farads_drift);
    const Real volts_per_kelvin = settings.model(volts_drift);
    layer.linear_above = min(layer.linear_above, 0.9999);
    if (is_linear) {
      layer.farads *= 1 + per_kelvin * (t.kelvin - room_kelvin);
      layer.potential -= volts_per_kelvin * (t.kelvin - room_kelvin);
    } else {
      const Real potential = t.potential(layer.potential);
      layer = t.depletion(layer);
      layer.potential = potential;
    }
    if (!layer.farads.is_zero())
      layer.potential = settings.at_most(name, layer.potential, 1 / max(layer.linear_above, 1e-9));
    return layer;
  };
  Real grading = settings.model("m mj", 0.5);
  grading *= t.drift(settings, "tm1", "tm2");
  const Depletion bottom{settings.model("cjo cj0 cj") * size.area, settings.model("vj pb", 1),
                         settings.at_most("m", grading, 0.9), settings.model("fc", 0.5)};
  const Depletion sidewall{settings.model("cjsw cjp") * size.perimeter, settings.model("php", 1),
                           settings.model("mjsw", 0.33), settings.model("fcs", 0.5)};
  return {adjusted(bottom, "cta ctc", "tpb tvj", "vj"), adjusted(sidewall, "ctp", "tphp", "php")};
}

struct Currents {
  Junction bottom;
  Junction sidewall;
  Junction recombination;
  /// It conducts in the reverse direction.
  Junction tunnel;
  /// PSpice's second breakdown current, which softens the knee. It starts at `low_knee` volts.
  Junction low_breakdown;
  Real low_knee;
  std::optional<Real> forward_knee;
  std::optional<Real> reverse_knee;
};

std::optional<Breakdown> breakdown_of(DcBuilder& builder, Settings& settings, const Temperature& t,
                                      const Geometry& size, const std::optional<Real>& volts,
                                      const Real& saturation, const Real& emission) {
  const Real amperes = settings.model("ibv ib", 1e-3) * size.breakdown_size;
  const Real drift = settings.model("tcv") * t.rise;
  const Real steepness = settings.positive("nbv", emission);
  const bool is_relative = settings.choice("tlev") != 0;
  if (!volts) return std::nullopt;
  return breakdown_at(builder, *volts - drift * (is_relative ? *volts : 1), amperes, saturation, steepness,
                      t.volts);
}

Currents currents_of(DcBuilder& builder, Settings& settings, const Temperature& t, const Geometry& size) {
  constexpr double least_saturation = 1e-28;
  const Real gap = settings.model("eg", 1.11);
  const Real growth = t.growth(gap, settings.model("xti", 3));
  const auto junction = [&](const Real& amperes, const Real& emission, const Real& logarithm) {
    return Junction{amperes * exp(logarithm / emission), emission * t.volts};
  };
  Currents c;
  const Real n = settings.positive("n", 1);
  c.bottom = junction(max(settings.model("is js", 1e-14), least_saturation) * size.area, n, growth);
  std::optional<Real> bv = settings.given("bv");
  const Real linear_drift = settings.extension("tbv1");
  const Real drift = 1 + t.rise * (linear_drift + t.rise * settings.extension("tbv2"));
  if (bv) *bv *= drift;
  c.bottom.breakdown = breakdown_of(builder, settings, t, size, bv, c.bottom.saturation, n);
  const Real low_amperes = settings.extension("ibvl") * size.breakdown_size;
  c.low_breakdown = {bv ? low_amperes : 0, settings.extension("nbvl", 1) * t.volts};
  c.low_knee = bv.value_or(0);

  const std::optional<Real> ns = settings.given("ns");
  if (ns) settings.require_positive("the setting 'ns'", *ns);
  c.sidewall = junction(settings.model("jsw") * size.perimeter, ns.value_or(1), growth);
  c.sidewall.breakdown = c.bottom.breakdown;
  if (!ns) c.bottom.saturation += std::exchange(c.sidewall.saturation, 0);

  const Real nr = settings.positive("nr", 1);
  c.recombination = junction(settings.model("isr") * size.area, nr, growth);

  Real tunnel = settings.model("jtun") * size.area;
  tunnel += settings.model("jtunsw") * size.perimeter;
  const Real tunnel_gap = settings.model("keg", 1) * gap;
  const Real tunnel_growth = t.growth(tunnel_gap, settings.model("xtitun", 3));
  c.tunnel = junction(tunnel, settings.positive("ntun", 30), tunnel_growth);

  for (const auto& [knee, names] : {std::pair(&c.forward_knee, "ikf ik"), {&c.reverse_knee, "ikr"}}) {
    if (const std::optional<Real> amperes = settings.nonzero(names);
        amperes && settings.nominal(*amperes) > 0)
      *knee = *amperes * size.area;
  }
  return c;
}

/// High injection: far above the knee, the current grows only as its square root.
Real rolled_off(const Real& amperes, const std::optional<Real>& knee, const Real& applies) {
  constexpr double least = 1e-18;
  if (!knee) return amperes;
  const Real is_large = select(applies, amperes > least, 0);
  return select(is_large, amperes / (1 + sqrt(select(is_large, amperes, 1) / *knee)), amperes);
}

Real current_of(const Currents& c, const Depletion& layer, const Real& volts) {
  const Real reverse = c.bottom.is_reverse(volts);
  Real amperes = c.bottom.current(volts) + c.sidewall.current(volts) - c.tunnel.exponential(-volts);
  if (const Junction& low = c.low_breakdown; !low.saturation.is_zero())
    amperes -= low.saturation *
               (bounded_exp(-(volts + c.low_knee) / low.thermal) - bounded_exp(-c.low_knee / low.thermal));
  if (!c.recombination.saturation.is_zero()) {
    const Real forward = select(reverse, 0, volts);
    amperes += c.recombination.exponential(forward) * layer.relative_width(forward);
  }
  return -rolled_off(-rolled_off(amperes, c.forward_knee, 1 - reverse), c.reverse_knee, reverse);
}

}  // namespace

AddSmallSignal describe_diode(DcBuilder& builder, Settings& settings) {
  const Polarity diode(builder, true, settings.flag("off"));
  const Temperature t(settings, "tnom tref");
  const Geometry size = geometry_of(settings);
  const Capacitances layers = capacitances_of(settings, t, size);
  const Currents currents = currents_of(builder, settings, t, size);
  Real transit = settings.model("tt");
  transit *= t.drift(settings, "ttt1", "ttt2");
  Real rs = settings.nonzero("rs").value_or(0) / size.area;
  rs *= t.drift(settings, "trs trs1", "trs2");

  const ir::NodeId anode = settings.device().nodes[0];
  const ir::NodeId cathode = settings.device().nodes[1];
  const ir::NodeId inner = builder.behind("rs", rs, anode);
  const ir::Limiter limiter = currents.bottom.limiter(builder);
  const Real volts = diode.control(inner, cathode, limiter, limiter.knee);
  const Real amperes = current_of(currents, layers.bottom, volts) + settings.gmin() * volts;
  diode.current(inner, cathode, amperes);
  diode.report_voltage("vd", anode, cathode);
  diode.report("id", amperes);

  const Real gd = slope(amperes, volts);
  const Real cd =
      transit * gd + layers.bottom.capacitance(volts) + layers.sidewall.capacitance(volts) + size.overlap;
  return [=](SmallSignalBuilder& small) {
    small.resistance("rs", rs, anode, inner);
    small.between("gd", gd, inner, cathode);
    small.between("cd", cd, inner, cathode);
  };
}

}  // namespace symsens::passes::bias
