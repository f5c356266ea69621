#include "jit/simple/simple_class.hpp"

#include "embedded/balance.hpp"
#include "embedded/simple_fir.hpp"
#include "embedded/simple_knob.hpp"
#include "embedded/simple_long_past.hpp"
#include "embedded/simple_past.hpp"
#include "embedded/simple_pieces.hpp"
#include "embedded/simple_settle.hpp"
#include "embedded/simple_template.hpp"
#include "embedded/simple_tidy.hpp"
#include "jit/simple/frame_text.hpp"
#include "jit/simple/setup_text.hpp"
#include "jit/simple/start_text.hpp"

namespace patchfuse {
namespace {

/// What the class's code calls or declares, which no value may hide. Members are here without their last underscore.
constexpr std::string_view words_in_a_simple_class =
    "inputs outputs sidechain frames i c k each phase held moved knob knobs stepped now started sample_rate latency "
    "channels has_sidechain params param prepare reset set process update move_knobs start_at_rest finite_or_zero "
    "tidy fir look_up piece_start settle pascal cdecl hyper interface";

constexpr std::string_view settle_declaration = R"(
/// The states that a recursion comes to rest in: those that `frame` leaves as they are. It follows the class.
template <std::size_t Count, class Frame>
std::array<double, Count> settle(Frame frame, const std::array<double, Count>& delays = {}) noexcept;
)";

constexpr std::string_view stepped_knobs =
    "  double stepped(Param param) const noexcept { return stepped_[static_cast<std::size_t>(param)]; }\n";

/// The support code that a patch needs. What a reader can do without comes after the class.
struct SimpleSupport {
  SimpleSupport(const Members& members, const Rest& rest) {
    const Program& program = members.program;
    const auto has = [&](Op op) {
      return std::ranges::any_of(members.live.values, [&](ValueId id) { return program[id].op == op; });
    };
    const auto is_fixed = [](const std::pair<const LineId, Members::Past>& past) {
      return past.second.size.has_value();
    };
    const bool has_long_pasts = !std::ranges::all_of(members.pasts, is_fixed);
    uses_heap = has_long_pasts || !members.live.inserts.empty();
    steps_knobs = has(Op::stepped_knob);
    hears_input = has(Op::input);
    if (!members.states.empty() || !rest.is_zero()) early.emplace_back(embedded::simple_tidy);
    if (std::ranges::any_of(members.pasts, is_fixed)) early.emplace_back(embedded::simple_past);
    if (has_long_pasts) early.emplace_back(embedded::simple_long_past);
    if (has(Op::fir)) early.emplace_back(embedded::simple_fir);
    const auto has_tables = [](const Call& call) { return call.routine->program.tables.size() > 0; };
    if (has(Op::lookup) || has(Op::piece_start) || std::ranges::any_of(program.calls, has_tables))
      early.emplace_back(embedded::simple_pieces);
    early.insert(early.end(), members.inserts.sources.begin(), members.inserts.sources.end());
    for (const FirDesign* design : members.inserts.designs) {
      if (std::ranges::count(late, design->source) == 0) late.push_back(design->source);
      declarations +=
          concat("\n/// Works out the taps of a long filter. It follows the class.\ninline void ", design->name,
                 "(const double* arguments, const float* data, int data_size, float* taps, int tap_count);\n");
    }
    if (!rest.has_cells()) return;
    late.insert(late.end(), {embedded::balance, embedded::simple_settle});
    declarations += settle_declaration;
  }

  [[nodiscard]] SupportCode all() const {
    std::vector<std::string_view> headers = early;
    headers.insert(headers.end(), late.begin(), late.end());
    return SupportCode(headers);
  }

  std::vector<std::string_view> early{embedded::simple_knob};
  std::vector<std::string_view> late;
  std::string declarations;  ///< Of what is late.
  bool uses_heap = false;
  bool steps_knobs = false;
  bool hears_input = false;
};

std::string knobs_declaration(const std::vector<KnobInfo>& knobs) {
  Names items;
  for (const KnobInfo& knob : knobs)
    items.push_back(concat("{", double_literal(knob.initial), glides_by_ratio(knob) ? ", true}" : ", false}"));
  const std::string start = concat("std::array<Knob, ", knobs.size(), "> knobs_{");
  return code_line(knobs.empty() ? start + "};" : concat(start, "{", join(items, ", "), "}};"), 2);
}

std::string method_text(std::string_view about, std::string_view name, const std::string& body) {
  return body.empty() ? "" : concat("\n  /// ", about, "\n  void ", name, "() noexcept {\n", body, "  }\n");
}

/// The body of `move_knobs`.
std::string glides_text(bool steps_knobs) {
  std::string text = "    bool moved = false;\n    for (std::size_t k = 0; k < knobs_.size(); ++k) {\n";
  text += "      moved = moved || knobs_[k].frames_left > 0";
  text += steps_knobs ? concat(" || stepped_[k] != knobs_[k].value;\n      if (now_ % ", control_grid,
                               " == 0) stepped_[k] = knobs_[k].value;\n")
                      : ";\n";
  return text + "      knobs_[k].glide();\n    }\n    if (moved) update();\n";
}

/// The functions around the loop, and their calls.
void describe_methods(const Members& members, const Rest& rest, const SimpleSupport& support, Fields& fields) {
  std::string update = update_text(members);
  if (update.empty() && support.steps_knobs) update = "    // This patch has nothing of the kind.\n";
  const bool counts = support.steps_knobs || !members.pasts.empty();
  // Unless all rests at 0, it is long, and of little interest.
  const bool starts_late = !rest.is_zero();
  const std::string indent(starts_late ? 2 : 4, ' ');
  const std::string start = concat(
      counts ? indent + "now_ = 0;\n" : "",
      support.steps_knobs ? indent + "for (std::size_t k = 0; k < knobs_.size(); ++k) stepped_[k] = knobs_[k].value;\n"
                          : "",
      update.empty() ? "" : indent + "update();\n", start_text(members, rest, indent.size()));
  const std::string about_start = "Before the first sample: what endless silence would have left.";
  if (starts_late)
    fields["LATE"] =
        concat("\ninline void ", fields["CLASS"], "::start_at_rest() noexcept {\n", start, "}\n", fields["LATE"]);
  const bool moves_knobs = !update.empty() && !members.params.empty();
  fields["PREPARE"] = prepare_text(members);
  fields["START_CALL"] = start.empty() ? "" : "    if (!started_) start_at_rest();\n";
  fields["COUNT"] = counts ? ", ++now_" : "";
  fields["GLIDE"] = moves_knobs ? "      move_knobs();\n" : "      for (Knob& each : knobs_) each.glide();\n";
  fields["METHODS"] = concat(
      support.steps_knobs ? stepped_knobs : "",
      method_text(support.steps_knobs
                      ? concat("Each glide goes on by a frame. Filters follow in steps of ", control_grid, " frames.")
                      : "Each glide goes on by a frame.",
                  "move_knobs", moves_knobs ? glides_text(support.steps_knobs) : ""),
      method_text("What depends only on the knobs and the sample rate, and is too slow for every sample.", "update",
                  update),
      starts_late ? concat("\n  /// ", about_start, " It follows the class.\n  void start_at_rest() noexcept;\n")
                  : method_text(about_start, "start_at_rest", start),
      start.empty() ? "" : "\n");
  if (support.steps_knobs)
    fields["MEMBERS"] += concat("  std::array<double, ", members.params.size(), "> stepped_{};\n");
  if (counts) fields["MEMBERS"] += "  std::size_t now_ = 0;  ///< The number of this frame.\n";
}

}  // namespace

CppExport simple_class_text(Program& program, const std::vector<BuiltNode>& nodes, const Patch& patch,
                            const std::string& class_name) {
  const Labels labels(program, nodes);
  Identifiers words;
  for (const std::string_view word : split(words_in_a_simple_class, " ")) words.reserve(std::string(word));
  for (const InsertUse& use : program.inserts) {
    for (const FirDesign* design : use.designs) words.reserve(std::string(design->name));
  }
  const bool names_a_word = !words.is_free(class_name);
  words.reserve(class_name);
  const Members members(program, labels, param_names(exposed_knobs(program.knobs)), words);
  const Rest rest = plan_rest(program, members.live);
  const SimpleSupport support(members, rest);
  const SupportCode all = support.all();
  ClassNames names = class_names(patch, class_name, all);
  if (names.own == class_name && names_a_word) names = {class_name + "Patch", class_name};

  CppExport result = describe_class(program, patch, names.own);
  Fields fields = interface_fields(program, patch, result, names);
  const bool fixed_latency = program[program.latency].op == Op::constant;
  const std::string late = members.table_definitions(names.own) + SupportCode(support.late).body;
  const std::string early = SupportCode(support.early).body;
  fields["HEAP_NOTE"] = support.uses_heap ? "No other call allocates." : "No call allocates.";

  fields["SUPPORT"] = support.declarations.empty() ? early : concat(early, support.declarations.substr(1), "\n");
  fields["PARAM_ENUM"] = code_line(concat("enum class Param { ", join(param_enumerators(result), ", "), " };"), 2);
  fields["INPUTS"] = support.hears_input ? " inputs" : "";
  fields["SIDECHAIN"] = result.has_sidechain ? " sidechain" : "";
  fields["LATENCY"] = fixed_latency ? members.length(program.latency) : "latency_";
  fields["FRAME"] = frame_text(members);
  fields["MEMBERS"] =
      members.declarations() + knobs_declaration(result.knobs) + (fixed_latency ? "" : "  int latency_ = 0;\n");
  fields["LATE"] = late.empty() || late.ends_with("\n\n") ? late : late + "\n";
  describe_methods(members, rest, support, fields);
  const auto has_limits = [](const Fields::value_type& field) {
    return field.second.find("numeric_limits") != std::string::npos;
  };
  fields["PREAMBLE"] =
      std::ranges::any_of(fields, has_limits) ? all.preamble : replace_all(all.preamble, "#include <limits>\n", "");
  result.header = fill(embedded::simple_template, fields);
  return result;
}

}  // namespace patchfuse
