// What a host finds in a folder of plug-ins, after exports that worked and exports that did not.
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

class Lv2Folder : public InFolder {
 protected:
  Lv2Folder() {
    must("mkdir lv2");
    write_sound("in.wav", {Samples(100, 0.001F)});
    write("p.yaml", R"(patchfuse: 1
nodes:
  d: {type: drive}
  g: {type: gain}
  loud: {type: gain, gain: 40 dB}
  flip: {type: gain, gain: -0.5}
  mute: {type: gain, gain: 0}
wires: [in -> d -> g -> out, in -> mute -> loud -> flip -> out]
)");
  }

  Outcome export_with(const std::string& compiler) const {
    return shell("CXXFLAGS='-O0 -march=native' CXX='" + compiler +
                 "' patchfuse export p.yaml --from-source -o lv2/fx.lv2");
  }
  std::string host(const std::string& command) const { return must("export LV2_PATH=$PWD/lv2\n" + command); }
  std::string manifests() const { return must("find lv2 -name manifest.ttl | sort"); }
  double gain_with(const std::string& controls) const {
    host("lv2apply -i in.wav -o out.wav " + controls + " urn:patchfuse:fx:mono");
    return sound("out.wav").audio[0].back() / 0.001;
  }
  /// As version 0.1.0 left it after a failure.
  void leave_source_with_a_manifest() const {
    export_with("no-such-compiler");
    must("cd lv2/fx.lv2-source && mv manifest.ttl.unbuilt manifest.ttl");
  }
};

TEST_F(Lv2Folder, PortsShowTheUsualRangeAndTakeTheFullOne) {
  must("patchfuse export p.yaml -o lv2/fx.lv2");
  const std::string ports = host("lv2info urn:patchfuse:fx:mono");
  for (const auto& [symbol, low, high, logarithmic] : {std::tuple{"d_amount", 0.1, 251.189, true},
                                                       {"d_bias", -1, 1, false},
                                                       {"g_gain", 0.01, 3.981, true},
                                                       {"loud_gain", 0.01, 100, true},
                                                       {"flip_gain", -0.5, 3.981, false},
                                                       {"mute_gain", 0, 3.981, false}}) {
    const size_t start = ports.find(symbol);
    const std::string port = ports.substr(start, ports.find("\tPort ", start) - start);
    EXPECT_NEAR(std::stod(port.substr(port.find("Minimum:") + 8)), low, 1e-6) << symbol;
    EXPECT_NEAR(std::stod(port.substr(port.find("Maximum:") + 8)), high, 1e-3) << symbol;
    EXPECT_EQ(port.find("#logarithmic") != std::string::npos, logarithmic) << symbol;
  }
  EXPECT_NEAR(gain_with("-c g_gain -900"), -900, 0.01);
  EXPECT_NEAR(gain_with("-c d_amount 1000"), 1000, 0.01);
}

TEST_F(Lv2Folder, AFailedExportLeavesNothingThatAHostWouldOffer) {
  write("half", "#!/bin/bash\necho half > \"${@: -1}\"; exit 1\n");
  must("chmod +x half");
  const Names failing{"no-such-compiler", "false", "true", "./half"};
  for (const std::string& compiler : failing) {
    EXPECT_EQ(export_with(compiler).status, 1) << compiler;
    EXPECT_EQ(must("ls -A lv2/*"), "manifest.ttl.unbuilt\npatch.hpp\nplugin.cpp\nplugin.ttl\n") << compiler;
    EXPECT_EQ(host("lv2ls"), "");
  }
  ASSERT_EQ(export_with("c++").status, 0);
  EXPECT_EQ(must("ls -A lv2/*"), "manifest.ttl\npatch.hpp\nplugin.cpp\nplugin.so\nplugin.ttl\n");
  must("cp -r lv2/fx.lv2 before && sed -i 's/{type: drive}/{type: drive, amount: 2}/' p.yaml");
  for (const std::string& compiler : failing) {
    EXPECT_HAS(export_with(compiler).err, "kept in lv2/fx.lv2-source");
    EXPECT_EQ(manifests(), "lv2/fx.lv2/manifest.ttl\n");
    must("diff -r before lv2/fx.lv2");
    EXPECT_NEAR(gain_with(""), 1, 1e-5);
  }
  // What plugin.cpp says to do finishes the job.
  must(
      R"(cd lv2/fx.lv2-source && $(sed -n 's|^//   \(c++ .*\)|\1 -O0|p' plugin.cpp) && mv manifest.ttl.unbuilt manifest.ttl
          cd .. && rm -r fx.lv2 && mv fx.lv2-source fx.lv2)");
  EXPECT_NEAR(gain_with(""), 2, 1e-5);
}

TEST_F(Lv2Folder, AnEarlierFailuresSourceGoesOnlyIfItIsUntouched) {
  const std::string with_a_shell = "patchfuse export p.yaml -o lv2/fx.lv2";
  must(with_a_shell);
  leave_source_with_a_manifest();
  export_with("no-such-compiler");
  EXPECT_EQ(manifests(), "lv2/fx.lv2/manifest.ttl\n");

  for (const char* name : {"patch.hpp", "plugin.ttl", "notes.txt"}) {
    must("rm -rf lv2/fx.lv2-source mine");
    leave_source_with_a_manifest();
    must(concat("cd lv2/fx.lv2-source && touch -d '1 minute ago' *.ttl plugin.cpp && echo >> ", name,
                " && cp -r . ../../mine"));
    EXPECT_HAS(export_with("no-such-compiler").err, "holds changes of yours");
    must("diff -r mine lv2/fx.lv2-source");
  }
  EXPECT_HAS(shell(with_a_shell).err, "move it away");
  must("diff -r mine lv2/fx.lv2-source && rm lv2/fx.lv2-source/notes.txt");
  EXPECT_EQ(shell(with_a_shell).err, "wrote lv2/fx.lv2\n");
  EXPECT_EQ(must("ls -A lv2"), "fx.lv2\n");
}

}  // namespace
}  // namespace patchfuse::test
