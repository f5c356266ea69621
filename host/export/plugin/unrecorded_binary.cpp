#include "host/export/plugin/unrecorded_binary.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <set>

#include "core/text/identifiers.hpp"
#include "host/export/plugin/lasting_ids.hpp"

// Code fills in such a binary's description, so there is no table to read. But each name has its hash beside it, so a
// text is known to be an id or a symbol if its hash is in the binary too.
namespace patchfuse {
namespace {

template <class Number>
std::size_t place_of(Number number, std::string_view bytes) {
  const std::array<char, sizeof number> wanted = std::bit_cast<std::array<char, sizeof number>>(number);
  return bytes.find(std::string_view(wanted.data(), wanted.size()));
}

/// Every four bytes in a row.
class Words {
 public:
  explicit Words(std::string_view bytes) : words_(std::max<std::size_t>(bytes.size(), 3) - 3) {
    for (std::size_t i = 0; i < words_.size(); ++i) std::memcpy(&words_[i], &bytes[i], sizeof words_[i]);
    std::ranges::sort(words_);
  }

  [[nodiscard]] bool has(std::uint32_t word) const { return std::ranges::binary_search(words_, word); }

 private:
  std::vector<std::uint32_t> words_;
};

/// What stands before each 0, back to the last control character. A compiler's own names are left out.
std::set<std::string> texts_in(std::string_view binary) {
  constexpr std::size_t longest_text = 1000;
  std::set<std::string> texts;
  for (std::size_t start = 0, end = 0; end < binary.size(); ++end) {
    if (static_cast<unsigned char>(binary[end]) >= ' ') continue;
    const std::string_view text = binary.substr(start, end - start);
    if (binary[end] == 0 && !text.empty() && text.size() <= longest_text && !text.starts_with("_Z"))
      texts.emplace(text);
    start = end + 1;
  }
  return texts;
}

/// The stereo form's, and then any mono form's. A linker may keep a text as the end of another.
std::set<std::string> form_ids_in(std::string_view binary, const std::set<std::string>& texts) {
  const Words words(binary);
  std::set<std::string> ids;
  for (const std::string& text : texts) {
    for (std::size_t start = 0; start < text.size(); ++start) {
      const std::string id = text.substr(start);
      if (std::ranges::all_of(hashed_id(id), [&words](std::uint32_t word) { return words.has(word); })) ids.insert(id);
    }
  }
  return ids;
}

std::vector<ControlRecord> controls_in(std::string_view binary, const std::set<std::string>& texts,
                                       const std::vector<KnobInfo>& knobs) {
  // The bypass is filled in last. Few words stand this near it, so a text's hash is seldom among them by chance.
  constexpr std::size_t reach = 8192;
  const std::size_t bypass = place_of(control_id(bypass_symbol), binary);
  if (bypass == std::string_view::npos) return {};
  const Words near(binary.substr(bypass - std::min(bypass, reach), reach));
  std::vector<ControlRecord> controls;
  const auto is_new = [&](const std::string& symbol) {
    return symbol != bypass_symbol && near.has(control_id(symbol)) &&
           std::ranges::count(controls, symbol, &ControlRecord::symbol) == 0;
  };
  const auto holds = [binary](double end) { return end == 0 || place_of(end, binary) != std::string_view::npos; };
  const std::vector<KnobInfo> exposed = exposed_knobs(knobs);
  for (const std::vector<KnobInfo>* some : {&exposed, &knobs}) {
    const Names numbered = numbered_param_names(*some);
    const Names lasting = param_names(*some);
    for (std::size_t i = 0; i < some->size(); ++i) {
      const KnobInfo& knob = (*some)[i];
      const std::string& symbol = near.has(control_id(lasting[i])) ? lasting[i] : numbered[i];
      if (is_new(symbol)) {
        controls.push_back(record_of(knob, symbol));
        if (!holds(knob.usual.minimum) || !holds(knob.usual.maximum)) controls.back().range.reset();
      } else if (some == &exposed && !near.has(control_id(symbol)) && texts.contains(knob.label)) {
        controls.push_back({.label = knob.label});
      }
    }
  }
  for (const std::string& text : texts) {
    for (const std::string& symbol : {to_identifier(text), lowercase(to_identifier(text))}) {
      if (is_new(symbol)) controls.push_back({.symbol = symbol, .label = symbol == "node" ? symbol : text});
    }
  }
  return controls;
}

}  // namespace

std::optional<PluginRecord> infer_record(std::string_view binary, const std::vector<KnobInfo>& knobs) {
  const std::set<std::string> texts = texts_in(binary);
  const std::set<std::string> ids = form_ids_in(binary, texts);
  if (ids.empty()) return std::nullopt;
  return PluginRecord{*ids.begin(), ids.size() > 1, controls_in(binary, texts, knobs)};
}

}  // namespace patchfuse
