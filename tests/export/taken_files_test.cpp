// Which files `pack`, `export` and `info` say that they take.
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

using TakenFiles = InFolder;

TEST_F(TakenFiles, AreListedAndThoseFromOutsideAreWarnedOf) {
  must(
      "mkdir -p theirs/own theirs-too ../Music; ln -s ../secret.wav theirs/cabinet.wav; ln -s ../theirs-too "
      "theirs/door");
  for (const char* name : {"theirs/own/room.wav", "secret.wav", "up.wav", "whole.wav", "deep.wav",
                           "theirs-too/behind.wav", "../Music/memo.wav"})
    write_sound(name, {noise(500, 0.1)});
  write("parts.lib", ".model D1 D(Is=1n)\n");
  write("theirs/clip.cir", "Clipper\n.include ../parts.lib\nVin in 0 0\nR1 in out 1k\nD1 out 0 D1\n");
  write("theirs/inner.yaml",
        "patchfuse: 1\nnodes: {c: {type: convolver, file: ../deep.wav}}\nwires: [in -> c -> out]\n");
  write("theirs/fx.yaml", concat(R"(patchfuse: 1
nodes:
  own: {type: convolver, file: own/../own/room.wav}
  preset: {type: patch, use: amp-and-cabinet}
  linked: {type: convolver, file: cabinet.wav}
  door: {type: convolver, file: door/behind.wav}
  up: {type: convolver, file: ../up.wav, bypass: true}
  home: {type: convolver, file: ~/Music/memo.wav}
  inner: {type: patch, use: ./inner.yaml}
  clip: {type: circuit, file: clip.cir}
  whole: {type: convolver, file: ')",
                                 (folder / "whole.wav").string(), "'}\nwires: [in -> own -> out]\n"));
  const std::string here = std::filesystem::canonical(folder.parent_path()).string();
  const Names outside{"/work/secret.wav", "/work/theirs-too/behind.wav",
                      "/work/up.wav",     "/Music/memo.wav",
                      "/work/deep.wav",   "/work/parts.lib",
                      "/work/whole.wav"};
  for (const char* command : {"pack theirs/fx.yaml -o sent", "export theirs/fx.yaml -o fx.hpp"}) {
    const std::string said = must(concat("patchfuse ", command, " 2>&1"));
    EXPECT_HAS(said, concat("takes ", here, "/work/theirs/own/room.wav\n"));
    EXPECT_HAS(said, "secret.wav (as cabinet.wav)");
    for (const std::string& file : outside) EXPECT_HAS(said, concat("warning: it takes ", here, file));
    EXPECT_EQ(split(said, "warning: it takes").size(), outside.size() + 1) << said;
  }
  EXPECT_HAS(must("patchfuse info theirs/fx.yaml"), here + "/Music/memo.wav, outside the patch's folder\n");
  EXPECT_EQ(must("patchfuse info theirs/fx.yaml --json | jq '[.files[] | select(.outside)] | length'"), "7\n");
}

TEST_F(TakenFiles, InfoAlsoGivesTheIdTheColourAndTheSymbols) {
  write("fx.yaml", R"(patchfuse: 1
id: com.example.fuzz
colour: "#d9822b"
nodes: {a: {type: gain}, b: {type: gain}}
wires: [in -> a -> b -> out]
expose: [{knob: a.gain, symbol: level}, b.gain]
)");
  EXPECT_EQ(must("patchfuse info fx.yaml --json | jq -r '.id, .colour, .knobs[].symbol' | xargs"),
            "com.example.fuzz #d9822b level b_gain\n");
  for (const char* shown : {"com.example.fuzz", "#d9822b", "symbol level"})
    EXPECT_HAS(must("patchfuse info fx.yaml"), shown);
}

}  // namespace
}  // namespace patchfuse::test
