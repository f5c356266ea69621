#pragma once

#include <patchfuse/export.hpp>
#include <patchfuse/processor.hpp>

#include "core/text/text.hpp"

namespace patchfuse {

struct CppExport {
  std::string header;
  std::string class_name;
  std::string title;
  std::vector<KnobInfo> knobs;  ///< Those that are exposed.
  Names params;                 ///< Their identifiers.
};

CppExport make_cpp_export(const Patch& patch, const ExportOptions& options);

/// Fills each @NAME@ of a template in one pass, so that what is filled in is never searched.
std::string fill(std::string_view pattern, const std::map<std::string_view, std::string>& fields);

/// Ends the source with its checksum, so that a later export can tell that replacing it loses nothing.
std::string sealed(std::string_view source);
bool is_untouched_export(const std::filesystem::path& file);

}  // namespace patchfuse
