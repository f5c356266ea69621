// The product as others get it. The programs that are built here come out of the manual.
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

Names code_in(const std::string& page, const std::string& language) {
  const std::string text = read_text(SOURCE_FOLDER "/docs/" + page);
  Names blocks;
  for (const std::string_view piece : split(text, "```")) {
    if (piece.starts_with(language + "\n")) blocks.emplace_back(piece.substr(language.size() + 1));
  }
  return blocks;
}

class Package : public InFolder {
 protected:
  void configure(const std::string& options) {
    must("cmake -G Ninja -B built -DCMAKE_CXX_COMPILER='" BUILD_COMPILER "' -DCMAKE_CXX_FLAGS='" BUILD_FLAGS "' " +
         options);
  }
  std::string build_and_run(const std::string& source) {
    write("main.cpp", source);
    return must("cmake --build built --target example >&2 && built/example");
  }

  const Names projects = code_in("library.md", "cmake");
  const Names programs = code_in("library.md", "cpp");
};

TEST_F(Package, AnInstallServesTheManualsPrograms) {
  must("cmake --install '" BUILD_FOLDER "' --prefix first && mv first prefix");
  EXPECT_EQ(must("prefix/bin/patchfuse list presets"), must("patchfuse list presets"));
  must("prefix/bin/patchfuse render amp-and-cabinet -o out.wav " + recording("guit_e_slide"));
  EXPECT_EQ(shell("grep -rliE '#include.*(llvm|yaml|<Q)' prefix/include").out, "");
  write("CMakeLists.txt", projects.at(0));
  write("main.cpp", "");
  configure("-DCMAKE_PREFIX_PATH=$PWD/prefix");
  EXPECT_EQ(build_and_run(programs.at(0)), "0.5 -0.5\n");
  EXPECT_EQ(build_and_run(programs.at(1)), "0.25 0.75\n");
}

TEST_F(Package, TheManualsExportRuns) {
  write("main.cpp", code_in("export.md", "cpp").at(0));
  EXPECT_HAS(must(code_in("export.md", "sh").at(0) + "g++ -std=c++17 main.cpp && ./a.out"),
             "low_drive.amount: 0 to 1000, default 3");
}

TEST_F(Package, TheManualsPatchesAreSound) {
  Names patches = code_in("patch-format.md", "yaml");
  ASSERT_FALSE(patches.empty());
  patches.push_back(code_in("../README.md", "yaml").at(0));
  for (const std::string& patch : patches) EXPECT_TRUE(check(parse_patch(patch)).empty()) << patch;
}

TEST_F(Package, TheDebNamesItsLibrariesAndRenders) {
  if (sanitized) GTEST_SKIP() << "a sanitized build is not for packaging";
  must("cpack --config '" BUILD_FOLDER "/CPackConfig.cmake' && dpkg-deb -x *.deb root");
  for (const char* needed : {"libllvm", "libsndfile1", "libyaml-cpp"})
    EXPECT_HAS(must("dpkg-deb -f *.deb Depends"), needed);
  if (std::filesystem::exists(folder / "root/usr/bin/patchfuse-editor")) {
    EXPECT_HAS(must("dpkg-deb -f *.deb Depends"), "qt6-wayland");
  }
  must("CXX=false root/usr/bin/patchfuse export soft-clipper -o soft.clap");
  must("root/usr/bin/patchfuse render warm-bass -o out.wav " + recording("guit_e_fifths"));
  EXPECT_NEAR(std::max(peak(sound("out.wav").audio[0]), peak(sound("out.wav").audio[1])), 0.95, 1e-4);
}

TEST_F(Package, FetchContentBuildsTheLibrary) {
  if (!long_tests) GTEST_SKIP() << "it builds the library a second time";
  must("git clone -q '" SOURCE_FOLDER "' ../source && git -C ../source checkout -qB main");
  write("CMakeLists.txt", replace_all(projects.at(0), "find_package(patchfuse REQUIRED)\n", projects.at(1)));
  write("main.cpp", "");
  configure("-DPATCHFUSE_URL=file://$PWD/../source");
  EXPECT_EQ(build_and_run(programs.at(0)), "0.5 -0.5\n");
}

}  // namespace
}  // namespace patchfuse::test
