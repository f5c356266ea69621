// What an export of a plug-in writes, and what it leaves alone.
#include <patchfuse/export.hpp>

#include "host/export/plugin/tail.hpp"
#include "tests/export/plugin_fixture.hpp"
#include "tests/support/nesting.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

class PluginFiles : public PluginFolder {
 protected:
  PluginFiles() {
    write("../quick", "#!/bin/bash\necho $RANDOM > \"${@: -1}\"\n");
    write("../slow", "#!/bin/bash\nsleep 600 &\necho $! >> " + (folder / "../sleepers").string() + "\nwait\n");
    must("chmod +x ../quick ../slow && mkdir ../tmp");
  }

  Outcome export_with(const std::string& compiler, const std::string& arguments) const {
    return shell(
        concat("TMPDIR=$PWD/../tmp CXX=", compiler, " patchfuse export soft-clipper --from-source ", arguments));
  }

  void expect_nothing_left() const {
    EXPECT_EQ(must("ls -A . ../tmp | grep -v : | xargs"), "\n");
    EXPECT_EQ(must("sleep 0.2; for id in $(cat ../sleepers); do grep -s '^State:.[RS]' /proc/$id/status || true; done"),
              "");
  }
};

TEST_F(PluginFiles, AFailureHarmsNothingAndOnlyOurOwnAreReplaced) {
  for (const std::string name : {"new/fx.clap", "new/fx.vst3"}) {
    EXPECT_HAS(export_with("no-such-compiler", "-o " + name).err, "'no-such-compiler'; install g++");
    EXPECT_EQ(files(), Names{});
    ASSERT_EQ(export_with("../quick", "-o " + name).status, 0);
    const std::string before = read_text(binary_in(name));
    for (const char* compiler : {"false", "true"}) EXPECT_EQ(export_with(compiler, "-o " + name).status, 1);
    EXPECT_EQ(read_text(binary_in(name)), before);
    EXPECT_EQ(export_with("../quick", "-o " + name).status, 0);
    must("echo mine >> " + binary_in(name));
    EXPECT_HAS(export_with("../quick", "-o " + name).err, "use --force");
    EXPECT_HAS(read_text(binary_in(name)), "mine");
    EXPECT_EQ(export_with("../quick", "--force -o " + name).status, 0);
    EXPECT_EQ(must("ls -A ../tmp; ls -A new | wc -l; rm -r new"), "1\n");
  }
}

TEST_F(PluginFiles, SaysWhatIsMissingOrWrong) {
  for (const auto& [platform, package] : {std::pair{"windows-x64", "install g++-mingw-w64-x86-64-posix"},
                                          {"linux-arm64", "install g++-aarch64-linux-gnu"}})
    EXPECT_HAS(
        shell(concat("PATH='" BUILD_FOLDER "' patchfuse export soft-clipper -o a.clap --platform ", platform)).err,
        package);
  EXPECT_HAS(shell("PATCHFUSE_PLUGIN_HEADERS=/none CXXFLAGS='-O0 -march=native' patchfuse export soft-clipper "
                   "--from-source -o a.vst3")
                 .err,
             "install dpf-source");
  EXPECT_HAS(export_with("../quick", "--target clap -o -").err, "must end in .clap");
  EXPECT_HAS(export_with("../quick", "-o a.lv2 --id 'a> b'").err, "cannot be a plug-in's id");
  EXPECT_HAS(export_with("../quick", "-o a.vst3 --source a.vst3/source").err, "cannot go inside");
  for (const char* flag : {"--platform windows-x64", "--id a", "--source a", "--from-source"})
    EXPECT_EQ(shell(concat("patchfuse export soft-clipper -o a.hpp ", flag)).status, 2) << flag;
  EXPECT_EQ(export_with("../quick", "-o a.clap --style simple").status, 2);
  EXPECT_EQ(shell("patchfuse export soft-clipper -o - --style simple").out,
            export_cpp(load_patch("soft-clipper"), {.style = ExportStyle::simple}));
  EXPECT_EQ(files(), Names{});
}

TEST_F(PluginFiles, ASignalStopsTheCompilersAndLeavesNothing) {
  shell(R"(TMPDIR=$PWD/../tmp CXX=../slow patchfuse export soft-clipper --from-source -o a.vst3 --source source &
           until [[ $(cat ../sleepers | wc -l) -ge 1 ]]; do sleep 0.05; done; sleep 0.3; kill $!; wait)");
  expect_nothing_left();
}

TEST_F(PluginFiles, SoDoesCancelling) {
  struct Cancelled {};
  setenv("CXX", (folder / "../slow").c_str(), 1);
  const auto cancel_once_it_runs = [this](std::optional<double> /*share*/) {
    if (!text("../sleepers").empty()) throw Cancelled();
  };
  EXPECT_THROW(export_lv2(load_patch("soft-clipper"), folder / "a.lv2",
                          {.source_folder = folder / "source", .progress = cancel_once_it_runs, .from_source = true}),
               Cancelled);
  unsetenv("CXX");
  expect_nothing_left();
}

TEST_F(PluginFiles, TheSourceBuildsByItselfAndOddTextStaysText) {
  Patch patch = oddly_named();
  patch.author = "\")${x}$<1:é>;@NAME@ 🎸\\";
  save_patch(patch, folder / "odd.yaml");
  const std::string command =
      "CXX=no-such-compiler patchfuse export odd.yaml --from-source -o '${x}\"); é.vst3' --source source";
  EXPECT_HAS(shell(command).err, "The source is in source");
  must(
      "cmake -S source -B built -G Ninja -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER=clang++-19 && cmake --build "
      "built");
  EXPECT_EQ(
      must("grep -l Permission source/include/travesty/base.h; cd built && echo *.vst3/*/*/*.so | grep -c linux/"),
      "source/include/travesty/base.h\n1\n");
  const std::unique_ptr<hosts::Host> host = host_for(trim(must("echo built/*.vst3")));
  EXPECT_EQ(host->vendor, patch.author);
  ASSERT_TRUE(host->activate(48000));
  EXPECT_LT(null_db(play(*host, input), jit(patch, input)), -90);
  EXPECT_EQ(must("nm -D --defined-only built/*.vst3/*/*/*.so | wc -l"), "3\n");

  EXPECT_HAS(shell(command).err, "The source is in source");
  must("echo '# mine' >> source/CMakeLists.txt");
  EXPECT_HAS(shell(command).err, "CMakeLists.txt: error: it already exists");
  EXPECT_HAS(text("source/CMakeLists.txt"), "# mine");
}

TEST_F(PluginFiles, AnIdNamesItInEveryFormat) {
  export_with("../quick", "-o a.lv2 --id urn:example:fuzz");
  export_with("../quick", "-o b.lv2 --id com.example.fuzz");
  EXPECT_EQ(must("LV2_PATH=$PWD lv2ls | grep mono"), "urn:example:fuzz:mono\nurn:patchfuse:com.example.fuzz:mono\n");
  export_with("../quick", "-o a.clap --id com.example.fuzz --source one");
  export_with("../quick", "-o b.clap --id com.example.fuzz --source two");
  EXPECT_HAS(text("one/plugin.cpp"), R"({"com.example.fuzz", )");
  EXPECT_EQ(text("one/plugin.cpp"), text("two/plugin.cpp"));
  EXPECT_HAS(text("one/include/clap/LICENSE"), "MIT");
  for (const char* owner : {"Alexandre Bique", "mingw-w64 project", "Lockless Inc."})
    EXPECT_HAS(text("one/NOTICES.txt"), owner);
}

TEST_F(PluginFiles, AVst3IsScannedAgainAndHoldsNothingStale) {
  must(R"(mkdir -p a.vst3/Contents/{Resources,x86_64-win} mine; echo theirs > mine/notes; ln -s ../mine a.vst3/link
          for name in moduleinfo.json Resources/moduleinfo.json x86_64-win/a.vst3; do echo theirs > a.vst3/Contents/$name; done)");
  EXPECT_HAS(export_with("../quick", "-o a.vst3").err, "use --force");
  ASSERT_EQ(export_with("../quick", "-o a.vst3 --force").status, 0);
  EXPECT_EQ(must("find a.vst3 | wc -l; cat mine/notes"), "4\ntheirs\n");
  must("cp -r a.vst3/Contents/*-linux a.vst3/Contents/other-linux; echo theirs > a.vst3/Contents/moduleinfo.json");
  for (int again = 0; again < 2; ++again) {
    const std::string second = must("stat -c %Y a.vst3");
    ASSERT_EQ(export_with("../quick", "-o a.vst3").status, 0);
    EXPECT_NE(must("stat -c %Y a.vst3"), second);
  }
  EXPECT_EQ(must("find a.vst3 -type f -printf '%f\\n'"), "a.so\na.so\n");
}

TEST(PluginTail, IsAsLongAsTheControlsCanMakeIt) {
  EXPECT_EQ(tail_seconds(one_node("type: drive, bias: 0.5"), {}), 0);
  EXPECT_NEAR(tail_seconds(one_node("type: delay, time: 800 ms"), {}), 1.5 * 0.8, 0.001);
  const char* nodes = "echo: {type: delay, time: 100 ms}, again: {type: gain, gain: 0.1}, clip: {type: hard_clip}";
  const char* wires = "in -> echo -> again -> clip -> echo, echo -> out";
  EXPECT_NEAR(tail_seconds(patch_of(nodes, wires, "expose: []\n"), {}), 1.5 * 0.45, 0.1);
  EXPECT_EQ(tail_seconds(patch_of(nodes, wires, "expose: [again.gain]\n"), {}), HUGE_VAL);
}

TEST(PluginTail, OutlastsTheGapsOfATremolo) {
  // Each echo of 100 ms is 0.92 dB down, so the 87th is the last above -80 dB. The tremolo is shut for 1 s in 2.
  const std::string nodes =
      "sum: {type: gain}, echo: {type: delay, time: 100 ms}, back: {type: gain, gain: 0.9}, chop: {type: gain, gain: "
      "0.5}, "
      "beat: {type: lfo, rate: 0.5, wave: square, depth: ";
  for (const char* depth : {"0.5}", "-0.5}"}) {
    for (const std::string path : {"in -> sum -> chop -> out", "in -> chop -> sum -> out"}) {
      const double tail = tail_seconds(
          patch_of(nodes + depth, path + ", sum -> echo -> back -> sum, beat -> chop.gain", "expose: []\n"), {});
      EXPECT_GT(tail, 8.7) << path << depth;
      EXPECT_LT(tail, 20) << path << depth;
    }
  }
  EXPECT_GE(tail_seconds(patch_of(nodes + "0.5}, late: {type: delay, time: 1.2 s}",
                                  "in -> late -> chop -> out, beat -> chop.gain", "expose: []\n"),
                         {}),
            1.2);
}

TEST_F(PluginFiles, ATailHoldsAWholeResponseAtAnyDepth) {
  Samples room = impulse(48000, 47999);
  room[0] = 1;
  write_sound("room.wav", {room}, 24000);
  const Patch patch = one_node(concat("type: convolver, file: '", (folder / "room.wav").string(), "'"));
  EXPECT_NEAR(tail_seconds(patch, {}), 2, 0.01);
  EXPECT_NEAR(tail_seconds(wrapped(patch), {}), 2, 0.01);
}

using Lv2Ports = PluginFolder;

TEST_F(Lv2Ports, EnabledComesLastAndBypassesWithTheLatency) {
  const std::filesystem::path bundle = shared_export(plugin_patch, "pedal.lv2");
  const std::string path = concat("export LV2_PATH='", bundle.parent_path().string(), "'\n");
  EXPECT_HAS(must("lv2_validate '" + bundle.string() + "'/*.ttl 2>&1"), "Found 0 errors");
  const std::string ports = must(path +
                                 "lv2info urn:patchfuse:pedal:stereo 2>/dev/null | awk '/Symbol:|Group:|Designation:/ "
                                 "{print $2}' | sed 's/.*[#:]//' | xargs");
  EXPECT_EQ(
      ports,
      "in_left in left in_right in right out_left out left out_right out right push_amount tone_frequency "
      "again_gain latency latency sidechain_left sidechain left sidechain_right sidechain right enabled enabled\n");
  EXPECT_EQ(must("nm -D --defined-only -j '" + bundle.string() + "/plugin.so'"), "lv2_descriptor\n");
  EXPECT_NE(read_text(bundle / "plugin.so").find("Steve Harris, David Robillard"), std::string::npos);
  write_sound("in.wav", input);
  must(path + "lv2apply -i in.wav -o out.wav -c enabled 0 urn:patchfuse:pedal:mono");
  Samples late(compile(parse_patch(plugin_patch)).latency());
  late.insert(late.end(), input[0].begin(), input[0].end() - std::ssize(late));
  EXPECT_EQ(sound("out.wav").audio, Audio{late});
}

}  // namespace
}  // namespace patchfuse::test
