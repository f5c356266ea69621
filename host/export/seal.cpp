#include "host/export/seal.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "core/text/text.hpp"

namespace patchfuse {

std::string sealed(std::string_view source, Seal seal) {
  std::uint32_t hash = 2166136261U;  // FNV-1a
  for (const char byte : source) hash = (hash ^ static_cast<unsigned char>(byte)) * 16777619U;
  if (seal == Seal::markup) return concat(source, "\n<!-- Checksum: ", hash, " -->\n");
  return concat(source, seal == Seal::hash ? "\n#" : "\n//", " Checksum: ", hash, "\n");
}

std::optional<std::string> read_sealed(const std::filesystem::path& file) {
  constexpr std::uintmax_t largest_export = std::uintmax_t{1} << 28U;
  std::error_code ignored;
  const std::uintmax_t size = std::filesystem::file_size(file, ignored);
  if (size > largest_export || size < 2) return std::nullopt;
  std::string text(size, '\0');
  std::ifstream(file, std::ios::binary).read(text.data(), std::ssize(text));
  const std::string_view source = std::string_view(text).substr(0, text.rfind('\n', size - 2));
  const auto fits = [&](Seal seal) { return text == sealed(source, seal); };
  if (std::ranges::none_of(std::array{Seal::slashes, Seal::hash, Seal::markup}, fits)) return std::nullopt;
  return std::string(source);
}

bool is_untouched_export(const std::filesystem::path& file) { return read_sealed(file).has_value(); }

Existing replacing(const std::filesystem::path& file, const ExportOptions& options) {
  return options.force || is_untouched_export(file) ? Existing::replace : Existing::keep;
}

}  // namespace patchfuse
