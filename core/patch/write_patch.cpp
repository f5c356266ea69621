#include <algorithm>

#include "core/patch/comments.hpp"
#include "core/patch/patch_file.hpp"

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

class PatchWriter {
 public:
  explicit PatchWriter(const Patch& patch) : patch_(patch) {}

  std::string write() {
    section("patchfuse", concat(patch_format_version));
    if (!patch_.name.empty()) section("name", scalar(patch_.name, Within::line));
    if (!patch_.description.empty()) section("description", scalar(patch_.description, Within::line));
    if (patch_.channels == Channels::stereo) section("channels", "stereo");
    if (patch_.normalize) section("normalize", format_number(*patch_.normalize));
    write_nodes();
    write_wires();
    if (patch_.expose) write_expose(*patch_.expose);
    write_layout();
    comments_above("", "");
    return std::move(text_);
  }

 private:
  void comments_above(const std::string& key, std::string_view indent) {
    const auto found = patch_.comments.find(key);
    if (found == patch_.comments.end()) return;
    for (const std::string& comment : found->second.above) text_ += concat(indent, comment, "\n");
  }

  void entry(const std::string& key, std::string_view indent, const std::string& content) {
    comments_above(key, indent);
    const auto found = patch_.comments.find(key);
    const std::string beside = found == patch_.comments.end() ? "" : found->second.beside;
    text_ += concat(indent, content, beside.empty() ? "" : "  ", beside, "\n");
  }

  void section(const std::string& key, const std::string& value) {
    entry(key, "", concat(key, value.empty() ? ":" : ": ", value));
  }

  void write_nodes() {
    section("nodes", patch_.nodes.empty() ? "{}" : "");
    for (const Node& node : patch_.nodes) {
      Names fields{"type: " + scalar(node.type, Within::brackets)};
      for (const Assignment& parameter : node.parameters) {
        fields.push_back(
            concat(scalar(parameter.name, Within::brackets), ": ", scalar(parameter.value, Within::brackets)));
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

  void write_expose(const std::vector<Endpoint>& knobs) {
    Names names;
    for (const Endpoint& knob : knobs) names.push_back(scalar(to_string(knob), Within::brackets));
    const std::string in_one_line = concat("[", join(names, ", "), "]");
    if (in_one_line.size() <= line_width) return section("expose", in_one_line);
    section("expose", "");
    for (const std::string& name : names) text_ += concat("  - ", name, "\n");
  }

  void write_layout() {
    if (!patch_.layout.empty()) section("layout", "");
    std::map<std::string, Position> left = patch_.layout;
    const auto write_place = [&](const std::string& name) {
      if (const auto place = left.extract(name))
        text_ += concat("  ", scalar(name, Within::line), ": [", place.mapped().x, ", ", place.mapped().y, "]\n");
    };
    write_place("in");
    for (const Node& node : patch_.nodes) write_place(node.name);
    while (!left.empty()) write_place(std::string(left.begin()->first));
  }

  const Patch& patch_;
  std::string text_;
};

}  // namespace

std::string to_yaml(const Patch& patch) { return PatchWriter(patch).write(); }

}  // namespace patchfuse
