#include "host/export/plugin/shells.hpp"

#include "core/text/symbols.hpp"
#include "embedded/shell_sources.hpp"
#include "host/export/plugin/plugin_compiler.hpp"
#include "host/export/plugin/shell_file.hpp"
#include "host/export/seal.hpp"
#include "host/os/process.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

/// They follow the flags of a plug-in from source. An ELF shell's build id makes room for the payload's segment.
constexpr std::string_view shell_flags =
    "-std=c++20 -O2 -fsigned-char -ffunction-sections -fdata-sections -s -Wl,--gc-sections";
/// Captures and convolvers run here, so it is compiled as the library's own copy is.
constexpr std::string_view hot_source = "engine/inserts/inserts.cpp";
constexpr std::string_view hot_flags = "-O3 -ffp-contract=fast";

std::optional<std::string> installed_shell(const PluginFormat& format) {
  const fs::path file = library_file().parent_path() / "patchfuse-shells" / concat(format.name, ".so");
  if (std::error_code ignored; !file.is_absolute() || !fs::is_regular_file(file, ignored)) return std::nullopt;
  return read_file(file);
}

Compiler shell_compiler(const PluginPlatform& platform) {
  Compiler compiler = compiler_for(platform);
  add_words(compiler.command, words_of(shell_flags));
  compiler.command.emplace_back(platform.is_windows() ? unaligned_vectors : "-Wl,--build-id");
  return compiler;
}

/// The shells of all the formats whose headers are installed, by their names. They share the engine's objects.
SourceFiles build_shells(const PluginPlatform& platform, const ExportProgress& progress) {
  BuildFolder folder(progress);
  std::string engine = "#include \"plugin/shell/shell.cpp\"\n";
  for (const auto& [name, text] : embedded::shell_sources) {
    folder.write(name, text);
    const std::string_view path = name;
    if (path.starts_with("engine/") && path.ends_with(".cpp") && path != hot_source)
      engine += concat("#include \"", path, "\"\n");
  }
  folder.write("engine.cpp", engine);
  std::vector<BuildStep> steps;
  const auto compile = [&](const std::string& source, std::string_view flags = "") {
    Names arguments = words_of(flags);
    add_words(arguments, {"-I", folder.path(""), "-isystem", folder.path("include"), "-c", folder.path(source)});
    return steps.emplace_back(BuildStep{arguments, source + ".o"}).output;
  };
  const Names shared{compile(std::string(hot_source), hot_flags), compile("engine.cpp")};
  Names formats;
  std::vector<BuildStep> links;
  for (const PluginFormat& format : plugin_formats()) {
    const SourceFiles headers = format.installed_headers();
    if (headers.empty()) continue;
    for (const auto& [name, text] : headers) folder.write(name, text);
    Names objects{compile(concat("plugin/shell/", format.name, "_shell.cpp"))};
    add_words(objects, shared);
    formats.emplace_back(format.name);
    links.push_back(link_step(folder, objects, format, platform));
  }
  const std::vector<std::string> binaries = folder.build_each(shell_compiler(platform), steps, links);
  SourceFiles shells;
  for (std::size_t i = 0; i < formats.size(); ++i) shells[formats[i]] = binaries[i];
  return shells;
}

/// Its name has a hash of all that the shells are made from. It is empty if the user has no cache.
fs::path cache_of_shells(const PluginPlatform& platform) {
  std::string recipe = concat(join(shell_compiler(platform).command, " "), hot_flags);
  for (const auto& [name, text] : embedded::shell_sources) recipe += concat(name, text);
  const fs::path cache = cache_folder();
  return cache.empty() ? cache : cache / "shells" / concat(platform.name, "-", lasting_hash(recipe));
}

/// Each file appears whole, so two exports may do this at once. False if the cache cannot be written, which only
/// costs time.
bool keep_shells(const SourceFiles& shells, const fs::path& cache) {
  std::error_code ignored;
  fs::create_directories(cache, ignored);
  try {
    for (const auto& [name, shell] : shells) write_file(cache / name, sealed(shell), Existing::replace);
    return true;
  } catch (const Error&) {
    return false;
  }
}

std::optional<std::string> foreign_shell(const PluginFormat& format, const PluginPlatform& platform,
                                         const ExportProgress& progress) {
  const fs::path cache = cache_of_shells(platform);
  if (std::optional<std::string> kept = cache.empty() ? std::nullopt : read_sealed(cache / format.name)) return kept;
  if (format.installed_headers().empty()) return std::nullopt;
  try {
    const SourceFiles shells = build_shells(platform, progress);
    if (!cache.empty()) keep_shells(shells, cache);
    return shells.at(std::string(format.name));
  } catch (const BuildError&) {
    // A build from source asks less of the compiler, and if that fails too, it says what to install.
    return std::nullopt;
  }
}

}  // namespace

std::optional<std::string> find_shell(const PluginFormat& format, const PluginPlatform& platform,
                                      const ExportProgress& progress) {
  std::optional<std::string> shell =
      platform.id == ExportPlatform::native ? installed_shell(format) : foreign_shell(format, platform, progress);
  if (shell && !is_empty_shell(*shell)) shell.reset();
  return shell;
}

}  // namespace patchfuse
