#include "nodes/nodes.hpp"
#include "nodes/parameters.hpp"

namespace patchfuse::nodes {
namespace {

constexpr double saturation_current = 2.52e-9;
constexpr double thermal_voltage = 45.3e-3;

/// Solves w + b·sinh(w) = q, for q ≥ 0 and a small b.
Signal solve(Signal q, Signal b) {
  // The diode takes over at w = ln(2/b). The two asymptotes are within 0.6 of the answer, so two of Halley's steps
  // reach the precision of a float at any level.
  const Signal corner = ln(2 / b);
  Signal w = min(q, corner + ln(max(q - corner, 1)));
  for (int step = 0; step < 2; ++step) {
    const Signal forward = 0.5 * b * exp(w);
    const Signal reverse = 0.5 * b * exp(-w);
    const Signal bend = forward - reverse;
    const Signal error = (w - q) + bend;
    const Signal slope = 1 + (forward + reverse);
    w = w - error * slope / (slope * slope - 0.5 * error * bend);
  }
  return w;
}

// The second-order backward difference. The trapezoid rule would ring at Nyquist while a diode conducts hard.
void diode_clipper(NodeContext& node) {
  const Signal step_per_farad = 2 / (3 * node.sample_rate() * node.knob("capacitance") * 1e-9);
  const Signal through_resistor = step_per_farad / node.knob("resistance");
  const Signal scale = 1 / ((1 + through_resistor) * thermal_voltage);
  const State last = node.state();
  const State before_last = node.state();
  const Signal q =
      (4.0 / 3 * scale) * last.value() + (through_resistor * scale * node.input() - scale / 3 * before_last.value());
  const Signal volts = thermal_voltage * times_sign(solve(abs(q), 2 * saturation_current * step_per_farad * scale), q);
  before_last.advance(last.value());
  last.advance(volts);
  node.output(volts);
}

}  // namespace

void add_diode_clipper(Registry& registry) {
  registry.add({
      .name = "diode_clipper",
      .summary = "The resistor, capacitor and two diodes of a pedal",
      .help =
          "The voltage v in dv/dt = (x − v)/(RC) − (2·Is/C)·sinh(v/Vt), with Is = 2.52 nA and Vt = 45.3 mV. The input "
          "is in volts, and the output levels off near 0.6. It needs oversampling to match the circuit's treble.",
      .parameters = {knob("resistance", 2200, {100, 100000, Unit::ohms, Taper::logarithmic},
                          "More clips lower, and darkens the tone."),
                     knob("capacitance", 10, {0.1, 1000, Unit::nanofarads, Taper::logarithmic},
                          "More darkens the tone.")},
      .build = diode_clipper,
  });
}

}  // namespace patchfuse::nodes
