#include "jit/cpp/class_text.hpp"

#include "core/graph/graph.hpp"
#include "embedded/class_template.hpp"
#include "jit/cpp/class_names.hpp"
#include "jit/cpp/insert_text.hpp"
#include "jit/cpp/rest_text.hpp"

namespace patchfuse {
namespace {

std::string table_text(const std::string& name, const ConstantTable& table) {
  const bool exact = table.type == Type::exact;
  Names numbers;
  for (const double number : table.numbers) numbers.push_back(exact ? double_literal(number) : float_literal(number));
  return code_line(concat("alignas(64) static constexpr std::array<", exact ? "double" : "float", ", ", numbers.size(),
                          "> ", name, "{", join(numbers, ", "), "};"),
                   2);
}

/// The parts of the class that set up, clear and run what has a length: its lines and its convolutions.
class MemoryText {
 public:
  MemoryText(const Program& program, const Plan& plan, const ControlsText& controls)
      : program_(program), storage_(plan.storage), controls_(controls) {
    for (std::uint32_t which = 0; which < storage_.constants.size(); ++which)
      declarations += table_text(controls.surrounding.tables[which], storage_.constants[which]);
    if (plan.live.lines.empty()) return;
    prepare = code_line(concat("lines_ = AlignedFloats(", controls.length(storage_.line_floats), ");"), 4);
    reset = "    lines_.clear();\n";
    declarations += "  AlignedFloats lines_;\n";
    for (const std::size_t index : plan.live.convolutions) add_convolution(index);
    if (!hops_.empty()) tune = concat("\n  // Designs each long filter afresh if its arguments have changed.", tune);
  }

  [[nodiscard]] std::string shortest_hop() const {
    if (hops_.size() < 2) return hops_.empty() ? "0" : hops_.front();
    return concat("std::min({", join(hops_, ", "), "})");
  }

  std::string prepare;
  std::string reset;
  std::string finish;
  std::string tune;
  std::string declarations;

 private:
  [[nodiscard]] std::string window(LineId line) const {
    return "lines_.data() + " + controls_.length(storage_.lines.at(line).offset);
  }

  /// The two arguments that give a design its data.
  std::string data_of(const Convolution::Filter& filter) {
    if (!filter.data) return "nullptr, 0";
    const std::vector<double>& samples = program_.tables[*filter.data];
    const std::string name = concat("response", index_of(*filter.data), "_", fingerprint(samples), "_");
    if (declared_.insert(*filter.data).second) declarations += table_text(name, {Type::single, samples});
    return concat(name, ".data(), ", samples.size());
  }

  void add_convolution(std::size_t index) {
    const Convolution& convolution = program_.convolutions[index];
    const std::string name = concat("convolver", index, "_");
    const std::string hop = controls_.length(convolution.hop);
    hops_.push_back(concat("static_cast<int>(", controls_.exact(convolution.hop), ")"));
    declarations += concat("  Convolver<lanes> ", name, ";\n");
    prepare += code_line(concat(name, ".prepare(", hop, ", ", controls_.length(convolution.taps), ", ",
                                convolution.filters.size(), ", 1, ", convolution.fixed ? "true" : "false", ");"),
                         4);
    prepare += concat("    tune", index, "_();\n");
    reset += concat("    ", name, ".reset();\n");
    tune += concat("\n  void tune", index, "_() {\n");
    finish += concat("    if (low_bits(transport_.frame(), ", hop, ") == 0) {\n      tune", index, "_();\n");
    finish += code_line(concat(name, ".take(0, ", window(convolution.input), ");"), 6);
    for (std::size_t i = 0; i < convolution.filters.size(); ++i) {
      const Convolution::Filter& filter = convolution.filters[i];
      Names arguments;
      for (const ValueId argument : filter.arguments) arguments.push_back(controls_.exact(argument));
      tune +=
          code_line(concat(name, ".tune(", i, ", ", filter.design->name, ", std::array<double, ", arguments.size(),
                           ">{", join(arguments, ", "), "}.data(), ", arguments.size(), ", ", data_of(filter), ");"),
                    4);
      finish += code_line(concat(name, ".give(0, ", i, ", ", window(filter.output), ");"), 6);
    }
    tune += "  }\n";
    finish += concat("      ", name, ".next_hop();\n    }\n");
  }

  const Program& program_;
  const Storage& storage_;
  const ControlsText& controls_;
  Names hops_;
  std::set<TableId> declared_;
};

void describe_params(const CppExport& result, Fields& fields) {
  std::string params;
  for (const std::string& enumerator : param_enumerators(result)) params += concat("\n    ", enumerator, ",");
  std::string by_ratio;
  for (std::size_t i = 0; i < result.params.size(); ++i) {
    if (glides_by_ratio(result.knobs[i]))
      by_ratio += concat("    knob(Param::", result.params[i], ").prefers_ratios = true;\n");
  }
  fields["PARAMS"] = params.empty() ? "" : params + "\n  ";
  fields["BY_RATIO"] = by_ratio;
}

}  // namespace

CppExport class_text(Program& program, const Patch& patch, const std::string& class_name) {
  const Plan plan = make_plan(program, std::nullopt);
  const Storage& storage = plan.storage;
  const InsertText inserts(program, plan.live, "lanes");
  const SupportCode support(program, plan, inserts.sources);
  const ClassNames names = class_names(patch, class_name, support);
  CppExport result = describe_class(program, patch, names.own);

  Identifiers words = words_in_use(support);
  words.reserve(result.class_name);
  program.origins[Graph::input_node] = "input";
  program.origins[Graph::output_node] = "result";
  ControlsText controls(program, storage, result.params, words);
  controls.surrounding.inserts = inserts.members;
  const MemoryText memory(program, plan, controls);
  const RestText rest(program, plan, controls);
  Fields fields{
      {"SILENCE", concat(longest_run_frames)},
      {"PREAMBLE", support.preamble},
      {"SUPPORT", support.body},
      {"STEADY", plan.steady.pieces.empty()
                     ? "    general_loop(in, out, start, count, clock, states, lines, singles, exacts, scratch);\n"
                     : function_text(plan.steady.pieces.front(), controls.surrounding)},
      {"GENERAL", function_text(plan.general.pieces.front(), controls.surrounding)},
      {"LINES", plan.live.lines.empty() ? "nullptr" : "lines_.data()"},
      {"LATENCY", controls.exact(program.latency)},
      {"PREPARE", memory.prepare + inserts.prepare + rest.prepare},
      {"START", rest.start},
      {"HOP", memory.shortest_hop()},
      {"LONGEST_RUN", controls.exact(plan.longest_run)},
      {"RESET", memory.reset + inserts.reset},
      {"FINISH", memory.finish},
      {"TUNE", memory.tune},
      {"UPDATE", controls.update()},
      {"PLACES", controls.declarations()},
      {"MEMBERS", rest.declarations + memory.declarations + inserts.declarations},
      {"SINGLE_COUNT", concat(storage.single_count)},
      {"EXACT_COUNT", concat(storage.exacts.size())},
      {"SCRATCH_COUNT", concat(storage.scratch_floats)},
      {"STATE_COUNT", concat(storage.states.size())}};
  fields.merge(interface_fields(program, patch, result, names));
  describe_params(result, fields);
  result.header = fill(embedded::class_template, fields);
  return result;
}

}  // namespace patchfuse
