#pragma once

#include <patchfuse/export.hpp>
#include <patchfuse/processor.hpp>

#include "core/text/text.hpp"

namespace patchfuse {

/// Every exported file says this, so that a later export knows that it may replace it.
inline constexpr std::string_view export_mark = "Exported by patchfuse.";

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

bool is_export(const std::filesystem::path& file);

}  // namespace patchfuse
