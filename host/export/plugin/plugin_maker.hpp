#pragma once

#include <future>

#include "host/export/plugin/plugin_code.hpp"

namespace patchfuse {

/// Makes a plug-in's binary: by filling a shell if there is one, and otherwise from source. It does only what it is
/// asked for, and the images are compiled on another thread meanwhile.
class PluginMaker {
 public:
  /// `plugin` is where it is to go.
  PluginMaker(const PluginFormat& format, PluginFacts facts, std::filesystem::path plugin,
              const ExportOptions& options);

  void measure_tail();
  const PluginClasses& classes();
  /// They are whole, so this waits for the images.
  const PluginFacts& facts();

  /// Throws a `BuildError` if the compiler is needed and fails. Either way it writes any source folder, unless it is
  /// cancelled. `source` gives the format's own files for that folder or the compiler, and is called only for those.
  std::string binary(const std::function<SourceFiles()>& source);

 private:
  void wait_for_images();

  const PluginFormat& format_;
  PluginFacts facts_;
  std::filesystem::path plugin_;
  const ExportOptions& options_;
  std::optional<std::string> shell_;
  std::optional<PluginClasses> classes_;
  std::string images_;
  std::future<std::string> compiling_;  ///< It is last, since its thread reads the others.
};

}  // namespace patchfuse
