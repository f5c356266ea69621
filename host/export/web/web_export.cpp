#include <patchfuse/export.hpp>

#include <algorithm>
#include <cmath>

#include "core/graph/knob_style.hpp"
#include "core/patch/endpoints.hpp"
#include "core/types/quantity.hpp"
#include "embedded/web_engine.hpp"
#include "embedded/web_files.hpp"
#include "embedded/web_frame.hpp"
#include "embedded/web_knobs.hpp"
#include "embedded/web_loop.hpp"
#include "embedded/web_module.hpp"
#include "embedded/web_notices.hpp"
#include "embedded/web_page.hpp"
#include "embedded/web_player.hpp"
#include "embedded/web_render.hpp"
#include "embedded/web_scope.hpp"
#include "embedded/web_style.hpp"
#include "embedded/web_worklet.hpp"
#include "host/audio/demo.hpp"
#include "host/export/build_folder.hpp"
#include "host/export/cpp_export.hpp"
#include "host/export/seal.hpp"
#include "host/export/web/web_palette.hpp"
#include "host/library.hpp"
#include "host/render/render.hpp"
#include "jit/passes/keyed_knobs.hpp"

namespace patchfuse {
namespace {

constexpr std::string_view web_packages =
    "install clang-19, lld-19, wasi-libc, libc++-19-dev-wasm32, libc++abi-19-dev-wasm32 and "
    "libclang-rt-19-dev-wasm32, or name another Clang in WASM_CXX";

std::string webassembly_of(const CppExport& effect, const ExportOptions& options) {
  Compiler compiler{words_from_environment("WASM_CXX", "clang++-19"), std::string(web_packages)};
  compiler.command.insert(compiler.command.end(),
                          {"--target=wasm32-wasi", "-std=c++17", "-O2", "-msimd128", "-fno-exceptions", "-fno-rtti",
                           "-mexec-model=reactor", "-Wl,--strip-all,--stack-first,-z,stack-size=1048576"});
  BuildFolder folder(options.progress);
  folder.write("effect.hpp", effect.header);
  const std::string source = folder.write("module.cpp", embedded::web_module);
  try {
    return folder.build(compiler, {}, {{source}, "module.wasm"});
  } catch (const BuildError& error) {
    if (error.reason.ends_with(web_packages)) throw;
    throw BuildError(concat(trim(error.reason), "\nIf a header, a library or the linker is missing, ", web_packages));
  }
}

std::string base64_of(std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::string_view group = bytes.substr(at, 3);
    std::size_t bits = 0;
    for (std::size_t i = 0; i < 3; ++i)
      bits = 256 * bits + (i < group.size() ? static_cast<unsigned char>(group[i]) : 0U);
    for (std::size_t i = 0; i < 4; ++i) text += i <= group.size() ? digits[bits >> (18 - 6 * i) & 63U] : '=';
  }
  return text;
}

std::string low_bytes_first(std::size_t number, std::size_t count) {
  std::string bytes;
  for (std::size_t i = 0; i < count; ++i) bytes += static_cast<char>(number >> (8 * i));
  return bytes;
}

/// As 16-bit WAV.
std::string demo_loop_for(const Patch& patch) {
  const std::unique_ptr<AudioReader> demo = open_demo(contains(patch.tags, "drums") ? Demo::drums : Demo::guitar);
  const std::size_t channels = demo->info.channels;
  const std::size_t rate = demo->info.sample_rate;
  std::string data;
  for (std::vector<float> frame(channels); demo->read(frame) > 0;) {
    for (const float sample : frame) data += low_bytes_first(std::lround(32767 * std::clamp(sample, -1.0F, 1.0F)), 2);
  }
  return concat("RIFF", low_bytes_first(36 + data.size(), 4), "WAVEfmt ", low_bytes_first(16, 4), low_bytes_first(1, 2),
                low_bytes_first(channels, 2), low_bytes_first(rate, 4), low_bytes_first(2 * channels * rate, 4),
                low_bytes_first(2 * channels, 2), low_bytes_first(16, 2), "data", low_bytes_first(data.size(), 4),
                data);
}

/// For an element's text or a quoted attribute. Nothing of the patch's goes into a script.
std::string html_text(std::string_view text) {
  std::string result;
  for (const char byte : plain_text(text)) {
    const bool is_markup = std::string_view("<>&\"'").find(byte) != std::string_view::npos;
    result += is_markup ? concat("&#", int{byte}, ";") : std::string(1, byte);
  }
  return result;
}

/// A blank line ends a paragraph, and each copyright has a line of its own.
std::string notices_html() {
  std::string html;
  for (const std::string_view paragraph : split(embedded::web_notices, "\n\n"))
    html += concat("    <p>", replace_all(html_text(trim(paragraph)), " Copyright (c)", "<br>Copyright (c)"), "</p>\n");
  return html;
}

/// As web_knobs.js takes it.
std::string_view unit_shown(const KnobInfo& knob, const Patch& patch, const Outline& outline) {
  if (reads_in_percent(outline, EndpointParser(patch).endpoint(knob.name))) return "%";
  return knob.unit == Unit::gain ? "gain" : symbol_of(knob.unit);
}

std::string control_html(const KnobInfo& knob, const std::string& symbol, std::string_view unit, bool idle) {
  constexpr std::array<std::string_view, 3> tapers{"linear", "logarithmic", "reciprocal"};
  return concat("    <label class=\"knob", idle ? " idle" : "", "\"><span dir=\"auto\">", html_text(control_name(knob)),
                "</span>", idle ? "<small>needs a side-chain</small>" : "",
                "<span class=\"dial\"><input type=\"range\" name=\"", symbol, "\" min=\"", knob.usual.minimum,
                "\" max=\"", knob.usual.maximum, "\" step=\"any\" value=\"", knob.initial, "\" data-taper=\"",
                tapers.at(static_cast<std::size_t>(knob.taper)), "\" data-unit=\"", unit, "\" autocomplete=\"off\"",
                idle ? " disabled" : "", "></span><output aria-hidden=\"true\"></output></label>\n");
}

std::string controls_html(const Patch& patch, const CppExport& effect) {
  Report report(patch.file.string());
  const Names idle =
      effect.has_sidechain ? keyed_knobs(*lower_patch(patch, {.exposed_knobs_only = true}, report)) : Names{};
  const Outline outline(patch, node_types());
  std::string html;
  for (std::size_t i = 0; i < effect.knobs.size(); ++i) {
    const KnobInfo& knob = effect.knobs[i];
    html += control_html(knob, effect.params[i], unit_shown(knob, patch, outline), contains(idle, knob.name));
  }
  return html;
}

std::string credits_of(const Patch& patch, const CppExport& effect) {
  Names parts;
  if (!patch.author.empty()) parts.push_back("By " + patch.author);
  if (!patch.version.empty()) parts.push_back("Version " + patch.version);
  if (effect.has_sidechain) parts.emplace_back("Its side-chain is silent here");
  return join(parts, " · ");
}

}  // namespace

void export_web(const Patch& patch, const std::filesystem::path& file, const ExportOptions& options) {
  refuse_to_overwrite(patch.file, file);
  const bool linked = needs_channels_together(patch);
  const CppExport effect = make_cpp_export(
      patch,
      {.name = "Effect", .oversample = options.oversample, .channels = linked ? 2 : 1, .antialias = options.antialias});
  const Patch shown = credited(patch, options);
  const std::string name = (file == "-" ? patch.file : file).stem().string();
  const std::string title = trim(shown.name).empty() ? name : shown.name;
  const std::string_view layout = linked ? "linked" : "mono";
  const std::string page =
      fill(embedded::web_frame, {{"TITLE", html_text(title)},
                                 {"NAME", html_text(name)},
                                 {"DESCRIPTION", html_text(shown.description)},
                                 {"CREDITS", html_text(credits_of(shown, effect))},
                                 {"PALETTE", css_palette(patch.colour, title)},
                                 {"NOTICES", notices_html()},
                                 {"LAYOUT", std::string(patch.channels == Channels::stereo ? "stereo" : layout)},
                                 {"CONTROLS", controls_html(patch, effect)},
                                 {"MODULE", base64_of(webassembly_of(effect, options))},
                                 {"DEMO", base64_of(demo_loop_for(patch))},
                                 {"STYLE", embedded::web_style},
                                 {"SHARED", concat(embedded::web_engine, embedded::web_loop)},
                                 {"WORKLET", embedded::web_worklet},
                                 {"SCRIPT", concat(embedded::web_files, embedded::web_knobs, embedded::web_scope,
                                                   embedded::web_player, embedded::web_render, embedded::web_page)}});
  write_file(file, sealed(page, Seal::markup), replacing(file, options));
}

}  // namespace patchfuse
