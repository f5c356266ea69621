#include "host/export/cpp_export.hpp"

#include "host/library.hpp"
#include "host/render/render.hpp"
#include "jit/simple/simple_class.hpp"

namespace patchfuse {

CppExport make_cpp_export(const Patch& patch, const ExportOptions& options) {
  if (options.channels != 1 && options.channels != 2)
    throw Error(concat("an exported class has 1 or 2 channels, not ", options.channels));
  Report report(patch.file.string());
  const bool simple = options.style == ExportStyle::simple;
  std::vector<BuiltNode> nodes;
  const std::unique_ptr<Program> program = lower_patch(patch,
                                                       {.oversample = options.oversample,
                                                        .exposed_knobs_only = true,
                                                        .channels = options.channels,
                                                        .antialias = options.antialias,
                                                        .built = simple ? &nodes : nullptr,
                                                        .rolling = simple ? rolling_for_readers : rolling_for_speed},
                                                       report);
  CppExport result = simple ? simple_class_text(*program, nodes, credited(patch, options), options.name)
                            : class_text(*program, credited(patch, options), options.name);
  result.header = sealed(result.header);
  return result;
}

std::string export_cpp(const Patch& patch, const ExportOptions& options) {
  return make_cpp_export(patch, options).header;
}

void export_header(const Patch& patch, const std::filesystem::path& file, const ExportOptions& options) {
  refuse_to_overwrite(patch.file, file);
  write_file(file, export_cpp(patch, options), replacing(file, options));
}

Patch credited(Patch patch, const ExportOptions& options) {
  if (!options.title.empty()) patch.name = options.title;
  if (!options.vendor.empty()) patch.author = options.vendor;
  if (!options.version.empty()) patch.version = options.version;
  return patch;
}

}  // namespace patchfuse
