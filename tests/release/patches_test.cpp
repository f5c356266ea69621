// Each release's patch files, and today's presets of the same names, against what the release made of them.
#include <algorithm>
#include <fstream>

#include "host/library.hpp"
#include "tests/release/observer.hpp"

namespace patchfuse::test {
namespace {

/// The promise is -85 dB. A sketch only estimates the difference, so this leaves room for its error.
constexpr double same_sound_db = -87;

struct Released {
  std::string release;
  std::string name;

  [[nodiscard]] std::filesystem::path file() const { return folder_of(release) / "patches" / (name + ".yaml"); }
  [[nodiscard]] std::string quoted_file() const { return concat("'", file().string(), "'"); }
  [[nodiscard]] std::filesystem::path record() const { return folder_of(release) / "expected" / (name + ".txt"); }
  [[nodiscard]] Names lines(const std::string& word) const { return lines_of(read_text(record()), word); }

  /// Today's preset is the same bytes, and so is all that it needs. The test of the file then stands for both.
  [[nodiscard]] bool is_todays_preset() const {
    std::vector<std::filesystem::path> files = needed_files(load_patch(file()), node_types());
    files.push_back(file());
    return std::ranges::all_of(files, [this](const std::filesystem::path& each) {
      return read_text(file().parent_path() / each.filename()) == read_text(preset_folder() / each.filename());
    });
  }

  /// A flag for each node that `is_meant`.
  template <class Predicate>
  [[nodiscard]] static std::string setting(const Patch& patch, std::string_view value, Predicate is_meant) {
    std::string flags;
    for (const Node& node : patch.nodes) flags += is_meant(node) ? concat(" --set ", node.name, ".", value) : "";
    return flags;
  }

  /// A side-chain gets the input. `level_match` is left out, since the way that it started was a fault. So is
  /// `bitcrush`, which can make a whole step of a rounding error before it.
  [[nodiscard]] std::string render_flags() const {
    const Patch patch = load_patch(file());
    return setting(patch, "bypass=true",
                   [](const Node& node) { return contains({"level_match", "bitcrush"}, node.type); }) +
           (std::ranges::count(patch.nodes, "sidechain", &Node::type) > 0 ? " --sidechain in.wav" : "");
  }
};

std::vector<Released> patches_of(const Names& some_releases) {
  std::vector<Released> patches;
  for (const std::string& release : some_releases) {
    Names names;
    for (const auto& entry : std::filesystem::directory_iterator(folder_of(release) / "patches")) {
      if (entry.path().extension() == ".yaml") names.push_back(entry.path().stem());
    }
    std::ranges::sort(names);
    for (const std::string& name : names) patches.push_back({release, name});
  }
  return patches;
}

/// There may be more today.
void expect_all_kept(const Names& released, const Names& today) {
  EXPECT_FALSE(released.empty());
  for (const std::string& line : released)
    EXPECT_TRUE(contains(today, line)) << line << " is not in\n" << join(today, "\n");
}

/// Lines from `knobs`, with the released range in place of one that has only grown.
Names narrowed(const Names& today, const Names& released) {
  Names lines;
  for (const std::string& line : today) {
    const std::vector<std::string_view> parts = split(line, " ");
    Names now(parts.begin(), parts.end());
    for (const std::string& then : lines_of(join(released, "\n"), now[0])) {
      const std::vector<std::string_view> was = split(then, " ");
      if (std::stod(now[2]) <= std::stod(std::string(was[1]))) now[2] = was[1];
      if (std::stod(now[3]) >= std::stod(std::string(was[2]))) now[3] = was[2];
    }
    lines.push_back(join(now, " "));
  }
  return lines;
}

class ReleasedPatch : public Observer, public testing::WithParamInterface<Released> {
 protected:
  void expect_as_released(const std::string& patch) const {
    expect_all_kept(released.lines("knob"), narrowed(knobs(patch), released.lines("knob")));
    expect_all_kept(released.lines("port"), ports(patch));
    for (const int rate : latency_rates)
      EXPECT_LE(latency(patch, rate), std::stoi(released.lines(concat("latency ", rate)).at(0))) << rate;
    for (const Take& take : takes) expect_same_sound(patch, take);
  }

  Sketch sketch(const std::string& patch, const Take& take, const Names& moved) const {
    return Sketch::of(render(patch + released.render_flags(), take, moved));
  }

  void expect_same_sound(const std::string& patch, const Take& take) const {
    const Sketch expected = Sketch::from_text(released.lines("sound " + take.name).at(0));
    EXPECT_LT(sketch(patch, take, released.lines("knob")).null_db(expected), same_sound_db)
        << patch << " " << take.name;
  }

  const Released& released = GetParam();
};

TEST_P(ReleasedPatch, FileIsAsReleased) {
  expect_as_released(released.quoted_file());
  const Patch opened = load_patch(released.file());
  EXPECT_TRUE(check(opened).empty());
  save_patch(opened, folder / "saved.yaml");
  expect_same_sound("saved.yaml", takes[0]);
}

// The first release followed each side's level alone, which moved the image. That alone may differ.
TEST_P(ReleasedPatch, PresetIsAsReleased) {
  if (released.is_todays_preset()) return;
  const std::string unlinked = Released::setting(load_patch(released.name), "link=false", [this](const Node& node) {
    return released.release == "first" && node.find("link") != nullptr;
  });
  if (!unlinked.empty()) expect_all_kept(released.lines("port"), ports(released.name));
  expect_as_released(released.name + unlinked);
}

// The script `remake` runs this.
TEST_P(ReleasedPatch, DISABLED_Record) {
  program = released_program();
  const std::string patch = released.quoted_file();
  const Names all_knobs = knobs(patch);
  std::ofstream record(released.record());
  for (const int rate : latency_rates) record << "latency " << rate << " " << latency(patch, rate) << "\n";
  for (const std::string& knob : all_knobs) record << "knob " << knob << "\n";
  for (const std::string& port : ports(patch)) record << "port " << port << "\n";
  record << must(
      concat(program, " export ", patch, R"( -o - | sed -nE -e 's/^using patchfuse_.*::(.*);/class \1/p' )",
             R"(-e 's/^  static constexpr int channels = (.);/channels \1/p' )",
             R"(-e '/^ +\{Param::.*[^}],$/{N;s/\n +/ /}' -e 's/^ +\{Param::(\w+), (.*)\},$/param \1 \2/p')"));
  for (const Take& take : takes)
    record << "sound " << take.name << " " << sketch(patch, take, all_knobs).text() << "\n";
}

INSTANTIATE_TEST_SUITE_P(Release, ReleasedPatch, testing::ValuesIn(patches_of(releases)), [](const auto& info) {
  return replace_all(concat(info.param.release, "_", info.param.name), "-", "_");
});

/// The release, and whether it is today's presets that are exported.
class ReleasedExports : public Observer, public testing::WithParamInterface<std::tuple<std::string, bool>> {};

// A knob's full range may grow. Its usual range may not, because a VST3's automation is a share of that.
TEST_P(ReleasedExports, KeepTheirClassesAndParams) {
  const auto& [release, presets] = GetParam();
  ASSERT_EQ(patches_of({release}).size(), release == "first" ? 37U : 58U);
  std::string source = R"(#include <string_view>
template <class Info>
constexpr bool is(Info info, std::string_view name, double minimum, double maximum, double initial, std::string_view unit) {
  return info.name == name && info.minimum <= minimum && info.maximum >= maximum && info.unit == unit &&
         float(info.initial) == float(initial);
}
template <class Info>
constexpr bool is(Info info, std::string_view name, double minimum, double maximum, double initial, std::string_view unit,
                  std::string_view label, double usual_minimum, double usual_maximum) {
  return is(info, name, minimum, maximum, initial, unit) && info.label == label &&
         float(info.usual_minimum) == float(usual_minimum) && float(info.usual_maximum) == float(usual_maximum);
}
)";
  for (const Released& patch : patches_of({release})) {
    if (presets && patch.is_todays_preset()) continue;
    must(concat("patchfuse export ", presets ? patch.name : patch.quoted_file(), " -o ", patch.name, ".hpp"));
    const std::string type = patch.lines("class").at(0);
    source += concat("#include \"", patch.name, ".hpp\"\nstatic_assert(", type,
                     "::channels == ", patch.lines("channels").at(0), ");\n");
    const Names params = patch.lines("param");
    EXPECT_FALSE(params.empty()) << patch.name;
    for (size_t i = 0; i < params.size(); ++i) {
      const size_t gap = params[i].find(' ');
      source += concat("static_assert(int(", type, "::Param::", params[i].substr(0, gap), ") == ", i, " && is(", type,
                       "::params[", i, "],", params[i].substr(gap), "));\n");
    }
  }
  write("all.cpp", source);
  const Outcome outcome = shell("g++ -std=c++17 -DPATCHFUSE_PLAIN -fsyntax-only all.cpp");
  EXPECT_EQ(outcome.status, 0) << outcome.err.substr(0, 4000);
}

INSTANTIATE_TEST_SUITE_P(Release, ReleasedExports, testing::Combine(testing::ValuesIn(releases), testing::Bool()),
                         [](const auto& info) {
                           return std::get<0>(info.param) + (std::get<1>(info.param) ? "_presets" : "_files");
                         });

using ReleaseSketch = Observer;

TEST_F(ReleaseSketch, NoticesAChangeAtThePromisedBound) {
  const Audio sound = render("amp-and-cabinet", takes[0], {});
  const Sketch recorded = Sketch::from_text(Sketch::of(sound).text());
  EXPECT_LT(Sketch::of(sound).null_db(recorded), -120);
  const size_t frames = sound[0].size();
  for (const Samples& change : {sound[0], noise(frames), sine(frames, 50), Samples(frames, 1), impulse(frames, 9000)}) {
    const double size = std::sqrt(recorded.energy / Sketch::of({change}).energy * std::pow(10, -8.5));
    Audio changed = sound;
    for (size_t i = 0; i < frames; ++i) changed[0][i] += size * change[i];
    EXPECT_NEAR(null_db(changed, sound), -85, 0.01);
    EXPECT_NEAR(Sketch::of(changed).null_db(recorded), -85, -85 - same_sound_db);
  }
}

}  // namespace
}  // namespace patchfuse::test
