#pragma once

#include <string>
#include <string_view>

namespace patchfuse {

/// Turns a text file's bytes into UTF-8 with plain line ends and plain spaces. It takes UTF-8, UTF-16 and UTF-32,
/// with or without a byte-order mark; anything else is read as Windows-1252.
std::string decode_text(std::string_view bytes);

/// Replaces the minus signs and dashes that web pages and word processors put in place of '-'.
std::string with_plain_minus(std::string_view text);

bool is_utf8(std::string_view bytes);

/// With a space for each control character.
std::string one_line(std::string text);

}  // namespace patchfuse
