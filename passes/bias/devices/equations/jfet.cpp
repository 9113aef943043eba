// The JFET of level 1: the square law of Shichman and Hodges, with Parker and Skellern's term for the doping
// profile. PSpice and LTspice add recombination, impact ionisation and a grading coefficient.

#include <cmath>

#include "passes/bias/devices/equations/channel.hpp"
#include "passes/bias/devices/equations/families.hpp"
#include "passes/bias/devices/equations/temperature.hpp"

namespace symsens::passes::bias {
namespace {

struct JfetModel {
  Real threshold;
  Real beta;
  Real lambda;
  /// The weights of the square and of the cube of the overdrive.
  Real square;
  Real cube;
  Real rd;
  Real rs;
  Junction gate;
  Junction recombination;
  Real ionisation;
  Real ionisation_volts;
  Real gmin;
  Depletion source_layer;
  Depletion drain_layer;
};

JfetModel read_model(Settings& settings) {
  const Temperature t(settings, "tnom");
  const Real m = settings.size("m");
  const Real size = m * settings.size("area");
  JfetModel j;
  const Real vto = settings.model("vto vt0", -2);
  const Real tcv = settings.model("tcv");
  j.threshold = vto + settings.model("vtotc", -tcv) * t.rise;
  const Real bex = settings.model("bex");
  const std::optional<Real> percent_per_kelvin = settings.given("betatce");
  j.beta = settings.model("beta", 1e-4) * size *
           (percent_per_kelvin ? exp(std::log(1.01) * *percent_per_kelvin * t.rise) : t.power(bex));
  j.lambda = settings.model("lambda");
  const Real pb = settings.positive("pb", 1);
  j.square = settings.model("b", 1);
  if (j.square.literal() != 1.0) j.cube = (1 - j.square) / (pb - vto);
  j.rd = settings.nonzero("rd").value_or(0) / size;
  j.rs = settings.nonzero("rs").value_or(0) / size;
  const Real gap = settings.model("eg", 1.11);
  const Real growth = t.growth(gap, settings.model("xti"));
  const auto junction = [&](const Real& amperes, const Real& emission) {
    settings.require_positive("an emission coefficient", emission);
    return Junction{amperes * size * exp(growth / emission), emission * t.volts};
  };
  const Real n = settings.extension("n", 1);
  j.gate = junction(settings.model("is", 1e-14), n);
  const Real nr = settings.extension("nr", 2);
  j.recombination = junction(settings.extension("isr"), nr);
  j.ionisation = settings.extension("alpha");
  j.ionisation_volts = settings.extension("vk");
  j.gmin = m * settings.gmin();
  const Real fc = settings.at_most("fc", settings.model("fc", 0.5), 0.95);
  const Real grading = settings.at_most("m", settings.extension("m", 0.5), 0.9);
  j.source_layer = t.depletion({settings.model("cgs") * size, pb, grading, fc});
  j.drain_layer = t.depletion({settings.model("cgd") * size, pb, grading, fc});
  return j;
}

Real channel_current(const JfetModel& j, const Channel& channel) {
  const Real overdrive = max(channel.gate() - j.threshold, 0);
  const Real effective = min(overdrive, channel.along());
  // The difference of the cubes of the overdrives at the two ends.
  const Real cubes = effective * (3 * overdrive * (overdrive - effective) + effective * effective);
  const Real law = 2 * j.square * square_law(overdrive, channel.along()) + j.cube * cubes;
  return channel.directed(j.beta * (1 + j.lambda * channel.along()) * law);
}

Real gate_current(const JfetModel& j, const Real& volts) {
  const Real amperes = j.gate.current(volts) + j.gmin * volts;
  const Junction& r = j.recombination;
  if (r.saturation.is_zero()) return amperes;
  return amperes + r.exponential(volts) * j.source_layer.relative_width(volts);
}

/// The share of the channel's current that flows from the drain to the gate, in forward saturation.
Real ionised_share(const JfetModel& j, const Channel& channel) {
  if (j.ionisation.is_zero()) return 0;
  const Real excess = max(channel.vds - max(channel.vgs - j.threshold, 0), 1e-3);
  return select(excess > 1e-3, j.ionisation * excess * exp(-j.ionisation_volts / excess), 0);
}

}  // namespace

AddSmallSignal describe_jfet(DcBuilder& builder, Settings& settings) {
  constexpr double start = -1;
  const Polarity jfet(builder, settings.type() == "njf", settings.flag("off"));
  const JfetModel j = read_model(settings);
  const ir::NodeId drain = settings.device().nodes[0];
  const ir::NodeId g = settings.device().nodes[1];
  const ir::NodeId source = settings.device().nodes[2];
  const ir::NodeId d = builder.behind("rd", j.rd, drain);
  const ir::NodeId s = builder.behind("rs", j.rs, source);

  const Channel channel(jfet, d, g, s, builder.nominal(j.threshold), start);
  const Real ids = channel_current(j, channel);
  const Real vgs = jfet.control(g, s, j.gate.limiter(builder), start);
  const Real vgd = jfet.control(g, d, j.gate.limiter(builder), start);
  const Real igs = gate_current(j, vgs);
  const Real igd = gate_current(j, vgd);
  const Real ionised = ids * ionised_share(j, channel);
  jfet.current(d, s, ids);
  jfet.current(g, s, igs);
  jfet.current(g, d, igd);
  if (!ionised.is_zero()) jfet.current(d, g, ionised);
  jfet.report_voltage("vgs", g, source);
  jfet.report_voltage("vds", drain, source);
  jfet.report("id", ids - igd + ionised);
  jfet.report("ig", igs + igd - ionised);
  jfet.report("is", -ids - igs);

  return [=](SmallSignalBuilder& small) {
    small.resistance("rd", j.rd, drain, d);
    small.resistance("rs", j.rs, source, s);
    // The gm of a JFET always refers to the source terminal.
    add_channel(small, {d, g, s, s}, slopes_of(ids, channel), false);
    small.between("ggs", slope(igs, vgs), g, s);
    small.between("ggd", slope(igd, vgd), g, d);
    if (!ionised.is_zero()) {
      const ChannelSlopes slopes = slopes_of(ionised, channel);
      small.controlled("gmi", slopes.by_gate, d, g, ir::Quantity::voltage(g, s));
      small.controlled("gdi", slopes.by_drain, d, g, ir::Quantity::voltage(d, s));
    }
    small.between("cgs", j.source_layer.capacitance(vgs), g, s);
    small.between("cgd", j.drain_layer.capacitance(vgd), g, d);
  };
}

}  // namespace symsens::passes::bias
