#include "host/taken_files.hpp"

#include <algorithm>

#include "core/text/decode.hpp"
#include "host/library.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

bool lies_in(const fs::path& file, const fs::path& folder) {
  std::error_code failure;
  const fs::path real = fs::canonical(folder, failure);
  return !failure && std::ranges::mismatch(real, file).in1 == real.end();
}

}  // namespace

std::vector<TakenFile> taken_files(const Patch& patch) {
  std::error_code failure;
  const fs::path folder = patch.file.empty() ? fs::path() : fs::absolute(patch.file, failure).parent_path();
  std::vector<TakenFile> files;
  for (const fs::path& named : needed_files(patch, node_types())) {
    const fs::path found = fs::canonical(named, failure);
    if (!failure) files.push_back({named, found, !lies_in(found, folder) && !lies_in(found, preset_folder())});
  }
  return files;
}

std::string where_found(const TakenFile& file) {
  const fs::path link = file.named.filename();
  return one_line(
      concat(file.found.string(), link == file.found.filename() ? "" : concat(" (as ", link.string(), ")")));
}

Diagnostics outside_warnings(const Patch& patch, const std::vector<TakenFile>& files) {
  Diagnostics warnings;
  for (const TakenFile& file : files) {
    if (!file.is_outside) continue;
    warnings.push_back({.severity = Severity::warning,
                        .file = patch.file.string(),
                        .message = concat("it takes ", where_found(file),
                                          " from outside the patch's folder; be sure that you mean to pass it on")});
  }
  return warnings;
}

}  // namespace patchfuse
