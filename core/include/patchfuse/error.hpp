#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace patchfuse {

/// A place in a patch file, counted from 1. Line 0 means that the item came from no file.
struct Location {
  int line = 0;
  int column = 0;
};

enum class Severity { warning, error };

struct Diagnostic {
  Severity severity = Severity::error;
  std::string file{};
  Location location{};
  std::string message{};
  std::string node{};  ///< The node at fault, if there is one.
};

using Diagnostics = std::vector<Diagnostic>;

/// "file:line:column: error: message", without the parts that are unknown.
std::string to_string(const Diagnostic& diagnostic);
bool has_errors(const Diagnostics& diagnostics);

/// A bad patch or file. `what()` has a line for each diagnostic.
class Error : public std::runtime_error {
 public:
  explicit Error(Diagnostics diagnostics);
  explicit Error(std::string message);
  Error(std::string file, std::string message);

  [[nodiscard]] const Diagnostics& diagnostics() const noexcept { return diagnostics_; }

 private:
  Diagnostics diagnostics_;
};

}  // namespace patchfuse
