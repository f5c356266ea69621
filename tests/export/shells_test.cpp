// Plug-ins that are made with no compiler, and the ways back to their source.
#include <lv2/core/lv2.h>

#include <patchfuse/export.hpp>

#include "tests/export/plugin_fixture.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

class Shells : public PluginFolder {
 protected:
  Shells() { write("pedal.yaml", plugin_patch); }

  void expect_to_sound_right(const std::filesystem::path& plugin, const Patch& patch) const {
    const std::unique_ptr<hosts::Host> host = host_for(plugin);
    ASSERT_TRUE(host->activate(48000));
    const Audio silent_keys(2, Samples(input[0].size()));
    EXPECT_LT(null_db(play(*host, input, {}, silent_keys), jit(patch, input)), -90) << plugin;
  }

  /// How many plug-ins a host finds in a binary.
  int offered_by(const std::string& binary) const {
    write("scanned", binary);
    const hosts::Library library(folder / "scanned");
    if (const auto* entry = static_cast<const clap_plugin_entry*>(library.find("clap_entry"))) {
      const bool starts = entry->init("scanned");
      const auto* factory = static_cast<const clap_plugin_factory*>(entry->get_factory(CLAP_PLUGIN_FACTORY_ID));
      EXPECT_EQ(factory->get_plugin_descriptor(factory, 0) != nullptr, starts);
      return static_cast<int>(factory->get_plugin_count(factory));
    }
    if (const auto describe = reinterpret_cast<LV2_Descriptor_Function>(library.find("lv2_descriptor")))
      return int{describe(0) != nullptr} + int{describe(1) != nullptr};
    v3_plugin_factory** factory = reinterpret_cast<v3_plugin_factory** (*)()>(library.find("GetPluginFactory"))();
    return v3_cpp_obj(factory)->num_classes(static_cast<void*>(factory));
  }
};

TEST_F(Shells, AnInstallNeedsNoCompilerAndGivesTheSameBytes) {
  must("cmake --install '" BUILD_FOLDER "' --prefix first && mv first prefix");
  for (const std::string name : {"a.clap", "a.vst3", "a.lv2"}) {
    must(concat("CXX=false PATH=/none prefix/bin/patchfuse export pedal.yaml -o ", name, " --source source-", name,
                "\ntest -f source-", name, "/CMakeLists.txt\n",
                "taskset -c $(taskset -cp $$ | grep -o '[0-9]*$') patchfuse export pedal.yaml -o again/", name,
                "\ndiff -r ", name, " again/", name));
  }
  for (const char* name : {"a.clap", "a.vst3"}) expect_to_sound_right(name, parse_patch(plugin_patch));
  EXPECT_EQ(offered_by(text("a.lv2/plugin.so")), 2);
  EXPECT_EQ(must("readelf -d a.clap a.lv2/plugin.so | grep -ciE 'llvm|patchfuse|path|san' || true"), "0\n");

  must("rm -r $(find prefix -name patchfuse-shells)");
  EXPECT_HAS(shell("CXX=none prefix/bin/patchfuse export pedal.yaml -o a.clap").err, "no C++ compiler called 'none'");
}

TEST_F(Shells, TheLoaderMapsThePayloadEvenAfterStrip) {
  const std::filesystem::path plugin = shared_export(plugin_patch, "pedal.clap");
  must(concat("strip -o stripped.clap '", plugin.string(), "'"));
  expect_to_sound_right("stripped.clap", parse_patch(plugin_patch));
  EXPECT_HAS(must("readelf -lW stripped.clap | grep LOAD | tail -n1"), " R E 0x10000");
  EXPECT_EQ(must("nm -Du stripped.clap | grep -cE 'mmap|mprotect|dlopen' || true"), "0\n");
}

TEST_F(Shells, ADamagedPayloadGivesNoPlugIn) {
  for (const std::string format : {"clap", "vst3", "lv2"}) {
    const std::filesystem::path plugin = shared_export(plugin_patch, "pedal." + format);
    const std::string file = format == "lv2" ? (plugin / "plugin.so").string() : binary_in(plugin);
    const std::string binary = read_text(file);
    const std::string segment = must("readelf -lW '" + file + "' | awk '/LOAD/ {last = $2 \" \" $5} END {print last}'");
    const size_t start = std::stoul(segment, nullptr, 16);
    const size_t size = std::stoul(segment.substr(segment.find(' ')), nullptr, 16);
    EXPECT_EQ(offered_by(binary), 2) << format;
    for (const size_t at : {size_t{0}, size_t{8}, size_t{20}, size_t{4100}, size / 2, size - 1}) {
      std::string damaged = binary;
      damaged[start + at] ^= 0x40;
      EXPECT_EQ(offered_by(damaged), 0) << format << " at " << at;
      if (at < size - 1) {
        EXPECT_EQ(offered_by(binary.substr(0, start + at)), 0) << format << " cut at " << at;
      }
    }
    EXPECT_EQ(offered_by(read_text(BUILD_FOLDER "/patchfuse-shells/" + format + ".so")), 0) << "with no payload";
  }
}

TEST_F(Shells, PlayCabinetsCapturesCircuitsAndLinkedChannels) {
  write("amp.yaml", "patchfuse: 1\nnodes: {amp: {type: capture, file: '" SOURCE_FOLDER
                    "/tests/captures/small.nam'}}\nwires: [in -> amp -> out]\n");
  for (const std::string& patch : Names{folder / "amp.yaml", "amp-and-cabinet", "treble-booster", "subtle-glue"}) {
    export_clap(load_patch(patch), folder / "a.clap");
    expect_to_sound_right("a.clap", load_patch(patch));
  }
}

TEST_F(Shells, APlugInFromSourceIsTheSamePlugIn) {
  for (const std::string name : {"pedal.clap", "pedal.vst3"}) {
    must(concat(strict_and_quick, "patchfuse export pedal.yaml --from-source -o ", name));
    EXPECT_EQ(read_text(binary_in(name)).find("payload mark"), std::string::npos);
    expect_to_sound_right(name, parse_patch(plugin_patch));
    const std::unique_ptr<hosts::Host> filled = host_for(shared_export(plugin_patch, name), 1);
    const std::unique_ptr<hosts::Host> built = host_for(name, 1);
    EXPECT_EQ(concat(built->id, built->name, built->vendor), concat(filled->id, filled->name, filled->vendor));
    filled->flush({{0, filled->id_of("Drive"), 20}});
    ASSERT_TRUE(built->load(filled->save()) && built->activate(44100) && filled->activate(44100));
    EXPECT_EQ(built->save(), filled->save());
    EXPECT_LT(null_db(play(*built, {input[0]}, {}, {input[1]}), play(*filled, {input[0]}, {}, {input[1]})), -90);
  }
}

void halving_design(const double* /*arguments*/, const float* /*data*/, int /*data_size*/, float* taps, int tap_count) {
  for (int i = 0; i < tap_count; ++i) taps[i] = i == 0 ? 0.5F : 0;
}

TEST_F(Shells, AProgramsOwnFilterDesignIsBuiltFromSource) {
  static constexpr FirDesign design{"halving_design", halving_design, R"(namespace patchfuse::runtime {
inline void halving_design(const double*, const float*, int, float* taps, int tap_count) {
  for (int i = 0; i < tap_count; ++i) taps[i] = i == 0 ? 0.5F : 0;
}
}  // namespace patchfuse::runtime
)"};
  const auto last_sample = [this] {
    register_node_type({.name = "halving", .build = [](NodeContext& node) {
                          node.output(node.convolve(node.input(), 64, 64, {{&design}}).front());
                        }});
    setenv("CXXFLAGS", "-O0 -march=native", 1);
    export_clap(one_node("type: halving"), folder / "a.clap");
    const std::unique_ptr<hosts::Host> host = host_for("a.clap", 1);
    host->activate(48000);
    return play(*host, {Samples(1000, 1)})[0].back();
  };
  EXPECT_EXIT(std::_Exit(std::abs(last_sample() - 0.5) < 1e-5 ? 0 : 1), testing::ExitedWithCode(0), "");
}

/// The cross compiler is a script that counts its runs, and whose links give this machine's own shells.
class ForeignShells : public InFolder {
 protected:
  ForeignShells() {
    must("mkdir bin");
    write("bin/aarch64-linux-gnu-g++", R"sh(#!/bin/bash
      out=${*: -1}; name=$(basename "$out" .bin)
      echo "$name" >> runs
      [[ ! -e slow ]] || sleep 600
      if [[ $out == *.bin ]]; then cp ")sh" BUILD_FOLDER
                                       R"sh(/patchfuse-shells/$name.so" "$out"; else echo > "$out"; fi)sh");
    must("chmod +x bin/*; touch runs");
  }

  static std::string command_for(const std::string& name, const std::string& cache = "$PWD/cache") {
    return concat("PATH=$PWD/bin:$PATH XDG_CACHE_HOME=", cache,
                  " patchfuse export soft-clipper --platform linux-arm64 -o ", name);
  }
  std::string engine_builds() const { return must("grep -c '^engine.cpp.o' runs || true"); }
};

TEST_F(ForeignShells, AreBuiltOnceForAllFormatsAndAgainIfDamaged) {
  for (const char* name : {"a.clap", "a.vst3", "a.lv2"}) must(command_for(name));
  EXPECT_EQ(engine_builds(), "1\n");
  must("echo >> cache/patchfuse/shells/linux-arm64-*/clap\n" + command_for("again/a.clap"));
  must(command_for("a.clap") + "\ncmp a.clap again/a.clap");
  EXPECT_EQ(engine_builds(), "2\n");
}

TEST_F(ForeignShells, OutlastACancelledBuildTwoAtOnceAndACacheThatCannotBeWritten) {
  shell("touch slow\n" + command_for("a.clap") +
        " &\nuntil [[ -s runs ]]; do sleep 0.05; done; kill $!; wait; rm slow");
  EXPECT_EQ(must("ls -A"), "bin\nruns\n");
  must(concat(command_for("one/a.clap"), " & first=$!\n", command_for("two/a.clap"), "\nwait $first"));
  EXPECT_EQ(must("ls -A cache/patchfuse/shells/*"), "clap\nlv2\nvst3\n");
  must(command_for("a.clap", "$PWD/runs/cache") + "\ncmp a.clap one/a.clap; cmp a.clap two/a.clap");
}

}  // namespace
}  // namespace patchfuse::test
