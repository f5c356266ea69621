// Circuits against ngspice and closed forms.
#include "nodes/circuit/circuit.hpp"

#include <patchfuse/export.hpp>

#include <numeric>
#include <regex>
#include <sstream>

#include "host/library.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

using PotSettings = std::map<std::string, double>;

std::string netlist_path(const std::string& name) {
  const std::string preset = concat(SOURCE_FOLDER "/patches/", name, ".cir");
  return std::filesystem::exists(preset) ? preset : concat(SOURCE_FOLDER "/tests/circuits/", name, ".cir");
}

Patch circuit_patch(const std::string& file, int oversample, const PotSettings& pots = {}) {
  std::string fields = concat("type: circuit, file: ", file, ", oversample: ", oversample);
  for (const auto& [name, value] : pots) fields += concat(", ", name, ": ", value);
  return one_node(fields);
}

Samples guitar_at(double volts, size_t frames) {
  Samples x = read_sound(recording("guit_e_fifths")).audio[0];
  x.resize(frames);
  const double gain = volts / peak(x);
  for (float& sample : x) sample *= gain;
  return x;
}

Samples square_wave(size_t frames, size_t period, float height) {
  Samples x(frames);
  for (size_t i = 0; i < frames; ++i) x[i] = i % period < period / 2 ? height : -height;
  return x;
}

/// A windowed sinc at 10 kHz, read at every `stride`th sample.
Samples below_10_khz(const Samples& x, double rate, int stride) {
  const int half = 48 * stride;
  std::vector<double> taps;
  for (int k = -half; k <= half; ++k) {
    const double angle = 2 * pi * 10000 * k / rate, place = pi * k / half;
    taps.push_back((k == 0 ? 1 : std::sin(angle) / angle) * 20000 / rate *
                   (0.42 + 0.5 * std::cos(place) + 0.08 * std::cos(2 * place)));
  }
  Samples y;
  for (size_t at = 0; at + taps.size() <= x.size(); at += stride)
    y.push_back(std::inner_product(taps.begin(), taps.end(), &x[at], 0.0));
  return y;
}

class Spice : public InFolder {
 protected:
  /// The netlist as ngspice takes it, with its pots set.
  static std::string deck(const std::string& file, const PotSettings& pots) {
    std::string text = replace_all(read_text(file), "parts.lib", SOURCE_FOLDER "/patches/parts.lib");
    for (const auto& [name, value] : pots)
      text = std::regex_replace(text, std::regex(concat(" ", name, "=[0-9.]+")), concat(" ", name, "=", value));
    return text;
  }

  /// How long ngspice plays, its steps in a frame, and more for it to do afterwards.
  struct Run {
    double seconds;
    int fine;
    std::string commands;
  };

  /// Leaves what ngspice said in `printed`.
  void expect_nulls(const std::string& file, int rate, double volts, const PotSettings& pots,
                    const Run& spice = {1.0 / 32, 32, ""}) {
    const int fine = spice.fine;
    const int frames = rate * spice.seconds;
    must(concat("sox ", recording("guit_e_fifths"), " -e float -b 32 a.wav remix 1 trim 0 ", spice.seconds + 0.00875,
                " sinc -14k fade h 0.002 rate ", rate, " pad 200s gain -n -10 && sox a.wav b.wav rate -v ",
                rate * fine));
    Samples x = sound("a.wav").audio[0];
    const double gain = volts / peak(x);
    x.resize(frames + 200);
    for (float& sample : x) sample *= gain;
    const Samples smooth = sound("b.wav").audio[0];
    std::string points;
    for (int i = 0; i <= (frames + 1) * fine; ++i)
      points += concat(i / double(rate * fine), " ", gain * smooth[i], "\n");
    write("in.txt", points);
    const double step = 1.0 / (rate * fine);
    const auto finishes = [&](double tolerance) {
      write("c.cir", concat(replace_all(deck(file, pots), "Vin in 0 0", "Ain %v([in]) sound"),
                            ".model sound filesource(file=\"in.txt\" amploffset=[0] amplscale=[1])\n.options reltol=",
                            tolerance, " vntol=1e-7 abstol=1e-11 itl4=100 chgtol=1e-12 trtol=50\n.control\ntran ", step,
                            " ", frames * fine * step, " 0 ", step, "\n", spice.commands,
                            "linearize v(out)\nset numdgt=12\nwrdata v.txt v(out)\nquit\n.endc\n.end\n"));
      printed = must("timeout 120 ngspice -n -b c.cir 2>&1");
      return printed.find("aborted") == std::string::npos;
    };
    // Where ngspice gives up, it still writes a result of the full length.
    ASSERT_TRUE(finishes(1e-6) || finishes(1e-5)) << "ngspice gave up on " << file;
    std::istringstream rows(text("v.txt"));
    Samples simulated;
    for (double time = 0, now = 0, first = NAN; rows >> time >> now && simulated.size() < size_t(frames) * fine;) {
      if (simulated.empty()) first = now;
      simulated.push_back(now - first);
    }
    const Samples expected = below_10_khz(simulated, double(rate) * fine, fine);
    for (const auto& [factor, quiet, loud] : {std::tuple{4, -46, -40}, std::tuple{8, -58, -53}}) {
      Samples y = run(circuit_patch(file, factor, pots), x, {.sample_rate = double(rate)});
      y.resize(frames);
      EXPECT_LT(null_db(below_10_khz(y, rate, 1), expected), volts < 1 ? quiet : loud)
          << factor << "x, " << rate << " Hz, " << volts << " V, pots at "
          << (pots.empty() ? -1 : pots.begin()->second);
    }
  }

  std::string printed;
};

TEST_F(Spice, ABiasThatShiftsCancelsForHalfASecond) {
  // The transistor charges its input capacitor, and the second valve its cathode's.
  for (const auto& [name, volts, across] :
       {std::tuple{"germanium-fuzz", 0.3, "v(src) - v(b1)"}, {"triode-preamp", 1.0, "v(k2)"}}) {
    SCOPED_TRACE(name);
    expect_nulls(netlist_path(name), 48000, volts, {},
                 {0.5, 8,
                  concat("let charge = ", across, "\nlet shift = charge / charge[0] - 1\n",
                         "meas tran shifted avg shift from=0.3 to=0.5\n")});
    std::smatch found;
    ASSERT_TRUE(std::regex_search(printed, found, std::regex(R"(shifted *= *(\S+))"))) << printed;
    EXPECT_GT(std::abs(std::stod(found[1])), 0.02);
  }
}

class EachCircuit : public Spice, public testing::WithParamInterface<std::string> {
 protected:
  PotSettings all_pots_at(double value) const {
    PotSettings pots;
    for (const std::string& pot : netlist.pots()) pots[pot] = value;
    return pots;
  }

  const std::string file = netlist_path(GetParam());
  const spice::NetlistFile netlist{file};
};

INSTANTIATE_TEST_SUITE_P(Circuits, EachCircuit,
                         testing::Values("diode-pair", "green-overdrive", "germanium-fuzz", "four-stage-fuzz",
                                         "tone-stack", "triode-preamp", "slewing-distortion", "treble-booster",
                                         "inductor-wah", "jfet-overdrive", "mosfet", "transformer", "macromodel",
                                         "valve-cascade", "staged-valves", "power-amp"),
                         [](const auto& each) { return replace_all(each.param, "-", "_"); });

TEST_P(EachCircuit, CancelsAgainstNgspice) {
  expect_nulls(file, 48000, 0.3, {});
  if (!long_tests) return;
  for (const int rate : {44100, 96000}) {
    for (const double volts : {0.3, 1.0}) {
      for (const double end : {0, 1}) expect_nulls(file, rate, volts, all_pots_at(end));
    }
  }
}

TEST_P(EachCircuit, RestsWhereNgspiceDoes) {
  for (const PotSettings& pots : {PotSettings{}, all_pots_at(0), all_pots_at(1)}) {
    write("c.cir",
          deck(file, pots) + ".options reltol=1e-6\n.control\nop\nset numdgt=9\nprint all\nquit\n.endc\n.end\n");
    printed = must("ngspice -n -b c.cir");
    const Outline outline(circuit_patch(file, 1, pots), node_types());
    for (const auto& [node, volts] : netlist.circuit(outline.nodes().back().settings)->resting_volts()) {
      const size_t at = printed.find(concat("\n", node, " = "));
      ASSERT_NE(at, std::string::npos) << node;
      const double expected = std::stod(printed.substr(at + node.size() + 4));
      EXPECT_NEAR(volts, expected, std::max(1e-3, 1e-3 * std::abs(expected))) << node;
    }
  }
}

TEST_P(EachCircuit, ConvergesAndRecovers) {
  Processor circuit = compile(circuit_patch(file, 4), {});
  const Audio quiet{guitar_at(0.3, 4000)};
  const Audio before = stream(circuit, quiet, 512);
  for (const double setting : {0.0, 0.5, 1.0}) {
    for (const std::string& pot : netlist.pots()) circuit.set("n." + pot, setting);
    for (const Samples& x : {guitar_at(3, 3000), square_wave(2000, 109, 3), noise(2000, 3), noise(1000, 0.1)})
      stream(circuit, {x}, 256);
    EXPECT_EQ(circuit.unconverged_steps(), 0U) << "with the pots at " << setting;
  }
  const Samples abused = stream(circuit, {noise(2000, 20)}, 256)[0];
  EXPECT_LT(peak(abused), 1000);
  for (const KnobInfo& knob : circuit.knobs()) circuit.set(knob.name, knob.initial);
  stream(circuit, {Samples(60000)}, 512);
  // The slowest capacitors are still on their way back.
  EXPECT_LT(null_db(stream(circuit, quiet, 512), before), -15);
}

TEST_P(EachCircuit, StartsAtRestWhereverItsPotsAre) {
  Processor circuit = compile(circuit_patch(file, 2), {});
  EXPECT_LT(peak(stream(circuit, {Samples(500)}, 512)[0]), 2e-5);
  for (const std::string& pot : netlist.pots()) circuit.set("n." + pot, 0.9);
  circuit.reset();
  EXPECT_LT(peak(stream(circuit, {Samples(500)}, 512)[0]), 2e-5);
}

TEST_F(Spice, CancelsWhenDrivenHardAtOtherRates) {
  expect_nulls(netlist_path("germanium-fuzz"), 44100, 1, {{"fuzz", 1}});
  expect_nulls(netlist_path("green-overdrive"), 96000, 1, {{"drive", 1}, {"tone", 0}});
  expect_nulls(netlist_path("macromodel"), 44100, 0.3, {{"trim", 1}});
}

TEST_F(Spice, TheJitAgreesWithTheInterpreterAndDoesNotAllocate) {
  for (const std::string name : {"green-overdrive", "macromodel", "tone-stack"}) {
    const Patch patch = circuit_patch(netlist_path(name), 2);
    Processor jit = compile(patch, {});
    Processor reference = compile(patch, {.engine = Engine::reference});
    Samples x = guitar_at(0.3, 1500);
    for (const float setting : {0.2F, 0.8F}) {
      for (const KnobInfo& knob : jit.knobs()) jit.set(knob.name, setting), reference.set(knob.name, setting);
      EXPECT_LT(null_db(stream(jit, {x}, 0), stream(reference, {x}, 512)), -80) << name;
    }
    float* channel = x.data();
    jit.reset();
    const size_t before = allocations();
    jit.process(&channel, &channel, 1000);
    EXPECT_EQ(allocations(), before);
  }
}

TEST_F(Spice, ALinearCircuitIsAScanWithTheResponseOfItsClosedForm) {
  write("rlc.cir", "series\n.param damp=0.5\nVin in 0\nL1 in a 100m\nC1 a out 220n\nR1 out 0 {1k*damp}\n");
  const Patch patch = circuit_patch(folder / "rlc.cir", 4);
  EXPECT_HAS(compiled_text(patch, {}, Stage::plan), "n: scan of order 2");
  const std::string stack = compiled_text(circuit_patch(netlist_path("tone-stack"), 4), {}, Stage::plan);
  EXPECT_EQ(stack.find("serial"), std::string::npos) << stack;
  const Samples response = run(patch, impulse(4000, 200));
  for (const double hertz : {100, 1073, 3000}) {
    const std::complex<double> s(0, 2 * pi * hertz);
    EXPECT_NEAR(db(std::abs(spectrum_at(response, hertz))),
                db(std::abs(500.0 / (500.0 + s * 0.1 + 1.0 / (s * 220e-9)))), 0.02);
  }
}

TEST_F(Spice, PotsGlideWithoutClicksAndTakeWires) {
  write("linear.cir", "divider\n.param level=0\nVin in 0\nR1 in out {10k*(1-level)}\nR2 out 0 {10k*level}\n");
  write("curved.cir", text("linear.cir") + "D1 out 0 never\n.model never D(IS=1e-25)\n");
  for (const std::string name : {"linear.cir", "curved.cir"}) {
    Processor circuit = compile(circuit_patch(folder / name, 1), {});
    stream(circuit, {Samples(100, 0.5F)}, 64);
    circuit.set("n.level", 1);
    const Samples y = stream(circuit, {Samples(3000, 0.5F)}, 100)[0];
    EXPECT_NEAR(y.back(), 0.5, 1e-4);
    // The glide itself rises by 0.5 in 960 frames.
    for (size_t i = 1; i < y.size(); ++i) ASSERT_LT(std::abs(y[i] - y[i - 1]), 1.6 * 0.5 / 960) << name << " " << i;

    const Patch wired = patch_of(concat("n: {type: circuit, level: 0.5, file: ", (folder / name).string(), "}"),
                                 "in -> n -> out, in -> n.level");
    const Samples x = noise(500, 0.4);
    Samples product = x;
    for (float& sample : product) sample *= 0.5F + sample;
    EXPECT_LT(null_db(run(wired, x), product), -100) << name;
  }
}

TEST_F(Spice, PotsMayMoveAtAudioRate) {
  for (const auto& [name, pot] :
       {std::pair{"germanium-fuzz", "fuzz"}, {"green-overdrive", "drive"}, {"tone-stack", "bass"}}) {
    Processor circuit = compile(patch_of(concat("n: {type: circuit, oversample: 4, file: ", netlist_path(name),
                                                "}, wobble: {type: drive, amount: 3}"),
                                         concat("in -> n -> out, in -> wobble -> n.", pot)),
                                {});
    EXPECT_LT(peak(stream(circuit, {noise(4000, 1)}, 256)[0]), 10) << name;
    EXPECT_EQ(circuit.unconverged_steps(), 0U) << name;
  }
}

TEST_F(Spice, BiasBeforeItAndFeedbackAroundItStartAtRest) {
  const std::string diodes = concat("n: {type: circuit, file: ", netlist_path("diode-pair"), "}, ");
  const Patch biased =
      patch_of(diodes + "bias: {type: formula, expr: x + 2}, dc: {type: dc_block}", "in -> bias -> n -> dc -> out");
  EXPECT_LT(peak(run(biased, Samples(500))), 1e-5);
  const Patch looped = patch_of(diodes +
                                    "bias: {type: formula, expr: x + 0.2}, echo: {type: delay, time: 0.03 ms}, "
                                    "less: {type: gain, gain: 0.5}",
                                "in -> bias -> n -> out, n -> echo -> less -> n");
  const Samples still = run(looped, Samples(300));
  EXPECT_GT(still.front(), 0.3);
  EXPECT_NEAR(still.front(), still.back(), 1e-5);
  const Samples x = noise(1000, 1);
  EXPECT_LT(null_db(run(looped, x), run(looped, x, {.engine = Engine::reference})), -80);
}

TEST_F(Spice, RenderReportsStepsThatDoNotConvergeAndTheCircuitGoesOn) {
  // Above 1 V, the source would have to be both on and off.
  write("c.cir", "paradox\nVin in 0\nR1 in out 1k\nB1 out 0 I=v(out)>1 ? 1 : 0\n");
  write("p.yaml", "patchfuse: 1\nnodes: {n: {type: circuit, file: c.cir}}\nwires: [in -> n -> out]\n");
  Samples x(300, 0.5F);
  std::fill_n(&x[100], 7, 2.0F);
  write_sound("in.wav", {x});
  const Outcome outcome = shell("patchfuse render p.yaml in.wav -o out.wav");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_HAS(outcome.err, "7 steps of a circuit did not converge");
  EXPECT_NEAR(sound("out.wav").audio[0][107], 0.5, 1e-6);
}

TEST_F(Spice, ACircuitThatBlowsUpStaysFinite) {
  write("c.cir", "runaway\nVin in 0\nR1 in out 1k\nR2 out 0 -100\nC1 out 0 10n\nD1 in 0 d\n.model d D\n");
  Processor circuit = compile(circuit_patch(folder / "c.cir", 4), {});
  for (const float level : {0.1F, 1e30F}) {
    const Samples y = stream(circuit, {noise(2000, level)}, 256)[0];
    EXPECT_TRUE(std::ranges::all_of(y, [](float sample) { return std::isfinite(sample); }));
  }
  EXPECT_GT(circuit.unconverged_steps(), 0U);
}

TEST_F(Spice, ExportsAgreeWithTheJit) {
  Names names{"germanium-fuzz", "macromodel", "tone-stack"};
  if (long_tests)
    names.insert(names.end(), {"green-overdrive", "four-stage-fuzz", "triode-preamp", "slewing-distortion"});
  write("main.cpp", R"(#include <cstdio>
    #include "fx.hpp"
    int main() {
      static float x[4000];
      float* channel = x;
      if (std::fread(x, 4, 4000, stdin) != 4000) return 1;
      Fx fx;
      fx.prepare(44100);
      for (const float setting : {0.9f, 0.3f}) {
        for (const Fx::ParamInfo& info : Fx::params) fx.set(info.param, setting);
        fx.process(&channel, &channel, 2000);
        channel += 2000;
      }
      std::fwrite(x, 4, 4000, stdout);
    })");
  const Samples x = guitar_at(0.5, 4000);
  write("in.raw", std::string(reinterpret_cast<const char*>(x.data()), 4 * x.size()));
  for (const std::string& name : names) {
    const Patch patch = circuit_patch(netlist_path(name), 4);
    Processor jit = compile(patch, {.sample_rate = 44100});
    Samples expected = x;
    float* channel = expected.data();
    for (const float setting : {0.9F, 0.3F}) {
      for (const KnobInfo& knob : jit.knobs()) jit.set(knob.name, setting);
      jit.process(&channel, &channel, 2000);
      channel += 2000;
    }
    for (const ExportStyle style : {ExportStyle::fast, ExportStyle::simple}) {
      write("fx.hpp", export_cpp(patch, {.name = "Fx", .style = style}));
      const std::string bytes = must("clang++-19 -std=c++17 -Wall -Wextra -Werror main.cpp -o fx && ./fx <in.raw");
      const float* got = reinterpret_cast<const float*>(bytes.data());
      EXPECT_LT(null_db(Samples(got, got + bytes.size() / 4), expected), -80) << name;
    }
  }
}

}  // namespace
}  // namespace patchfuse::test
