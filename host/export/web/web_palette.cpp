#include "host/export/web/web_palette.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// Red, green and blue in sRGB, each from 0 to 255.
using Rgb = std::array<int, 3>;

constexpr Rgb black{0, 0, 0};
constexpr Rgb white{255, 255, 255};

std::optional<Rgb> rgb_in(std::string_view text) {
  unsigned number = 0;
  const char* end = text.data() + text.size();
  if (text.size() != 7 || std::from_chars(text.data() + 1, end, number, 16).ptr != end) return std::nullopt;
  return Rgb{static_cast<int>(number >> 16U), static_cast<int>(number >> 8U & 255U), static_cast<int>(number & 255U)};
}

/// A bright colour, whose hue is a hash of the title.
Rgb rgb_for_title(std::string_view title) {
  int hue = 0;
  for (const char byte : title) hue = (hue * 31 + static_cast<unsigned char>(byte)) % 359;
  const auto primary = [hue](int own_hue) {
    const int distance = std::abs((hue - own_hue + 540) % 360 - 180);
    return 90 + 156 * std::clamp(120 - distance, 0, 60) / 60;
  };
  return {primary(0), primary(120), primary(240)};
}

Rgb blended(Rgb base, const Rgb& other, int percent) {
  for (std::size_t i = 0; i < base.size(); ++i) base[i] += (other[i] - base[i]) * percent / 100;
  return base;
}

/// As WCAG 2 defines it.
double contrast(const Rgb& a, const Rgb& b) {
  const auto linear = [](int part) {
    return part <= 10 ? part / 255.0 / 12.92 : std::pow((part / 255.0 + 0.055) / 1.055, 2.4);
  };
  const auto light = [&linear](const Rgb& colour) {
    return 0.05 + 0.2126 * linear(colour[0]) + 0.7152 * linear(colour[1]) + 0.0722 * linear(colour[2]);
  };
  return std::max(light(a) / light(b), light(b) / light(a));
}

/// The colour, with no more white in it than it needs to be read on a dark ground.
Rgb readable_on(const Rgb& ground, const Rgb& colour) {
  int percent = 0;
  while (percent < 100 && contrast(blended(colour, white, percent), ground) < 4.5) ++percent;
  return blended(colour, white, percent);
}

std::string css_variable(std::string_view name, const Rgb& colour) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text = concat("--", name, ": #");
  for (const int part : colour) text += {digits[part / 16], digits[part % 16]};
  return text + ";";
}

}  // namespace

std::string css_palette(std::string_view colour, std::string_view title) {
  const Rgb own = rgb_in(colour).value_or(rgb_for_title(title));
  const Rgb panel = blended({22, 23, 28}, own, 14);
  const Rgb lit_button = blended(panel, white, 10);
  const Rgb scope{10, 11, 14};
  return join(Names{css_variable("colour", own),
                    css_variable("ink", contrast(own, black) > contrast(own, white) ? black : white),
                    css_variable("panel", panel), css_variable("accent", readable_on(lit_button, own)),
                    css_variable("trace", readable_on(scope, own))},
              " ");
}

}  // namespace patchfuse
