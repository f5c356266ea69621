// States that the second release's plug-ins saved, in today's exports of the same patch.
#include <fstream>
#include <sstream>

#include "tests/export/plugin_fixture.hpp"
#include "tests/release/observer.hpp"

namespace patchfuse::test {
namespace {

class ReleasedSong : public PluginFolder, public testing::WithParamInterface<std::string> {
 protected:
  std::unique_ptr<hosts::Host> export_with(const std::string& program) const {
    must(concat("CXXFLAGS='-O0 -march=native' ", program, " export '", (songs / "pedal.yaml").string(), "' -o ",
                plugin));
    return host_for(plugin);
  }

  /// A VST3's are bytes.
  Names form_ids() const {
    Names ids;
    for (const int form : {0, 1}) {
      std::string& id = ids.emplace_back();
      const std::unique_ptr<hosts::Host> host = host_for(plugin, form);
      for (const char byte : host->id)
        id += GetParam() == "clap" ? concat(byte) : concat(int{static_cast<unsigned char>(byte)}, ".");
    }
    return ids;
  }

  const std::filesystem::path songs = folder_of("second") / "songs";
  const std::filesystem::path state_file = songs / (GetParam() + ".state");
  const std::filesystem::path record_file = songs / (GetParam() + ".txt");
  const std::string plugin = "pedal." + GetParam();
};

TEST_P(ReleasedSong, OpensWhole) {
  const std::unique_ptr<hosts::Host> host = export_with("patchfuse");
  const std::string record = read_text(record_file);
  EXPECT_EQ(form_ids(), lines_of(record, "form"));
  ASSERT_TRUE(host->load(read_text(state_file)));
  const Names controls = lines_of(record, "control");
  ASSERT_EQ(controls.size(), 13U);
  size_t same_ids = 0;
  for (size_t i = 0; i < controls.size(); ++i) {
    hosts::Control then{};
    double value = 0;
    std::istringstream fields(controls[i]);
    std::getline(fields >> then.id >> then.minimum >> then.maximum >> value >> std::ws, then.name);
    const hosts::Control& now = host->controls.at(i);
    EXPECT_EQ(now.name, then.name);
    EXPECT_NEAR(now.minimum, then.minimum, 1e-9) << now.name;
    EXPECT_NEAR(now.maximum, then.maximum, 1e-9) << now.name;
    EXPECT_NEAR(host->value(now.id), value, 1e-9) << now.name;
    same_ids += now.id == then.id;
    // The song's automation still reaches it.
    host->flush({{0, then.id, now.minimum}});
    ASSERT_TRUE(host->load(host->save()));
    EXPECT_NEAR(host->value(now.id), now.minimum, 1e-9) << now.name;
  }
  EXPECT_EQ(same_ids, controls.size() - 6) << "only three pairs of names were numbered in their order";
}

// The script `remake` runs this. Each control gets a value of its own.
TEST_P(ReleasedSong, DISABLED_Record) {
  const std::unique_ptr<hosts::Host> host = export_with(released_program());
  std::ofstream record(record_file);
  for (const std::string& id : form_ids()) record << "form " << id << "\n";
  double share = 0.2;
  for (const hosts::Control& control : host->controls) {
    host->flush({{0, control.id, control.is_bypass ? 1 : std::lerp(control.minimum, control.maximum, share += 0.05)}});
    record << concat("control ", control.id, " ", control.minimum, " ", control.maximum, " ", host->value(control.id),
                     " ", control.name, "\n");
  }
  std::ofstream(state_file, std::ios::binary) << host->save();
}

INSTANTIATE_TEST_SUITE_P(Release, ReleasedSong, testing::Values("clap", "vst3"),
                         [](const auto& info) { return "second_" + info.param; });

}  // namespace
}  // namespace patchfuse::test
