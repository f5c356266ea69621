#pragma once

#include <patchfuse/export.hpp>

#include "core/text/text.hpp"
#include "host/os/atomic_folder.hpp"

namespace patchfuse {

struct Compiler {
  Names command;       ///< The program, and the flags that every step takes.
  std::string remedy;  ///< For when there is no such program: "install clang-19".
};

struct BuildStep {
  Names arguments;     ///< "-o OUTPUT" follows them.
  std::string output;  ///< A name in the folder.
};

/// The compiler is missing, or has failed.
struct BuildError : Error {
  explicit BuildError(const std::string& cause) : Error(cause), reason(cause) {}
  std::string reason;
};

/// A temporary folder in which to run a compiler. It goes with all that is in it, even after Ctrl-C.
class BuildFolder {
 public:
  explicit BuildFolder(ExportProgress progress);

  /// A name may have folders in it. Gives the file's full path.
  std::string write(const std::string& name, std::string_view bytes);
  [[nodiscard]] std::string path(const std::string& name) const;

  /// Runs the steps side by side, then `last`, and gives the bytes that it wrote. If the progress function throws, the
  /// compilers are stopped.
  std::string build(const Compiler& compiler, const std::vector<BuildStep>& steps, const BuildStep& last);
  /// The same, with several last steps.
  std::vector<std::string> build_each(const Compiler& compiler, const std::vector<BuildStep>& steps,
                                      const std::vector<BuildStep>& lasts);

 private:
  void run(const Compiler& compiler, const std::vector<BuildStep>& steps);

  AtomicFolder folder_;
  ExportProgress progress_;
  std::size_t steps_done_ = 0;
  std::size_t step_count_ = 0;
};

/// The words of an environment variable such as CXX, or if it has none, of `otherwise`.
Names words_from_environment(const char* variable, std::string_view otherwise = "");
Names words_of(std::string_view text);

}  // namespace patchfuse
