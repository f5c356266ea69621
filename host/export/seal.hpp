#pragma once

#include <patchfuse/export.hpp>

#include "host/os/atomic_file.hpp"

// An export ends with its checksum, so that a later one can tell that replacing it loses nothing.
namespace patchfuse {

/// The kind of comment that holds the checksum: as in C++, as in CMake and Turtle, or as in HTML.
enum class Seal { slashes, hash, markup };

std::string sealed(std::string_view source, Seal seal = Seal::slashes);
/// What was sealed, or nothing if the file is missing or has been changed.
std::optional<std::string> read_sealed(const std::filesystem::path& file);
bool is_untouched_export(const std::filesystem::path& file);
/// `replace` for an untouched export, or by force.
Existing replacing(const std::filesystem::path& file, const ExportOptions& options);

}  // namespace patchfuse
