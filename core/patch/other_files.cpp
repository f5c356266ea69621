#include "core/patch/other_files.hpp"

#include <algorithm>

#include "core/text/decode.hpp"
#include "core/text/text.hpp"

namespace patchfuse {
namespace {

using Marks = std::initializer_list<std::string_view>;

bool starts_with_any(std::string_view text, Marks marks) {
  return std::ranges::any_of(marks, [text](std::string_view mark) { return text.starts_with(mark); });
}

bool holds_any(std::string_view text, Marks marks) {
  return std::ranges::any_of(marks,
                             [text](std::string_view mark) { return text.find(mark) != std::string_view::npos; });
}

bool is_audio_file(std::string_view bytes) {
  return starts_with_any(bytes, {"RIFF", "RIFX", "RF64", "BW64", "riff", "FORM", "fLaC", "OggS", "caff", ".snd", "ID3",
                                 "wvpk", "\xFF\xFB", "\xFF\xFA", "\xFF\xF3", "\xFF\xF2", "\xFF\xE3"}) ||
         (bytes.size() > 8 && bytes.substr(4, 4) == "ftyp");
}

/// The program that drew it, or an empty string. The text is in lower case.
std::string_view maker_of_drawing(std::string_view text) {
  if (text.starts_with("version ") && holds_any(text, {"\nsheet "})) return "LTspice";
  if (starts_with_any(text, {"(kicad_sch", "eeschema schematic"})) return "KiCad";
  if (text.starts_with("<qucs schematic")) return "Qucs";
  return text.starts_with("<") && holds_any(text, {"<schematic"}) && holds_any(text, {"circuit."}) ? "LiveSPICE" : "";
}

/// It has a SPICE command, or lines such as "r1 in out 10k". The text is in lower case.
bool is_netlist(std::string_view text) {
  const auto is_card = [](std::string_view line) {
    if (starts_with_any(line, {".model ", ".subckt ", ".include ", ".param ", ".tran ", ".end"})) return true;
    return starts_with_any(line, {"r", "c", "v"}) && split(line, " ").size() >= 4 && !holds_any(line, {":", ","}) &&
           std::ranges::any_of(line, is_digit);
  };
  return std::ranges::count_if(split(text, "\n"), is_card) >= 2;
}

std::string to_play_it(std::string_view type) {
  return concat("; to play it, name it in a patch's node, as in {type: ", type, ", file: FILE}");
}

}  // namespace

std::optional<std::string> fault_of_other_model(std::string_view text) {
  const bool is_rtneural = holds_any(text, {"\"in_shape\""});
  if (!is_rtneural && !holds_any(text, {"\"model_data\"", "\"state_dict\"", "\"residual_channels\""}))
    return std::nullopt;
  return concat("this is ", is_rtneural ? "an AIDA-X or RTNeural" : "a GuitarML (Proteus, NeuralPi or SmartAmp)",
                " model, and patchfuse plays only Neural Amp Modeler's; use a .nam capture of the same gear");
}

std::optional<std::string> fault_of_other_file(std::string_view bytes) {
  if (is_audio_file(bytes) && bytes.find('\0') != std::string_view::npos)
    return "this is audio, not a patch; the patch comes first, as in 'patchfuse render PATCH INPUT', and an impulse "
           "response goes in a patch's convolver node";
  const std::string text = lowercase(trim(decode_text(bytes)));
  if (holds_any(text, {"patchfuse:", "\"patchfuse\":", "nodes:", "wires:", "\"wires\""})) return std::nullopt;
  if (text.starts_with("{")) {
    if (holds_any(text, {"\"architecture\""}))
      return "this is a Neural Amp Modeler capture, not a patch" + to_play_it("capture");
    if (std::optional<std::string> fault = fault_of_other_model(text)) return fault;
  }
  if (const std::string_view maker = maker_of_drawing(text); !maker.empty())
    return concat("this is a circuit drawing from ", maker,
                  ", not a patch; give its SPICE netlist to a patch's circuit node");
  if (is_netlist(text)) return "this is a circuit's SPICE netlist, not a patch" + to_play_it("circuit");
  return std::nullopt;
}

}  // namespace patchfuse
