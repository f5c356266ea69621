#include "cli/taken_files.hpp"

#include <iostream>

#include "cli/patch_options.hpp"

namespace patchfuse::cli {

void report_taken_files(const Patch& patch) {
  const std::vector<TakenFile> files = taken_files(patch);
  for (const TakenFile& file : files) std::cerr << concat("takes ", where_found(file), "\n");
  print(outside_warnings(patch, files));
}

}  // namespace patchfuse::cli
