#include "host/audio/counted_header.hpp"

#include <array>
#include <cstdlib>

#include "core/text/leading_number.hpp"
#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// Its second line is its size, and the others read like "sample_count -i 48000".
CountedHeader nist_header(const std::string& text) {
  const auto number_from = [&text](std::size_t at) -> std::uint64_t {
    return at < text.size() ? leading_number<std::uint64_t>(std::string_view(text).substr(at)) : 0;
  };
  const auto field = [&](std::string_view name) -> std::uint64_t {
    const std::size_t line = text.find(concat("\n", name, " -"));
    return line == std::string::npos ? 0 : number_from(text.find(' ', line + name.size() + 2));
  };
  return {number_from(8), field("sample_count"), field("channel_count"), field("sample_n_bytes")};
}

/// A matrix starts with its type, rows, columns, whether it is complex, and the length of the name that follows.
std::optional<CountedHeader> matrix_at(const FileView& file, std::uint64_t at, ByteOrder order) {
  constexpr std::array<std::uint64_t, 6> widths{8, 4, 4, 2, 2, 1};  // By the type's tens.
  const std::string header = file.read_at(at, 20);
  const auto field = [&](std::size_t index) { return number_at(header, 4 * index, 4, order); };
  const std::uint64_t tens = (field(0) - (order == ByteOrder::big ? 1000 : 0)) / 10;
  if (tens >= widths.size() || field(3) > 1 || field(4) < 2 || field(4) > 64) return std::nullopt;
  return CountedHeader{at + 20 + field(4), field(2), field(1), widths.at(tens), at + 8, order};
}

/// One number for the rate, and then the samples. Nothing if a third matrix follows, since the count then is right.
std::optional<CountedHeader> matlab4_header(const FileView& file, ByteOrder order) {
  const std::optional<CountedHeader> rate = matrix_at(file, 0, order);
  if (!rate || rate->frames != 1 || rate->channels != 1) return std::nullopt;
  const std::optional<CountedHeader> audio = matrix_at(file, rate->bytes + rate->sample_bytes, order);
  if (!audio || audio->channels == 0) return std::nullopt;
  const std::uint64_t end = audio->bytes + audio->frames * audio->channels * audio->sample_bytes;
  return matrix_at(file, end, order) ? std::nullopt : audio;
}

}  // namespace

std::optional<CountedHeader> read_counted_header(const FileView& file) {
  const std::string start = file.read_at(0, 1024);
  const auto number = [&start](std::size_t at, std::size_t width) {
    return number_at(start, at, width, ByteOrder::big);
  };
  if (start.starts_with("NIST_1A\n")) return nist_header(start);
  if (start.starts_with("2BIT")) return CountedHeader{128, number(26, 4), 1 + number(12, 2) % 2, number(14, 2) / 8};
  if (start.starts_with("ALawSoundFile**")) return CountedHeader{32, number(18, 4)};
  // HTK has no mark. It has a sample's length in units of 100 ns, its size of 2 bytes, and 0 for a waveform.
  const bool usual_rate = number(4, 4) >= 13 && number(4, 4) <= 2500;
  if (usual_rate && number(8, 4) == 0x20000) return CountedHeader{12, number(0, 4), 1, 2, 0};
  return matlab4_header(file, number(0, 4) == 0 ? ByteOrder::little : ByteOrder::big);
}

}  // namespace patchfuse
