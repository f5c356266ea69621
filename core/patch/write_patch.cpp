#include <algorithm>

#include "core/patch/comments.hpp"
#include "core/patch/patch_file.hpp"
#include "core/types/points.hpp"

namespace patchfuse {
namespace {

constexpr std::size_t line_width = 110;

/// Characters that YAML or `decode_text` would change, unless they are escaped.
const std::vector<std::pair<std::string_view, std::string_view>> escapes{
    {"\\", "\\\\"},        {"\"", "\\\""},        {"\n", "\\n"},         {"\u00A0", "\\u00A0"},
    {"\u2007", "\\u2007"}, {"\u2009", "\\u2009"}, {"\u202F", "\\u202F"}, {"\u200B", "\\u200B"},
    {"\uFEFF", "\\uFEFF"}, {"\u0085", "\\u0085"}, {"\u2028", "\\u2028"}, {"\u2029", "\\u2029"}};

std::string escaped(std::string text) {
  for (const auto& [from, to] : escapes) text = replace_all(text, from, to);
  std::string result;
  for (const char byte : text) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    const bool control = (byte >= 0 && byte < ' ') || byte == 127;
    result += control ? concat("\\x", digits[byte / 16], digits[byte % 16]) : std::string(1, byte);
  }
  return result;
}

enum class Within { line, brackets };

std::string scalar(const std::string& text, Within within) {
  const std::string safe = escaped(text);
  const auto starts_plainly = [](char first) {
    return is_letter(first) || is_digit(first) || first == '_' || first < 0;
  };
  const bool plain = !text.empty() && safe == replace_all(text, "\"", "\\\"") && trim(text) == text &&
                     lowercase(text) != "null" && (starts_plainly(text[0]) || (text[0] == '-' && is_digit(text[1]))) &&
                     text.find_first_of(within == Within::brackets ? ":#,[]{}?" : ":#") == std::string::npos;
  return plain ? text : concat('"', safe, '"');
}

std::string bracketed(const Names& items) {
  Names scalars;
  for (const std::string& item : items) scalars.push_back(scalar(item, Within::brackets));
  return concat("[", join(scalars, ", "), "]");
}

/// Points are written as a list if that reads back as the same text.
std::string parameter_value(const std::string& text) {
  const std::optional<std::vector<Names>> lists = split_lists(text);
  if (!lists || lists->empty() || join_lists(*lists) != text) return scalar(text, Within::brackets);
  Names pairs;
  for (const Names& values : *lists) pairs.push_back(bracketed(values));
  return concat("[", join(pairs, ", "), "]");
}

class PatchWriter {
 public:
  /// An inner patch has a margin.
  PatchWriter(const Patch& patch, std::string margin) : patch_(patch), margin_(std::move(margin)) {}

  std::string write() {
    if (margin_.empty() || patch_.comments.contains("patchfuse")) section("patchfuse", concat(patch_format_version));
    if (!patch_.name.empty()) section("name", scalar(patch_.name, Within::line));
    if (!patch_.description.empty()) section("description", scalar(patch_.description, Within::line));
    if (!patch_.author.empty()) section("author", scalar(patch_.author, Within::line));
    if (!patch_.version.empty()) section("version", scalar(patch_.version, Within::line));
    if (!patch_.id.empty()) section("id", scalar(patch_.id, Within::line));
    if (!patch_.colour.empty()) section("colour", scalar(patch_.colour, Within::line));
    if (!patch_.tags.empty()) section("tags", bracketed(patch_.tags));
    if (patch_.channels == Channels::stereo) section("channels", "stereo");
    if (patch_.normalize) section("normalize", format_number(*patch_.normalize));
    write_patches();
    write_nodes();
    write_wires();
    write_macros();
    if (patch_.expose) write_expose(*patch_.expose);
    write_layout();
    write_notes();
    comments_above("", "");
    return std::move(text_);
  }

 private:
  void comments_above(const std::string& key, std::string_view indent) {
    const auto found = patch_.comments.find(key);
    if (found == patch_.comments.end()) return;
    for (const std::string& comment : found->second.above) text_ += concat(margin_, indent, comment, "\n");
  }

  void entry(const std::string& key, std::string_view indent, const std::string& content) {
    comments_above(key, indent);
    const auto found = patch_.comments.find(key);
    const std::string beside = found == patch_.comments.end() ? "" : found->second.beside;
    text_ += concat(margin_, indent, content, beside.empty() ? "" : "  ", beside, "\n");
  }

  void section(const std::string& key, const std::string& value) {
    entry(key, "", concat(key, value.empty() ? ":" : ": ", value));
  }

  void write_patches() {
    if (!patch_.patches.empty()) section("patches", "");
    for (const InnerPatch& inner : patch_.patches) {
      entry(comment_key(inner), "  ", scalar(inner.name, Within::line) + ":");
      text_ += PatchWriter(inner.patch, margin_ + "    ").write();
    }
  }

  void write_nodes() {
    section("nodes", patch_.nodes.empty() ? "{}" : "");
    for (const Node& node : patch_.nodes) {
      Names fields{"type: " + scalar(node.type, Within::brackets)};
      for (const Assignment& parameter : node.parameters) {
        fields.push_back(concat(scalar(parameter.name, Within::brackets), ": ", parameter_value(parameter.value)));
      }
      entry(comment_key(node), "  ", concat(scalar(node.name, Within::line), ": {", join(fields, ", "), "}"));
    }
  }

  [[nodiscard]] bool continues(const Wire& last, const Wire& next) const {
    return last.to.port.empty() && next.from == last.to && !patch_.comments.contains(comment_key(next));
  }

  void write_wires() {
    const std::vector<Wire>& wires = patch_.wires;
    section("wires", wires.empty() ? "[]" : "");
    for (std::size_t next = 0; next < wires.size();) {
      const Wire& first = wires[next];
      std::string chain = to_string(first.from);
      for (bool more = true; more;) {
        chain += " -> " + to_string(wires[next++].to);
        more = next < wires.size() && continues(wires[next - 1], wires[next]) && chain.size() < line_width - 20;
      }
      entry(comment_key(first), "  ", "- " + scalar(chain, Within::line));
    }
  }

  void write_macros() {
    if (!patch_.macros.empty()) section("macros", "");
    for (const Macro& macro : patch_.macros) {
      const std::string key = comment_key(macro);
      entry(key, "  ", scalar(macro.name, Within::line) + ":");
      if (!macro.label.empty()) entry(key + "/label", "    ", "label: " + scalar(macro.label, Within::line));
      if (!macro.symbol.empty()) entry(key + "/symbol", "    ", "symbol: " + scalar(macro.symbol, Within::line));
      if (!macro.value.empty()) entry(key + "/value", "    ", "value: " + scalar(macro.value, Within::line));
      entry(key + "/turns", "    ", macro.turns.empty() ? "turns: {}" : "turns:");
      for (const Turn& turn : macro.turns) {
        entry(comment_key(macro, turn), "      ",
              concat(scalar(to_string(turn.knob), Within::line), ": ", bracketed({turn.ends.from, turn.ends.to})));
      }
    }
  }

  [[nodiscard]] std::string exposed_entry(const Endpoint& knob) const {
    std::string name = scalar(to_string(knob), Within::brackets);
    const Control* control = patch_.find_control(knob);
    if (control == nullptr || control->states_nothing()) return name;
    Names fields{"knob: " + name};
    if (!control->symbol.empty()) fields.push_back("symbol: " + scalar(control->symbol, Within::brackets));
    if (!control->label.empty()) fields.push_back("label: " + scalar(control->label, Within::brackets));
    if (control->range) fields.push_back("range: " + bracketed({control->range->from, control->range->to}));
    return concat("{", join(fields, ", "), "}");
  }

  void write_expose(const std::vector<Endpoint>& knobs) {
    Names entries;
    bool bare = true;
    for (const Endpoint& knob : knobs) {
      entries.push_back(exposed_entry(knob));
      bare = bare && !entries.back().starts_with('{') && !patch_.comments.contains(comment_key(knob));
    }
    const std::string in_one_line = concat("[", join(entries, ", "), "]");
    if (bare && in_one_line.size() <= line_width) return section("expose", in_one_line);
    section("expose", "");
    for (std::size_t i = 0; i < knobs.size(); ++i) entry(comment_key(knobs[i]), "  ", "- " + entries[i]);
  }

  void write_layout() {
    if (!patch_.layout.empty()) section("layout", "");
    std::map<std::string, Position> left = patch_.layout;
    const auto write_place = [&](const std::string& name) {
      if (const auto place = left.extract(name))
        text_ +=
            concat(margin_, "  ", scalar(name, Within::line), ": [", place.mapped().x, ", ", place.mapped().y, "]\n");
    };
    write_place("in");
    for (const Node& node : patch_.nodes) write_place(node.name);
    while (!left.empty()) write_place(std::string(left.begin()->first));
  }

  void write_notes() {
    if (!patch_.notes.empty()) section("notes", "");
    for (const Note& note : patch_.notes) {
      entry(comment_key(note), "  ",
            concat("- {text: ", scalar(note.text, Within::brackets), ", at: [", note.position.x, ", ", note.position.y,
                   "]}"));
    }
  }

  const Patch& patch_;
  std::string margin_;
  std::string text_;
};

}  // namespace

std::string to_yaml(const Patch& patch) { return PatchWriter(patch, "").write(); }

}  // namespace patchfuse
