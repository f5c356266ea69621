#include "core/text/decode.hpp"

#include <iconv.h>

#include <cerrno>
#include <initializer_list>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

struct Converted {
  std::string text;
  bool clean = true;
};

/// Bytes that mean nothing in the encoding become question marks.
Converted convert(std::string_view bytes, const char* from, const char* to) {
  std::string input(bytes);
  Converted result{std::string(4 * bytes.size(), '\0')};
  char* next_in = input.data();
  char* next_out = result.text.data();
  std::size_t left_in = input.size();
  std::size_t left_out = result.text.size();
  iconv_t converter = iconv_open(to, from);
  while (left_in > 0 && iconv(converter, &next_in, &left_in, &next_out, &left_out) == static_cast<std::size_t>(-1)) {
    result.clean = false;
    if (errno != EILSEQ) break;
    ++next_in;
    --left_in;
    *next_out++ = '?';
    --left_out;
  }
  iconv_close(converter);
  result.text.resize(result.text.size() - left_out);
  return result;
}

/// Without a mark, the zero bytes of the first character give the width away: a patch starts with ASCII.
const char* encoding_of(std::string_view bytes) {
  const auto zero = [bytes](std::size_t index) { return index < bytes.size() && bytes[index] == '\0'; };
  if (zero(0) && zero(1)) return "UTF-32BE";
  if (zero(2) && zero(3)) return "UTF-32LE";
  if (bytes.starts_with("\xFF\xFE") || zero(1)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || zero(0)) return "UTF-16BE";
  return is_utf8(bytes) ? "UTF-8" : "WINDOWS-1252";
}

std::string replace_each(std::string text, std::initializer_list<std::string_view> from, std::string_view to) {
  for (const std::string_view piece : from) text = replace_all(text, piece, to);
  return text;
}

}  // namespace

bool is_utf8(std::string_view bytes) { return convert(bytes, "UTF-8", "UTF-32LE").clean; }

std::string decode_text(std::string_view bytes) {
  if (bytes.starts_with("\uFEFF")) bytes.remove_prefix(3);
  std::string text = convert(bytes, encoding_of(bytes), "UTF-8").text;
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  text = replace_each(text, {"\uFEFF", "\u200B"}, "");
  text = replace_each(text, {"\r\n", "\r"}, "\n");
  return replace_each(text, {"\u00A0", "\u2007", "\u2009", "\u202F"}, " ");
}

std::string with_plain_minus(std::string_view text) {
  return replace_each(std::string(text), {"\u2212", "\u2010", "\u2011", "\u2012", "\u2013", "\u2014"}, "-");
}

std::string one_line(std::string text) {
  for (char& byte : text) {
    if (static_cast<unsigned char>(byte) < ' ') byte = ' ';
  }
  return text;
}

}  // namespace patchfuse
