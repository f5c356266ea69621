// An export compiles after other libraries' macros, and leaves them as they were.
#include <patchfuse/export.hpp>

#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

/// The names that Arduino.h and windows.h take, each defined so that any use of it is an error.
std::string foreign_macros() {
  std::string text;
  for (const char* name : {"abs", "min", "max", "round", "constrain", "radians", "degrees", "sq", "bit", "word",
                           "lowByte", "highByte", "bitRead", "bitSet", "interrupts", "F", "sei", "cli"})
    text += concat("#define ", name, "(...) @\n");
  for (const char* name :
       {"PI", "HALF_PI", "TWO_PI", "EULER", "HIGH", "LOW",   "INPUT",  "OUTPUT", "DEFAULT", "CHANGE", "B0",
        "B1", "DEC",     "HEX",    "IN",    "OUT",  "ERROR", "DELETE", "near",   "far",     "small",  "interface"})
    text += concat("#define ", name, " @\n");
  return text;
}

class ExportBesideMacros : public InFolder {};

TEST_F(ExportBesideMacros, CompilesInBothStyles) {
  Patch patch = patch_of(
      "LOW: {type: drive, bias: 0.1}, bit: {type: diode_clipper, oversample: 2}, c: {type: compressor}, "
      "d: {type: delay, time: 30}, g: {type: gain, gain: 0.3}, x: {type: crossover}, r: {type: convolver, file: "
      "cabinet.wav}, "
      "n: {type: capture, file: ../tests/captures/small.nam}, w: {type: circuit, file: diode-pair.cir}",
      "in -> LOW -> bit -> c -> d -> g -> d -> x -> r -> n -> w -> out");
  for (const char* name : {"IN", "HIGH", "ERROR", "interface", "M_PI", "word", "Drive"})
    patch.macros.push_back({.name = name});
  for (const ExportStyle style : {ExportStyle::fast, ExportStyle::simple}) {
    write("fx.hpp", export_cpp(patch, {.name = "Fx", .style = style}));
    must("grep '^#include <[a-z_]*>' fx.hpp > standard.hpp");
    write("use.cpp", concat("#include \"standard.hpp\"\n", foreign_macros(), R"(#include "fx.hpp"
#if !defined(IN) || !defined(abs) || !defined(M_PI)
#error a macro was lost
#endif
void use(Fx& fx, float** sound) { fx.prepare(48000), fx.set(Fx::Param::Drive, 1), fx.process(sound, sound, 1); }
)"));
    must("g++ -std=c++17 -fsyntax-only use.cpp");
  }
}

}  // namespace
}  // namespace patchfuse::test
