#pragma once

#include <string>

#include "engine/payload/plugin_description.hpp"

// Values as a patch writes them, whatever locale the host has set.
namespace patchfuse::plugin {

/// With no zeros at the end of its decimals.
inline std::string decimal_text(double number, int decimals) {
  const long long scaled = std::llround(std::abs(number) * std::pow(10.0, decimals));
  const std::size_t places = static_cast<std::size_t>(decimals);
  std::string text = std::to_string(scaled);
  if (text.size() <= places) text.insert(0, places + 1 - text.size(), '0');
  text.insert(text.size() - places, 1, '.');
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return number < 0 && scaled != 0 ? "-" + text : text;
}

/// For four digits in all.
inline int decimals_for(double number) {
  return std::clamp(3 - static_cast<int>(std::floor(std::log10(std::max(std::abs(number), 1e-9)))), 0, 9);
}

/// "2500", "0.5 (-6 dB)" or "On". It is for a host that adds the control's unit itself.
inline std::string bare_text(const Control& control, double value) {
  const double held = control.held(value);
  if (control.kind == Kind::toggle) return held > 0 ? "On" : "Off";
  const int decimals = decimals_for(held);
  const double shown = std::round(held * std::pow(10.0, decimals)) / std::pow(10.0, decimals);
  if (control.kind != Kind::level || shown <= 0) return decimal_text(shown, decimals);
  return decimal_text(shown, decimals) + (shown > 1 ? " (+" : " (") + decimal_text(20 * std::log10(shown), 1) + " dB)";
}

inline bool takes_kilo(const Control& control) { return control.unit == "Hz" || control.unit == "\xCE\xA9"; }

/// "2.5 kHz".
inline std::string text_with_unit(const Control& control, double value) {
  if (control.unit.empty()) return bare_text(control, value);
  const double thousands = control.held(value) / 1000;
  const bool kilo = takes_kilo(control) && std::abs(thousands) >= 0.99995;
  return (kilo ? decimal_text(thousands, decimals_for(thousands)) + " k" : bare_text(control, value) + " ") +
         std::string(control.unit);
}

/// In lower case, with no spaces or typographers' signs, and without a remark in brackets.
inline std::string squeezed(std::string_view text) {
  std::string result;
  for (const char letter : text.substr(0, text.find('(')))
    result += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  // After the plain space: two that do not break, the minus, the en dash, infinity, and the sign for ohms.
  constexpr std::array<std::array<std::string_view, 2>, 7> spellings{{{" ", ""},
                                                                      {"\xC2\xA0", ""},
                                                                      {"\xE2\x80\xAF", ""},
                                                                      {"\xE2\x88\x92", "-"},
                                                                      {"\xE2\x80\x93", "-"},
                                                                      {"\xE2\x88\x9E", "inf"},
                                                                      {"\xE2\x84\xA6", "\xCE\xA9"}}};
  for (const auto& [sign, plain] : spellings) {
    for (std::size_t at = result.find(sign); at != std::string::npos; at = result.find(sign, at))
      result.replace(at, sign.size(), plain);
  }
  return result;
}

/// Takes "-2.5", "2,5" or "-inf" off the front of the text.
inline std::optional<double> take_decimal(std::string_view& text) {
  const bool negative = text.substr(0, 1) == "-";
  if (negative || text.substr(0, 1) == "+") text.remove_prefix(1);
  if (text.substr(0, 3) == "inf") {
    text.remove_prefix(3);
    return negative ? -HUGE_VAL : HUGE_VAL;
  }
  std::optional<double> digits;
  double divisor = 1;
  for (bool past_point = false; !text.empty(); text.remove_prefix(1)) {
    if (text[0] >= '0' && text[0] <= '9') {
      digits = 10 * digits.value_or(0) + (text[0] - '0');
      if (past_point) divisor *= 10;
    } else if (!past_point && (text[0] == '.' || text[0] == ',')) {
      past_point = true;
    } else {
      break;
    }
  }
  if (!digits) return std::nullopt;
  return (negative ? -*digits : *digits) / divisor;
}

/// Reads what the functions above write, and "-6 dB", "2k", "0.2 s", "50%" or "4:1" where they make sense.
inline std::optional<double> value_in(const Control& control, std::string_view typed) {
  const std::string text = squeezed(typed);
  if (control.kind == Kind::toggle && (text == "on" || text == "off")) return text == "on" ? 1 : 0;
  std::string_view rest = text;
  std::optional<double> number = take_decimal(rest);
  if (number && rest.substr(0, 1) == "e") {
    rest.remove_prefix(1);
    const std::optional<double> exponent = take_decimal(rest);
    number = exponent ? std::optional(*number * std::pow(10.0, *exponent)) : std::nullopt;
  }
  if (!number || std::isnan(*number)) return std::nullopt;
  if (takes_kilo(control) && rest.substr(0, 1) == "k") {
    rest.remove_prefix(1);
    *number *= 1000;
  }
  // No factor is written with a plus, and a level below 0 is a factor only if the control reaches it.
  const bool has_sign_of_decibels = text[0] == '+' || *number < std::min(control.minimum, 0.0);
  const bool in_decibels = rest == "db" || rest == "dbfs" || rest == "dbtp";
  if (control.kind == Kind::level && (in_decibels || (rest.empty() && has_sign_of_decibels)))
    return control.held(std::pow(10.0, *number / 20));
  if (control.unit == "dB" && in_decibels) return control.held(*number);
  if (control.kind == Kind::number && control.unit.empty() && rest == ":1") return control.held(*number);
  if (rest.empty() || rest == squeezed(control.unit)) return control.held(*number);
  if (control.unit == "\xCE\xA9" && (rest == "ohm" || rest == "ohms")) return control.held(*number);
  if (control.unit == "ms" && rest == "s") return control.held(*number * 1000);
  if (control.unit.empty() && rest == "%") return control.held(*number / 100);
  return std::nullopt;
}

inline bool continues_a_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

/// As much UTF-8 as fits before a final 0, in whole characters.
inline void copy_text(std::string_view text, char* to, std::size_t size) {
  std::size_t length = std::min(text.size(), size - 1);
  while (length > 0 && length < text.size() && continues_a_character(text[length])) --length;
  *std::copy_n(text.begin(), length, to) = 0;
}

}  // namespace patchfuse::plugin
