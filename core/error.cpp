#include <patchfuse/error.hpp>

#include <algorithm>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

std::string one_per_line(const Diagnostics& diagnostics) {
  std::vector<std::string> lines;
  for (const Diagnostic& diagnostic : diagnostics) lines.push_back(to_string(diagnostic));
  return join(lines, "\n");
}

}  // namespace

std::string to_string(const Diagnostic& diagnostic) {
  std::string place = diagnostic.file;
  if (diagnostic.location.line > 0) {
    place += concat(place.empty() ? "" : ":", diagnostic.location.line, ":", diagnostic.location.column);
  }
  return concat(place, place.empty() ? "" : ": ",
                diagnostic.severity == Severity::error ? "error: " : "warning: ", diagnostic.message);
}

bool has_errors(const Diagnostics& diagnostics) {
  return std::ranges::find(diagnostics, Severity::error, &Diagnostic::severity) != diagnostics.end();
}

Error::Error(Diagnostics diagnostics)
    : std::runtime_error(one_per_line(diagnostics)), diagnostics_(std::move(diagnostics)) {}

Error::Error(std::string message) : Error("", std::move(message)) {}

Error::Error(std::string file, std::string message)
    : Error(Diagnostics{Diagnostic{.file = std::move(file), .message = std::move(message)}}) {}

}  // namespace patchfuse
