// Bundles are judged by the LV2 validator and by two real hosts.
#include "tests/support/files.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

class Lv2 : public InFolder {
 protected:
  Lv2() { write_sound("stereo.wav", input); }

  void bundle(const std::string& patch, const std::string& name) {
    must(concat("mkdir -p lv2 && CXXFLAGS='-O1 -march=native -Wall -Wextra -Wconversion -Werror' patchfuse export ",
                patch, " --target lv2 -o lv2/", name, ".lv2"));
    EXPECT_HAS(must("lv2_validate lv2/" + name + ".lv2/*.ttl 2>&1"), "Found 0 errors");
  }
  std::string host(const std::string& command) { return must("export LV2_PATH=$PWD/lv2:/usr/lib/lv2\n" + command); }
  static Processor stereo(const Patch& patch) { return compile(patch, {.channels = 2}); }

  const Audio input{noise(16000, 0.5, 1), noise(16000, 0.3, 2)};
};

TEST_F(Lv2, BundlesRunInTwoHostsLikeTheJit) {
  bundle("warm-bass --name Same", "warm");
  bundle("mid-side-grit --name Same --from-source", "grit");
  EXPECT_EQ(host("lv2ls | grep patchfuse"),
            "urn:patchfuse:grit:stereo\nurn:patchfuse:warm:mono\nurn:patchfuse:warm:stereo\n");
  const std::string described = host("lv2info urn:patchfuse:warm:mono");
  EXPECT_HAS(described, "Has latency:       yes");
  EXPECT_HAS(described, "port-props#logarithmic");
  EXPECT_HAS(text("lv2/warm.lv2/plugin.ttl"), "units:unit units:hz");

  Processor warm = stereo(load_patch("warm-bass"));
  warm.set("low_drive.amount", 7);
  const Audio expected = stream(warm, input, 512);
  host("lv2apply -i stereo.wav -o out.wav -c low_drive_amount 7 urn:patchfuse:warm:stereo");
  EXPECT_LT(null_db(sound("out.wav").audio, expected), -90);
  write_sound("mono.wav", {input[0]});
  host("lv2apply -i mono.wav -o out.wav -c low_drive_amount 7 urn:patchfuse:warm:mono");
  EXPECT_LT(null_db(sound("out.wav").audio[0], expected[0]), -90);

  host(
      R"(ffmpeg -v error -i stereo.wav -c:a pcm_f32le -af "lv2=p='urn\:patchfuse\:warm\:stereo':c='low_drive_amount=7',)"
      R"(lv2=p='urn\:patchfuse\:grit\:stereo'" chained.wav)");
  Processor grit = stereo(load_patch("mid-side-grit"));
  EXPECT_LT(null_db(sound("chained.wav").audio, stream(grit, expected, 512)), -90);
}

TEST_F(Lv2, OddNamesStayText) {
  const Patch patch = oddly_named();
  save_patch(patch, folder / "odd.yaml");
  bundle("odd.yaml", "'1 é>'");
  EXPECT_HAS(host("lv2info $(lv2ls | grep patchfuse.*mono)"), patch.name);
  host("lv2apply -i stereo.wav -o out.wav $(lv2ls | grep patchfuse.*stereo)");
  Processor jit = stereo(patch);
  EXPECT_LT(null_db(sound("out.wav").audio, stream(jit, input, 512)), -90);
}

TEST_F(Lv2, WithNoCompilerTheSourceIsKeptAndOtherFoldersAreLeftAlone) {
  const Outcome outcome = shell("CXX=no-such-compiler patchfuse export soft-clipper --from-source -o soft.lv2");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_HAS(outcome.err, "install g++");
  EXPECT_HAS(text("soft.lv2/patch.hpp"), "class SoftClipper");
  must("mkdir mine.lv2 && echo mine > mine.lv2/manifest.ttl");
  EXPECT_EQ(shell("patchfuse export soft-clipper --target lv2 -o mine.lv2 --force").status, 1);
  EXPECT_EQ(text("mine.lv2/manifest.ttl"), "mine\n");
}

}  // namespace
}  // namespace patchfuse::test
