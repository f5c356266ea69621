#include "jit/cpp/class_text.hpp"

#include "core/graph/graph.hpp"
#include "embedded/class_template.hpp"
#include "engine/image.hpp"
#include "jit/cpp/class_names.hpp"
#include "jit/cpp/function_text.hpp"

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

/// Gives each table a name, and their definitions.
std::string name_tables(const Storage& storage, Surrounding& surrounding) {
  std::string text;
  Identifiers names;
  for (const ConstantTable& table : storage.constants) {
    surrounding.tables.push_back(names.take(concat("table", fingerprint(table.numbers))) + "_");
    text += table_text(surrounding.tables.back(), table);
  }
  return text;
}

/// Names each control value's place after its knob or its node, and gives the enumerations that hold those names.
std::string name_places(const Program& program, const Storage& storage, Surrounding& surrounding) {
  std::string text;
  for (const Memory memory : {Memory::singles, Memory::exacts}) {
    const std::string_view scope = memory == Memory::singles ? "single" : "exact";
    Identifiers names = surrounding.taken;
    Names places;
    for (const auto& [id, place] : memory == Memory::singles ? storage.singles : storage.exacts) {
      const Value& value = program[id];
      const std::string name =
          names.take(lowercase(is_knob(value.op) ? program.knobs[value.index].name : program.origins[value.origin]));
      surrounding.slots[{memory, place}] = concat(scope, "::", name);
      places.push_back(concat(name, " = ", place));
    }
    if (places.empty()) continue;
    text += concat("  struct ", scope, " {\n", code_line(concat("enum : std::size_t { ", join(places, ", "), " };"), 4),
                   "  };\n");
  }
  return text;
}

/// Each piece has a scope of its own, if there are several.
std::string kernel_text(const Kernel& kernel, const Storage& storage, const Surrounding& surrounding) {
  if (kernel.pieces.empty())
    return "    general_loop(in, out, start, count, clock, states, lines, singles, exacts, scratch);\n";
  if (kernel.pieces.size() == 1) return function_text(kernel.pieces.front().function, surrounding, Heat::hot, 4);
  std::string text;
  for (const auto& [function, insert] : kernel.pieces) {
    text += concat("    {\n", function_text(function, surrounding, Heat::hot, 6), "    }\n");
    if (!insert) continue;
    text += code_line(concat(surrounding.inserts.members.at(*insert), ".process(&scratch[", storage.inserts.at(*insert),
                             "], count, ", insert_stride, ");"),
                      4);
  }
  return text;
}

/// The statements that allocate and clear what has a length, and the members that hold it.
void describe_memory(const Plan& plan, const InsertText& inserts, const std::string& line_floats, Fields& fields) {
  std::string& allocate = fields["ALLOCATE"];
  std::string& reset = fields["RESET"];
  fields["LINES"] = plan.live.lines.empty() ? "nullptr" : "lines_.data()";
  if (!plan.live.lines.empty()) {
    allocate += concat("    lines_ = AlignedFloats(static_cast<std::size_t>(", line_floats, "));\n");
    reset += "    lines_.clear();\n";
    fields["MEMBERS"] += "  AlignedFloats lines_;\n";
  }
  if (plan.rest.has_cells()) {
    const auto cells = [](const Rest::Step& step) { return step.cells.size(); };
    allocate += concat("    settler_.prepare(", cells(std::ranges::max(plan.rest.steps, {}, cells)), ");\n");
    fields["MEMBERS"] += "  Settler settler_;\n";
  }
  for (const auto& [index, member] : inserts.members) reset += concat("    ", member, ".reset();\n");
  fields["MEMBERS"] += inserts.declarations;
}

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
  Plan plan = make_plan(program, std::nullopt);
  Storage& storage = plan.storage;
  for (const ValueId id : {program.latency, storage.line_floats, plan.longest_run}) {
    if (program[id].op != Op::constant) storage.exact(id);
  }
  const ColdCode cold = write_cold_code(program, plan.live, plan.rest, storage);
  const InsertText inserts(program, plan.live, "lanes");
  const SupportCode support(plan, cold, inserts);
  const ClassNames names = class_names(patch, class_name, support);
  CppExport result = describe_class(program, patch, names.own);
  program.origins[Graph::input_node] = "input";
  program.origins[Graph::output_node] = "result";
  Surrounding surrounding{program.origins, result.params, inserts, words_in_use(support)};
  surrounding.taken.reserve(result.class_name);

  Fields fields{{"MEMBERS", name_tables(storage, surrounding)}, {"PLACES", name_places(program, storage, surrounding)}};
  const auto exact = [&](ValueId id) {
    if (program[id].op == Op::constant) return double_literal(program[id].number);
    return concat("exacts_[", surrounding.slots.at({Memory::exacts, storage.exacts.at(id)}), "]");
  };
  fields.insert({{"SILENCE", concat(longest_run_frames)},
                 {"PREAMBLE", support.preamble},
                 {"SUPPORT", support.body},
                 {"STEADY", kernel_text(plan.steady, storage, surrounding)},
                 {"GENERAL", kernel_text(plan.general, storage, surrounding)},
                 {"PREPARE", function_text(cold.prepare, surrounding, Heat::cold, 4)},
                 {"UPDATE", function_text(cold.update, surrounding, Heat::cold, 4)},
                 {"START", function_text(cold.start, surrounding, Heat::cold, 4)},
                 {"LATENCY", exact(program.latency)},
                 {"LONGEST_RUN", exact(plan.longest_run)},
                 {"SINGLE_COUNT", concat(storage.single_count)},
                 {"EXACT_COUNT", concat(storage.exact_count)},
                 {"SCRATCH_COUNT", concat(storage.scratch_floats)},
                 {"STATE_COUNT", concat(storage.states.size())}});
  describe_memory(plan, inserts, exact(storage.line_floats), fields);
  fields.merge(interface_fields(program, patch, result, names));
  describe_params(result, fields);
  result.header = fill(embedded::class_template, fields);
  return result;
}

}  // namespace patchfuse
