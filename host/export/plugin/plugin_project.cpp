#include "host/export/plugin/plugin_project.hpp"

#include <algorithm>
#include <array>

#include "embedded/plugin_cmake.hpp"
#include "host/export/plugin/plugin_compiler.hpp"
#include "host/export/seal.hpp"
#include "jit/cpp/source_text.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

struct WideEngine {
  std::string_view name;
  std::string_view flags;
};

/// Narrowest first, as they must be linked. `make_engine` asks the CPU for these same features.
constexpr std::array wide_engines{
    WideEngine{"avx2", "-mavx2 -mfma -ffp-contract=fast"},
    WideEngine{"avx512", "-mavx512f -mavx512vl -mavx512dq -mavx512bw -mfma -ffp-contract=fast"}};

/// A name that CMake, its generators and every file system take as it is.
std::string tame_name(std::string name) {
  const auto is_wild = [](char byte) {
    return byte >= 0 && !is_letter(byte) && !is_digit(byte) && byte != '-' && byte != '.' && byte != ' ';
  };
  std::ranges::replace_if(name, is_wild, '_');
  return std::string(trim(name));
}

std::string cmake_project(const PluginFormat& format, const std::string& name) {
  std::string engines;
  for (const WideEngine& engine : wide_engines)
    engines += concat("  add_engine(", engine.name, " ", engine.flags, ")\n");
  return sealed(fill(embedded::plugin_cmake, {{"NAME", tame_name(name)},
                                              {"ENTRY_POINTS", join(format.entry_points, " ")},
                                              {"LAST_FLAGS", std::string(last_plugin_flags)},
                                              {"MINGW_FLAG", std::string(unaligned_vectors)},
                                              {"ENGINES", engines},
                                              {"LAYOUT", std::string(trim(format.cmake_layout))}}),
                Seal::hash);
}

}  // namespace

PluginProject::PluginProject(const PluginFormat& format, SourceFiles files, const fs::path& plugin,
                             const ExportOptions& options)
    : format_(format), files_(format.installed_headers()), options_(options), has_headers_(!files_.empty()) {
  files_.merge(files);
  files_["CMakeLists.txt"] = cmake_project(format, plugin.stem().string());
  files_["NOTICES.txt"] = sealed(format.notices() + mingw_notices(), Seal::hash);
  if (!options.source_folder.empty()) check_source_folder(plugin);
}

void PluginProject::check_source_folder(const fs::path& plugin) const {
  const fs::path& folder = options_.source_folder;
  std::error_code ignored;
  if (!has_headers_) throw Error(folder.string(), missing_headers());
  if (fs::exists(folder, ignored) && !fs::is_directory(folder, ignored))
    throw Error(folder.string(), "this is a file; name a folder for the source");
  const auto whole = [&ignored](const fs::path& path) {
    return (fs::weakly_canonical(fs::absolute(path), ignored) / "").string();
  };
  if (whole(folder).starts_with(whole(plugin)))
    throw Error(folder.string(), "the source cannot go inside the plug-in; name another folder");
  for (const auto& [name, bytes] : files_) {
    const fs::path file = folder / name;
    if (fs::exists(file, ignored) && read_file(file) != bytes && replacing(file, options_) == Existing::keep)
      throw Error(file.string(), "it already exists, and is not an untouched export; use --force to replace it");
  }
}

std::string PluginProject::missing_headers() const {
  return concat("the header ", format_.header, " is missing; install ", format_.package);
}

void PluginProject::write_source_folder() const {
  if (options_.source_folder.empty()) return;
  const fs::path& folder = options_.source_folder;
  const fs::path named = folder.has_filename() ? folder : folder.parent_path();
  // A folder that exists may be the only place that can be written.
  std::error_code ignored;
  AtomicFolder staged(fs::exists(named, ignored) ? named / "CMakeLists.txt" : named);
  for (const auto& [name, bytes] : files_) staged.write(name, bytes);
  staged.commit(named);
}

std::string PluginProject::build() const {
  try {
    std::string binary = compile_and_link();
    write_source_folder();
    return binary;
  } catch (const BuildError& error) {
    write_source_folder();
    // The compiler was tried all the same, since its flags may have named a folder that has the headers.
    if (!has_headers_ && error.reason.find(concat(split(format_.header, "/").front(), "/")) != std::string::npos)
      throw BuildError(missing_headers());
    throw;
  }
}

std::string PluginProject::compile_and_link() const {
  BuildFolder folder(options_.progress);
  for (const auto& [name, bytes] : files_) folder.write(name, bytes);
  const PluginPlatform& platform = find_platform(options_.platform);
  const Compiler compiler = compiler_for(platform);
  std::vector<BuildStep> steps;
  Names objects;
  const auto add_step = [&](std::string_view engine, Names arguments) {
    add_words(arguments, {"-isystem", folder.path("include"), "-c", folder.path("plugin.cpp")});
    steps.push_back({std::move(arguments), concat(engine, ".o")});
    objects.push_back(steps.back().output);
  };
  // Whoever names a CPU wants code for that one alone.
  const auto names_a_cpu = [](const std::string& flag) { return flag.starts_with("-march="); };
  if (platform.architecture != "x86_64" || std::ranges::any_of(compiler.command, names_a_cpu)) {
    add_step("baseline", {});
  } else {
    add_step("baseline", {"-DPATCHFUSE_WIDE_ENGINES"});
    for (const WideEngine& engine : wide_engines) {
      add_step(engine.name, words_of(concat("-DPATCHFUSE_ENGINE=", engine.name, " ", engine.flags, " ",
                                            platform.is_windows() ? unaligned_vectors : "")));
    }
  }
  return folder.build(compiler, steps, link_step(folder, objects, format_, platform));
}

}  // namespace patchfuse
