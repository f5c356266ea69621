// The programs and command lines of each release's manual, against this build. A release's folder has only those that
// no earlier one has.
#include "tests/release/observer.hpp"

namespace patchfuse::test {
namespace {

using ReleasedManual = InFolder;
class ReleasedCommands : public InFolder, public testing::WithParamInterface<std::string> {};

const std::filesystem::path first_release = folder_of("first");

// There may be no sound card, and Debian's plain sox reads no MP3.
constexpr const char* stand_ins = R"(
  sox() { command sox "${@/in.mp3/guitar.flac}"; }
  aplay() { sox -t wav - -n; }
  export CXXFLAGS='-O0 -march=native'
)";

TEST_F(ReleasedManual, ProgramsBuildAndPrintWhatItSays) {
  must("cmake --install '" BUILD_FOLDER "' --prefix prefix");
  write("CMakeLists.txt", read_text(first_release / "manual/project.cmake"));
  write("main.cpp", "");
  must("cmake -G Ninja -B built -DCMAKE_PREFIX_PATH=$PWD/prefix -DCMAKE_CXX_COMPILER='" BUILD_COMPILER
       "' -DCMAKE_CXX_FLAGS='" BUILD_FLAGS "'");
  for (const auto& [source, printed] : {std::pair{"manual/run_a_patch.cpp", "0.5 -0.5\n"},
                                        {"manual/add_a_node_type.cpp", "0.25 0.75\n"},
                                        {"positional.cpp", ""},
                                        {"../second/positional.cpp", ""}}) {
    write("main.cpp", read_text(first_release / source));
    EXPECT_EQ(must("cmake --build built >&2 && built/example"), printed) << source;
  }
}

TEST_F(ReleasedManual, AnExportsProgramBuildsAndRuns) {
  write("main.cpp", read_text(first_release / "manual/use_an_export.cpp"));
  const std::string printed = must("patchfuse export warm-bass -o warm_bass.hpp && g++ -std=c++17 main.cpp && ./a.out");
  EXPECT_HAS(printed, "low_drive.amount: 0 to 1000, default 3\n");
  const std::string latency = lines_of(read_text(first_release / "expected/warm-bass.txt"), "latency 48000").at(0);
  EXPECT_LE(std::stoi(lines_of(printed, "latency:").at(0)), std::stoi(latency));
}

TEST_P(ReleasedCommands, StillWork) {
  const std::filesystem::path release_folder = folder_of(GetParam());
  must(concat("mkdir -p given/takes && cd given && cp -r '", release_folder.string(), "/patches' .\nsox ",
              recording("guit_e_fifths"), R"( guitar.flac trim 0 0.5
    for name in guitar.wav bass.wav drums.wav master.wav takes/1.wav takes/2.wav ./-leading-dash.wav; do sox guitar.flac $name; done
    cp patches/fuzz-face.yaml my-fuzz.yaml; cp patches/diode-pedal.yaml overdrive.yaml)"));
  const std::string commands = read_text(release_folder / "manual/commands.txt");
  ASSERT_GT(split(commands, "\n").size(), 10U);
  for (const std::string_view line : split(trim(commands), "\n")) {
    const auto has = [line](const char* part) { return line.find(part) != std::string_view::npos; };
    const bool plays = has(" play ") || has("--play");
    // Other tests build with the compilers for other platforms. With none, such a line is only seen to be understood.
    const bool is_foreign = has("--platform") || has(".html");
    if ((plays && !HAS_PLAYBACK) || (has("plot ") && !HAS_EDITOR)) continue;
    must("rm -rf here && cp -r given here");
    if (has(" demo ")) must("rm here/*.wav");
    // So as to open no sound device, a line that plays is given a missing patch, and is only seen to be understood.
    std::string command(line);
    if (plays) command = replace_all(command, concat(" ", split(line, " ").at(2), " "), " missing.yaml ");
    if (is_foreign) command.insert(0, "PATH='" BUILD_FOLDER "' ");
    const Outcome outcome = shell(concat("cd here\n", stand_ins, command));
    EXPECT_EQ(outcome.status, plays || is_foreign ? 1 : 0) << line << "\n" << outcome.err;
    if (plays || is_foreign) {
      EXPECT_HAS(outcome.err, plays ? "missing.yaml" : "install ");
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Release, ReleasedCommands, testing::ValuesIn(releases),
                         [](const auto& info) { return info.param; });

TEST_F(ReleasedManual, EveryFlagIsStillThere) {
  const std::string flags = read_text(folder_of(releases.back()) / "manual/flags.txt");
  ASSERT_GT(split(flags, "\n").size(), 10U);
  for (const std::string_view line : split(trim(flags), "\n")) {
    const std::vector<std::string_view> words = split(line, " ");
    if (words[0] == "play" && !HAS_PLAYBACK) continue;
    if ((words[0] == "plot" || words[0] == "edit") && !HAS_EDITOR) continue;
    const std::string help =
        replace_all(replace_all(must(concat("patchfuse ", words[0], " --help")), ",", " "), "\n", " ");
    for (size_t i = 1; i < words.size(); ++i) {
      if ((words[i] == "--play" && !HAS_PLAYBACK) || (words[i] == "--plot" && !HAS_EDITOR)) continue;
      EXPECT_HAS(help, concat(" ", words[i], " "));
    }
  }
}

class PublicHeaders : public InFolder {};

TEST_F(PublicHeaders, CompileWithClangToo) {
  must("clang++-19 -std=c++20 -fsyntax-only -I'" SOURCE_FOLDER "/core/include' -I'" SOURCE_FOLDER
       "/host/include' '" SOURCE_FOLDER "/tests/release/first/positional.cpp'");
}

}  // namespace
}  // namespace patchfuse::test
