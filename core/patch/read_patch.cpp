#include <fstream>
#include <set>

#include "core/patch/comments.hpp"
#include "core/patch/endpoints.hpp"
#include "core/patch/identity.hpp"
#include "core/patch/other_files.hpp"
#include "core/patch/patch_file.hpp"
#include "core/patch/read_controls.hpp"
#include "core/patch/read_points.hpp"
#include "core/patch/stray_commas.hpp"
#include "core/patch/yaml_tree.hpp"
#include "core/text/decode.hpp"
#include "core/types/quantity.hpp"

namespace patchfuse {
namespace {

/// Reads one patch: the file's own, or the one that `path` leads to.
class PatchReader : EntryReader {
 public:
  PatchReader(const Registry& registry, Report& report, CommentPlaces& places, std::vector<std::size_t> path = {})
      : EntryReader(report), registry_(registry), places_(places), path_(std::move(path)) {}

  Patch read(const YamlItem& root) {
    if (path_.empty() && root.kind != Kind::map)
      fail({1, 1}, "this is not a patch; a patch starts with the line 'patchfuse: 1'");
    std::vector<Entry> sections = entries(root, KeyCase::ignored, "a patch");
    check_version(sections);
    // The other sections name nodes, so those come first wherever they stand.
    std::ranges::stable_partition(sections, [](const Entry& entry) { return entry.key == "nodes"; });
    for (const Entry& section : sections) {
      entry_lines_[section.location.line] = section.key;
      read_section(section);
    }
    // Where entries share a line, the outermost has its comments.
    for (const auto& [line, key] : entry_lines_) places_[line] = {path_, key};
    return std::move(patch_);
  }

 private:
  void check_version(const std::vector<Entry>& sections) {
    const auto entry = std::ranges::find(sections, "patchfuse", &Entry::key);
    if (entry == sections.end() && !path_.empty()) return;
    if (entry == sections.end())
      return report_.error({1, 1}, "the format version is missing; add the line 'patchfuse: 1'");
    const Parsed<double> parsed = parse_quantity(entry->value->text, Unit::none);
    const double* version = std::get_if<double>(&parsed);
    if (version != nullptr && *version > patch_format_version) {
      fail(entry->value->location,
           concat("format version ", *version, " is newer than this patchfuse, which reads version ",
                  patch_format_version, "; update patchfuse"));
    }
    if (version == nullptr || *version != patch_format_version) {
      report_.error(entry->location,
                    concat(quote(entry->value->text), " is not a format version; write 'patchfuse: 1'"));
    }
  }

  void read_section(const Entry& section) {
    if (section.key == "name") patch_.name = optional_text(section);
    if (section.key == "description") patch_.description = trim(optional_text(section));
    if (section.key == "channels") read_channels(section);
    if (section.key == "normalize") read_normalize(section);
    if (section.key == "nodes") read_nodes(section);
    if (section.key == "wires") read_wires(section);
    if (section.key == "expose") ControlsReader(patch_, entry_lines_, report_).read_expose(section);
    if (section.key == "macros") ControlsReader(patch_, entry_lines_, report_).read_macros(section);
    if (section.key == "author") patch_.author = optional_text(section);
    if (section.key == "version") patch_.version = optional_text(section);
    if (section.key == "id") patch_.id = checked_text(section, fault_in_id);
    if (section.key == "colour") read_colour(section);
    if (section.key == "tags") read_tags(section);
    if (section.key == "patches") read_patches(section);
    if (section.key == "layout") read_layout(section);
    if (section.key == "notes") read_notes(section);
    if (!contains(patch_keys(), section.key)) {
      report_.error(section.location,
                    concat("unknown key ", quote(section.key), suggestion(section.key, patch_keys())));
    }
  }

  void read_colour(const Entry& section) {
    patch_.colour = checked_text(section, fault_in_colour);
    if (section.value->kind != Kind::empty || !section.value->text.empty()) return;
    report_.error(section.location,
                  R"('colour' has no value, because a bare '#' starts a comment; put it in quotes, as in "#d9822b")");
  }

  void read_tags(const Entry& section) {
    for (const YamlItem& item : list(section, "[guitar, live]")) {
      if (trim(item.text).empty()) {
        report_.error(item.location, "a tag is a word or a few, as in [guitar, high gain]");
      } else {
        patch_.tags.emplace_back(trim(item.text));
      }
    }
  }

  void read_patches(const Entry& section) {
    if (section.value->items.size() > 2 * limits::nodes)
      fail(section.location, concat("the patch holds more patches than the limit of ", limits::nodes));
    for (const Entry& entry : entries(*section.value, KeyCase::kept, "'patches'")) {
      std::vector<std::size_t> path = path_;
      path.push_back(patch_.patches.size());
      patch_.patches.push_back(
          {entry.key, PatchReader(registry_, report_, places_, path).read(*entry.value), entry.location});
      entry_lines_.emplace(entry.location.line, comment_key(patch_.patches.back()));
    }
  }

  void read_channels(const Entry& section) {
    const std::string choice = lowercase(trim(scalar(section).value_or("mono")));
    if (choice == "stereo") patch_.channels = Channels::stereo;
    if (choice != "stereo" && choice != "mono") {
      report_.error(section.value->location,
                    concat("channels: ", quote(choice), " is not a choice", suggestion(choice, {"mono", "stereo"})));
    }
  }

  void read_normalize(const Entry& section) {
    const std::optional<std::string> text = scalar(section);
    if (!text) return;
    const Parsed<double> peak = parse_number(*text, normalize_parameter());
    if (const double* number = std::get_if<double>(&peak)) {
      patch_.normalize = *number;
    } else {
      report_.error(section.value->location, "normalize: " + std::get<std::string>(peak));
    }
  }

  void read_nodes(const Entry& section) {
    if (section.value->items.size() > 2 * limits::nodes) {
      fail(section.location, concat("the patch has more nodes than the limit of ", limits::nodes));
    }
    for (const Entry& entry : entries(*section.value, KeyCase::kept, "'nodes'")) {
      Node node{.name = entry.key, .location = entry.location, .type_location = entry.location};
      const YamlItem mended = with_text_rejoined(*entry.value, registry_, report_);
      const std::string what = concat("node ", quote(entry.key), ", as in {type: drive, amount: 2},");
      for (const Entry& parameter : entries(mended, KeyCase::ignored, what)) {
        if (holds_points(parameter)) {
          node.parameters.push_back(read_points(parameter));
          continue;
        }
        const std::optional<std::string> value = scalar(parameter);
        if (value && parameter.key == "type") {
          node.type = lowercase(trim(*value));
          node.type_location = parameter.value->location;
        } else if (value) {
          node.parameters.push_back({parameter.key, *value, parameter.location, parameter.value->location});
        }
      }
      entry_lines_.emplace(entry.location.line, comment_key(node));
      patch_.nodes.push_back(std::move(node));
    }
  }

  void read_wires(const Entry& section) {
    const EndpointParser parser(patch_);
    std::set<std::string> known;
    for (const YamlItem& item : list(section, "'- in -> clip -> out'")) {
      const std::vector<Endpoint> stops = parser.chain(item.text, item.location);
      if (stops.size() < 2 || std::ranges::find(stops, "", &Endpoint::node) != stops.end()) {
        report_.error(item.location, concat(item.text.empty() ? "this" : quote(item.text),
                                            " is not a wire; write it as 'from -> to'"));
        continue;
      }
      for (std::size_t i = 1; i < stops.size(); ++i) {
        Wire wire{stops[i - 1], stops[i]};
        // In the middle of a chain, a port serves the side that it is on, and the other side takes the first.
        if (i > 1 && !is_output(wire.from) && !is_side(wire.from)) wire.from.port.clear();
        if (i + 1 < stops.size() && is_output(wire.to)) wire.to.port.clear();
        entry_lines_.emplace(item.location.line, comment_key(wire));
        if (known.insert(comment_key(wire)).second) patch_.wires.push_back(std::move(wire));
        if (patch_.wires.size() > limits::wires) {
          fail(item.location, concat("the patch has more wires than the limit of ", limits::wires));
        }
      }
    }
  }

  [[nodiscard]] bool is_output(const Endpoint& endpoint) const {
    const Node* node = endpoint.port.empty() ? nullptr : patch_.find(endpoint.node);
    if (node != nullptr && registry_.is_patch_node(*node)) return endpoint.port == "out";
    const NodeType* type = node == nullptr ? nullptr : registry_.find(node->type);
    return type != nullptr && contains(ports_of(*type, lenient_settings(*type, *node)).outputs, endpoint.port);
  }

  /// A stereo patch, as a node, has `left` and `right` among both its inputs and its outputs.
  [[nodiscard]] bool is_side(const Endpoint& endpoint) const {
    const Node* node = endpoint.port == "left" || endpoint.port == "right" ? patch_.find(endpoint.node) : nullptr;
    return node != nullptr && registry_.is_patch_node(*node);
  }

  std::optional<Position> position(const Entry& entry) {
    std::vector<double> numbers;
    for (const YamlItem& item : entry.value->items) {
      const Parsed<double> parsed = parse_quantity(item.text, Unit::none);
      const double* number = std::get_if<double>(&parsed);
      if (number != nullptr && std::abs(*number) <= 1e7) numbers.push_back(*number);
    }
    if (numbers.size() == 2 && entry.value->items.size() == 2) return Position{numbers[0], numbers[1]};
    report_.error(entry.location, "a position is two numbers below ten million, such as [160, 80]");
    return std::nullopt;
  }

  void read_layout(const Entry& section) {
    const EndpointParser parser(patch_);
    for (const Entry& entry : entries(*section.value, KeyCase::kept, "'layout'")) {
      const std::optional<Position> place = position(entry);
      const std::optional<std::string> node = parser.node(entry.key);
      if (place && node) patch_.layout[*node] = *place;
      if (place && !node)
        report_.warning(entry.location, concat("the layout places ", quote(entry.key), ", but there is no such node"));
    }
  }

  void read_notes(const Entry& section) {
    for (const YamlItem& item : list(section, "'- {text: Turn drive first, at: [120, -80]}'")) {
      Note& note = patch_.notes.emplace_back();
      for (const Entry& entry : entries(item, KeyCase::ignored, "a note, as in {text: Hello, at: [120, -80]},")) {
        if (entry.key == "text") {
          note.text = optional_text(entry);
        } else if (entry.key == "at") {
          note.position = position(entry).value_or(Position{});
        } else {
          report_.error(entry.location,
                        concat("a note has 'text' and 'at', but no ", quote(entry.key),
                               entry.value->kind == Kind::empty ? "; put text with commas in quotes" : ""));
        }
      }
      entry_lines_.emplace(item.location.line, comment_key(note));
    }
  }

  const Registry& registry_;
  CommentPlaces& places_;
  std::vector<std::size_t> path_;
  Patch patch_;
  std::map<int, std::string> entry_lines_;
};

}  // namespace

Patch read_patch(std::string_view bytes, const Registry& registry, Report& report) {
  if (const std::optional<std::string> fault = fault_of_other_file(bytes)) {
    report.error({}, *fault);
    report.throw_if_failed();
  }
  if (bytes.size() > limits::patch_bytes) {
    report.error({1, 1}, "the file is larger than the limit of 1 MiB for a patch");
    report.throw_if_failed();
  }
  const std::string text = decode_text(bytes);
  CommentPlaces places;
  Patch patch = PatchReader(registry, report, places).read(parse_yaml(text, report));
  attach_comments(text, places, patch);
  return patch;
}

std::string read_patch_bytes(const std::filesystem::path& file) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) throw Error(file.string(), "this is a folder, not a patch");
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw Error(file.string(), "cannot open the patch: " + std::generic_category().message(errno));
  std::string bytes(limits::patch_bytes + 1, '\0');
  stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (stream.bad()) throw Error(file.string(), "cannot read the patch: " + std::generic_category().message(errno));
  bytes.resize(static_cast<std::size_t>(stream.gcount()));
  return bytes;
}

}  // namespace patchfuse
