// Plug-ins as they are built by default, in real hosts and on other platforms.
#include "tests/export/plugin_fixture.hpp"
#include "tests/support/hosts.hpp"

namespace patchfuse::test {
namespace {

class RealHosts : public PluginFolder {
 protected:
  void SetUp() override { ONLY_IN_TEST_ALL(); }

  void build_player(const std::string& compiler, const std::string& name) const {
    must(concat(compiler,
                " -std=c++20 -w -I'" SOURCE_FOLDER "' -I'" PLUGIN_HEADERS "' '" SOURCE_FOLDER
                "/tests/export/hosts/player.cpp' -o ",
                name));
  }

  /// The tests share one cache, so that a platform's shells are built once for a build folder.
  void export_for(const std::string& platform, const std::string& preset, const std::string& name) const {
    must(concat("XDG_CACHE_HOME='" BUILD_FOLDER "/test-cache' patchfuse export ", preset, " --platform ", platform,
                " -o ", name));
    ASSERT_NE(read_text(binary_in(name)).find("patchfuse payload mark"), std::string::npos) << "it has no shell";
  }

  /// The cabinet is played by the shell's own code, and the rest by the image's.
  Audio expect_to_play_amp(const std::string& player, const std::string& plugin) const {
    const Processor processor = compile(load_patch("amp-and-cabinet"));
    const auto knob = std::ranges::find_if(processor.knobs(), [](const KnobInfo& each) {
      return each.exposed && each.usual.maximum > 7 && each.usual.minimum < 7;
    });
    return expect_to_play(player, plugin, "amp-and-cabinet", knob->label, knob->name);
  }

  /// Gives what it played.
  Audio expect_to_play(const std::string& player, const std::string& plugin, const std::string& preset,
                       const std::string& control, const std::string& knob) const {
    const size_t bytes = input[0].size() * sizeof(float);
    write("in.raw", std::string(reinterpret_cast<const char*>(input[0].data()), bytes) +
                        std::string(reinterpret_cast<const char*>(input[1].data()), bytes));
    EXPECT_HAS(must(concat("rm -f out.raw\n", player, " ", binary_in(plugin), " in.raw out.raw '", control, "' 7")),
               "(stereo)");
    const std::string raw = text("out.raw");
    Audio got(2, Samples(input[0].size()));
    for (const size_t side : {0, 1}) raw.copy(reinterpret_cast<char*>(got[side].data()), bytes, side * bytes);
    Processor processor = compile(load_patch(preset), {.channels = 2});
    EXPECT_TRUE(processor.set(knob, 7));
    EXPECT_LT(null_db(got, stream(processor, input, 512)), -90) << player << " " << plugin;
    return got;
  }

  Audio expect_to_play_pedal(const std::string& player, const std::string& plugin) const {
    return expect_to_play(player, plugin, "diode-pedal", "Drive", "drive.amount");
  }
};

TEST_F(RealHosts, ArdourRestoresAVst3AndCompensatesItsLatency) {
  must(R"(patchfuse export diode-pedal -o ~/.vst3/pedal.vst3
    find ~/.vst3 -exec touch -d yesterday {} +  # Ardour ignores a scan from the plug-in's own second.
    mkdir -p ~/.config/ardour7/export)");
  write("../.config/ardour7/config", R"(<Ardour><Config>
    <Option name="use-osc" value="0"/> <Option name="try-autostart-engine" value="0"/>
    <Option name="updates-url" value=""/> <Option name="linux-pingback-url" value=""/></Config></Ardour>)");
  // This is the id of Ardour's own format for float.
  write("../.config/ardour7/export/float.preset",
        R"(<ExportPreset id="00000000-0000-4000-8000-000000000001" name="float">
    <ExportFormat id="20b4ab09-6452-4cb3-bd66-b921cdbd2942"/></ExportPreset>)");
  for (const int channels : {2, 1}) {
    // With silence around it, the latency cuts nothing off.
    Audio audio(channels, Samples(24000));
    for (int side = 0; side < channels; ++side) std::ranges::copy(input[side], audio[side].begin() + 4000);
    write_sound("in.wav", audio);
    const std::string said = must(concat(R"sh(set -e; rm -rf song out; unset XDG_CONFIG_HOME XDG_CACHE_HOME
      export ARDOUR_FPU_FLAGS=15  # With wider vectors for its own mixing, Ardour may corrupt its heap.
      lua=$(compgen -c ardour | grep -m1 -e '-lua$' || true)
      libraries=$(sed -n 's/^export ARDOUR_DLL_PATH=//p' "$(command -v "$lua")")
      LD_LIBRARY_PATH=$libraries "$libraries/ardour-vst3-scanner" -f ~/.vst3/pedal.vst3 >&2
      timeout 200 "$lua" ')sh" SOURCE_FOLDER "/tests/export/hosts/ardour_song.lua' $PWD ",
                                         channels, R"( 24000 Drive 7
      mv out/*.wav ardour.wav
      patchfuse render diode-pedal in.wav --set drive.amount=7 -o render.wav --force)"));
    EXPECT_HAS(said, concat("restored 7.000, latency ", compile(load_patch("diode-pedal")).latency(), ";"));
    Audio exported = sound("ardour.wav").audio;
    exported.resize(channels);  // The master bus is stereo, and a mono track feeds its left.
    const double difference = null_db(exported, sound("render.wav").audio);
    std::cout << "Ardour against render: " << difference << " dB\n";
    EXPECT_LT(difference, -90);
  }
}

TEST_F(RealHosts, QtractorScansAClap) {
  const std::string said = must(concat("echo 'CLAP:", shared_export(plugin_patch, "pedal.clap").string(),
                                       "' | $(find /usr/bin /usr/lib -name qtractor_plugin_scan -print -quit)"));
  EXPECT_HAS(said, "CLAP|Test Pedal (stereo)|2:2|0:0|4:0|");
  EXPECT_HAS(said, "CLAP|Test Pedal (mono)|1:1|0:0|4:0|");
}

TEST_F(RealHosts, WindowsPlugInsPlayUnderWine) {
  build_player("x86_64-w64-mingw32-g++-posix -static", "player.exe");
  export_for("windows-x64", "diode-pedal", "pedal.clap");
  export_for("windows-x64", "amp-and-cabinet", "amp.vst3");
  // This one is built as it would be on Windows itself.
  shell("PATH='" BUILD_FOLDER "' patchfuse export diode-pedal --platform windows-x64 -o pedal.vst3 --source source");
  must(
      "cmake -S source -B built -G Ninja -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_CXX_COMPILER=x86_64-w64-mingw32-g++-posix"
      " && cmake --build built && ls built/pedal.vst3/Contents/x86_64-win/pedal.vst3");
  const std::string wine =
      "export WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml= WINEPREFIX=$HOME/wine; unset DISPLAY\n";
  for (const auto& [plugin, names] :
       {std::pair{"pedal.clap", "clap_entry\n"}, {"built/pedal.vst3", "ExitDll GetPluginFactory InitDll\n"}}) {
    expect_to_play_pedal(wine + "wine player.exe", plugin);
    EXPECT_EQ(must(concat("x86_64-w64-mingw32-objdump -p ", binary_in(plugin),
                          " | sed -n '/Name Pointer. Table/,/^$/s/^.*[0-9]] //p' | xargs")),
              names);
    const std::string binary = read_text(binary_in(plugin));
    for (const char* notice : {"winpthreads", "Lockless Inc.", "The MinGW-w64 runtime"})
      EXPECT_NE(binary.find(notice), std::string::npos) << notice;
  }
  expect_to_play_amp(wine + "wine player.exe", "amp.vst3");
  must(wine + "wineserver -w");
}

TEST_F(RealHosts, AnArmPlugInPlaysUnderQemu) {
  build_player("aarch64-linux-gnu-g++", "player");
  export_for("linux-arm64", "diode-pedal", "pedal.vst3");
  export_for("linux-arm64", "amp-and-cabinet", "amp.clap");
  must("ls pedal.vst3/Contents/aarch64-linux/pedal.so && aarch64-linux-gnu-strip amp.clap");
  expect_to_play_pedal("qemu-aarch64 -L /usr/aarch64-linux-gnu ./player", "pedal.vst3");
  expect_to_play_amp("qemu-aarch64 -p 65536 -L /usr/aarch64-linux-gnu ./player", "amp.clap");
}

#ifdef __x86_64__
TEST_F(RealHosts, EachCpuGetsOnlyCodeThatItCanRun) {
  build_player("c++", "player");
  must("patchfuse export amp-and-cabinet -o shell.clap");
  // With no inlining, each engine has its own copy of the most functions of the standard library.
  must("CXXFLAGS='-O1 -fno-inline' patchfuse export amp-and-cabinet --from-source -o source.clap");
  for (const std::string plugin : {"shell.clap", "source.clap"}) {
    const auto played_on = [&](const std::string& cpu) {
      return expect_to_play_amp("qemu-x86_64 -cpu " + cpu + " ./player", plugin);
    };
    EXPECT_HAS(must("objdump -d " + plugin + " | grep -o '%[yz]mm0' | sort -u | xargs"), "%ymm0 %zmm0");
    const Audio narrow = played_on("Opteron_G1");
    EXPECT_EQ(played_on("Haswell,-xsave"), played_on("Nehalem"));
    played_on("SandyBridge");
    EXPECT_NE(played_on("Haswell"), narrow);
  }
}
#endif

}  // namespace
}  // namespace patchfuse::test
