#include "host/export/plugin/plugin_compiler.hpp"

namespace patchfuse {

void add_words(Names& words, const Names& more) { words.insert(words.end(), more.begin(), more.end()); }

Compiler compiler_for(const PluginPlatform& platform) {
  const bool is_native = platform.id == ExportPlatform::native;
  Compiler compiler{is_native ? words_from_environment("CXX", platform.compiler) : words_of(platform.compiler),
                    concat("install ", platform.package, is_native ? ", or set CXX" : "")};
  add_words(compiler.command, words_of(plugin_flags));
  if (is_native) add_words(compiler.command, words_from_environment("CXXFLAGS"));
  add_words(compiler.command, words_of(last_plugin_flags));
  return compiler;
}

BuildStep link_step(BuildFolder& folder, const Names& objects, const PluginFormat& format,
                    const PluginPlatform& platform) {
  BuildStep link{{"-shared"}, concat(format.name, ".bin")};
  for (const std::string& object : objects) link.arguments.push_back(folder.path(object));
  if (platform.is_windows()) {
    // The linker would take its address from a hash of the temporary folder's name.
    add_words(link.arguments, {"-static", "-s", "-Wl,--no-insert-timestamp,--disable-auto-image-base"});
  } else {
    // The standard library's templates are visible whatever the flags say.
    const std::string script = concat("{ global: ", join(format.entry_points, "; "), "; local: *; };\n");
    add_words(link.arguments, {"-Xlinker", "--version-script=" + folder.write(concat(format.name, ".map"), script)});
  }
  return link;
}

}  // namespace patchfuse
