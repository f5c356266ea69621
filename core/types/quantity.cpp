#include "core/types/quantity.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/text/decode.hpp"
#include "core/text/text.hpp"

namespace patchfuse {
namespace {

struct Suffix {
  Unit unit;
  std::string_view text;
  double multiplier;
  double divisor;  // Apart from the multiplier, because 0.01 is not exact and 20% should be.
  bool advertised;
};

constexpr std::array<Suffix, 26> suffixes{{
    {Unit::none, "%", 1, 100, true},
    {Unit::gain, "%", 1, 100, true},
    {Unit::decibels, "dB", 1, 1, true},
    {Unit::hertz, "Hz", 1, 1, true},
    {Unit::hertz, "kHz", 1000, 1, true},
    {Unit::hertz, "k", 1000, 1, false},
    {Unit::milliseconds, "ms", 1, 1, true},
    {Unit::milliseconds, "s", 1000, 1, true},
    {Unit::milliseconds, "us", 1, 1000, false},
    {Unit::milliseconds, "\u00B5s", 1, 1000, false},
    {Unit::milliseconds, "\u03BCs", 1, 1000, false},
    {Unit::ohms, "ohm", 1, 1, true},
    {Unit::ohms, "kohm", 1000, 1, true},
    {Unit::ohms, "ohms", 1, 1, false},
    {Unit::ohms, "kohms", 1000, 1, false},
    {Unit::ohms, "k", 1000, 1, false},
    {Unit::ohms, "\u03A9", 1, 1, false},
    {Unit::ohms, "\u2126", 1, 1, false},
    {Unit::ohms, "k\u03A9", 1000, 1, false},
    {Unit::ohms, "k\u2126", 1000, 1, false},
    {Unit::nanofarads, "pF", 1, 1000, true},
    {Unit::nanofarads, "nF", 1, 1, true},
    {Unit::nanofarads, "uF", 1000, 1, true},
    {Unit::nanofarads, "n", 1, 1, false},
    {Unit::nanofarads, "\u00B5F", 1000, 1, false},
    {Unit::nanofarads, "\u03BCF", 1000, 1, false},
}};

std::string wrong_unit(std::string_view suffix, Unit unit) {
  Names fitting{"a plain number"};
  if (unit == Unit::gain) fitting.emplace_back("dB");
  for (const Suffix& known : suffixes) {
    if (known.unit == unit && known.advertised) fitting.emplace_back(known.text);
  }
  return concat("the unit ", quote(suffix), " does not fit; use ", list_of(fitting));
}

/// Meters show the last two, and people copy them.
bool means_decibels(const std::string& lower_suffix) { return contains({"db", "dbfs", "dbtp"}, lower_suffix); }

bool is_silence(std::string_view text) {
  const std::string squeezed = lowercase(replace_all(text, " ", ""));
  for (const std::string_view start : {"-inf", "-\u221E"}) {
    if (squeezed.starts_with(start) && means_decibels(squeezed.substr(start.size()))) return true;
  }
  return false;
}

/// "4:1" is 4, for a plain number that starts at 1.
std::string_view without_ratio(std::string_view text, const Parameter& parameter) {
  const std::size_t colon = text.find(':');
  const bool is_ratio = parameter.unit == Unit::none && parameter.minimum >= 1 &&
                        parameter.kind == ParameterKind::knob && colon != std::string_view::npos &&
                        trim(text.substr(colon + 1)) == "1";
  return is_ratio ? text.substr(0, colon) : text;
}

/// A level's range is in plain factors, which are not what someone who thinks in decibels wrote.
std::string decibel_hint(std::string_view text, const Parameter& parameter) {
  if (parameter.unit != Unit::gain || parameter.maximum <= 0) return "";
  const std::string with_unit = concat(trim(text), " dB");
  const Parsed<double> meant = parse_quantity(with_unit, Unit::gain);
  const double* level = std::get_if<double>(&meant);
  if (level != nullptr && *level >= parameter.minimum && *level <= parameter.maximum)
    return concat(", or for decibels write ", with_unit);
  const auto decibels = [](double factor) { return format_significant(20 * std::log10(factor), 3); };
  return concat(", which is ", parameter.minimum > 0 ? decibels(parameter.minimum) : "up", " to ",
                decibels(parameter.maximum), " dB");
}

}  // namespace

Parsed<double> parse_quantity(std::string_view text, Unit unit) {
  const std::string plain = with_plain_minus(trim(text));
  if (unit == Unit::gain && is_silence(plain)) return 0.0;
  std::string_view rest = plain;
  if (rest.starts_with('+') && !rest.starts_with("+-")) rest.remove_prefix(1);
  double number = 0;
  const std::from_chars_result read = std::from_chars(rest.data(), rest.data() + rest.size(), number);
  if (read.ec != std::errc{} || !std::isfinite(number)) return concat(quote(text), " is not a finite number");
  rest.remove_prefix(static_cast<std::size_t>(read.ptr - rest.data()));
  if (rest.size() > 1 && rest[0] == ',' && is_digit(rest[1])) {
    return concat(quote(text), " has a decimal comma or a thousands separator; write numbers like 2.5 or 2500");
  }
  rest = trim(rest);
  if (rest.empty()) return number;
  if (std::ranges::any_of(rest, is_digit))
    return concat(quote(text), " is not a number; write numbers like 2.5 or 2500");
  const std::string suffix = lowercase(rest);
  if (unit == Unit::gain && means_decibels(suffix)) return std::pow(10.0, number / 20);
  if (unit == Unit::decibels && means_decibels(suffix)) return number;
  for (const Suffix& known : suffixes) {
    if (known.unit == unit && lowercase(known.text) == suffix) return number * known.multiplier / known.divisor;
  }
  return wrong_unit(rest, unit);
}

Parsed<double> parse_number(std::string_view text, const Parameter& parameter) {
  Parsed<double> parsed = parse_quantity(without_ratio(text, parameter), parameter.unit);
  const double* number = std::get_if<double>(&parsed);
  if (number == nullptr) return parsed;
  const double held = std::clamp(*number, parameter.minimum, parameter.maximum);
  // The slack lets a limit be given in another unit, as with -40 dB for 0.01.
  if (std::abs(held - *number) > 1e-12 * std::abs(held)) {
    return concat(quote(text), " is out of range; use ", format_range(parameter), decibel_hint(text, parameter));
  }
  if (parameter.kind == ParameterKind::integer && held != std::floor(held)) {
    return concat(quote(text), " is not a whole number; use ", format_range(parameter));
  }
  return held;
}

Parsed<bool> parse_flag(std::string_view text) {
  const std::string word = lowercase(trim(text));
  if (contains({"true", "yes", "on", "1"}, word)) return true;
  if (contains({"false", "no", "off", "0"}, word)) return false;
  return concat(quote(text), " is neither true nor false");
}

std::string_view symbol_of(Unit unit) {
  switch (unit) {
    case Unit::decibels: return "dB";
    case Unit::hertz: return "Hz";
    case Unit::milliseconds: return "ms";
    case Unit::ohms: return "\u03A9";
    case Unit::nanofarads: return "nF";
    default: return "";
  }
}

std::string format_quantity(double value, Unit unit) {
  const bool kilo = (unit == Unit::hertz || unit == Unit::ohms) && std::abs(value) >= 1000;
  const std::string number = format_significant(kilo ? value / 1000 : value, 4);
  return symbol_of(unit).empty() ? number : concat(number, kilo ? " k" : " ", symbol_of(unit));
}

std::string format_range(const Parameter& parameter) {
  const std::string_view symbol = symbol_of(parameter.unit);
  return concat(parameter.minimum, " to ", parameter.maximum, symbol.empty() ? "" : " ", symbol);
}

}  // namespace patchfuse
