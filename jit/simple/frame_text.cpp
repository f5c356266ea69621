#include "jit/simple/frame_text.hpp"

#include "core/ir/phase_loop.hpp"
#include "jit/simple/statements.hpp"

namespace patchfuse {
namespace {

/// The first sentence, which is the formula if there is one.
std::string_view start_of_help(std::string_view help) {
  constexpr std::size_t longest = 200;
  const std::size_t stop = help.find(". ");
  const std::string_view sentence = stop == std::string_view::npos ? help : help.substr(0, stop + 1);
  return sentence.size() <= longest ? sentence : "";
}

class FrameWriter {
 public:
  explicit FrameWriter(const Members& members) : members_(members), program_(members.program), code_(members, 6) {}

  std::string write() {
    code_.define_coefficients();
    const std::vector<ValueId> values =
        printed_values(program_, members_.roots, [this](ValueId id) { return code_.is_defined(id); });
    code_.expect_operands(values);
    for (const ValueId id : members_.roots) code_.expect(id);
    for (const auto& [line, past] : members_.pasts) {
      if (program_.lines[line].feedback_delay) open_feedback_.insert(line);
    }
    const std::vector<Passage> passages = members_.labels.passages(values);
    for (const Passage& passage : passages) {
      write_passage(passage);
      if (&passage != &passages.back() || passage.origin != Graph::output_node) close_passage(last_written_);
    }
    for (std::size_t channel = 0; channel < program_.roots.outputs.size(); ++channel)
      code_.line(
          concat("outputs[", channel, "][i] = static_cast<float>(", code_.use(program_.roots.outputs[channel]), ");"));
    close_passage(static_cast<ValueId>(program_.size()));
    return std::move(code_.text);
  }

 private:
  [[nodiscard]] bool any_is(const std::vector<ValueId>& values, Op op) const {
    return std::ranges::any_of(values, [&](ValueId id) { return program_[id].op == op; });
  }

  /// What is done to a node's wires, if it is more than adding them.
  [[nodiscard]] std::string about_arrival(const Passage& passage) const {
    const std::string& name = program_.origins[passage.origin];
    const std::size_t phases = passage.built == nullptr ? 1 : phases_of(passage);
    if (any_is(passage.arriving, Op::fir)) {
      return concat("On the way to ", name, ", half-band filters change the rate to ",
                    phases == 1 ? "the patch's own." : concat(phases, " samples a frame."));
    }
    return any_is(passage.arriving, Op::tap) ? concat("On the way to ", name, ", early signals wait for late ones.")
                                             : "";
  }

  static std::size_t phases_of(const Passage& passage) {
    return passage.built->outputs.empty() ? 1 : passage.built->outputs.front().size();
  }

  std::string about_node(const Passage& passage) {
    std::string title = members_.labels.title(passage);
    if (any_is(passage.arriving, Op::input)) return title + ": a sample that is NaN or infinite counts as silence.";
    if (any_is(passage.arriving, Op::sidechain)) return title + ": the side-chain, where a null pointer is silence.";
    if (passage.origin == Graph::output_node) return title + ": whatever has happened, the output is finite.";
    if (passage.built == nullptr) return title + ": what it will feed back. If that has run away, it starts afresh.";
    if (passage.own.empty()) return title + (is_built(passage) ? " passes the signal on as it is." : ": its wires.");
    const NodeType& type = *passage.built->node.type;
    if (!explained_.insert(&type).second) return title;
    return concat(title, ": ", type.summary, ". ", start_of_help(type.help));
  }

  /// The wires of a cycle's nodes are all gathered before any of them is built.
  [[nodiscard]] bool is_built(const Passage& passage) const {
    for (ValueId id = passage.built->first; id < passage.built->end; id = ValueId{index_of(id) + 1}) {
      if (program_.is_audio(id) && code_.uses_left(id) > 0) return false;
    }
    return true;
  }

  void write_passage(const Passage& passage) {
    const std::string& stem = members_.labels.stem(passage.origin);
    const std::vector<ValueId> body = inside_a_loop(program_, passage.own);
    const std::string arrival = about_arrival(passage);
    code_.text += "\n";
    code_.remark(arrival.empty() ? about_node(passage) : arrival);
    code_.stem = passage.built == nullptr ? stem : stem + "_in";
    for (const ValueId id : passage.arriving) write_value(id);
    if (!arrival.empty()) {
      for (const ValueId id : body) {
        if (program_[id].op == Op::phased && std::ranges::max(printed_operands(program_, id)) < passage.built->first)
          gather(id, stem);
      }
      code_.settle_all();
      code_.remark(about_node(passage));
    }
    code_.stem = stem;
    // What is the same at every phase goes before the loop, which stands where its results do.
    std::vector<ValueId> results;
    std::ranges::copy_if(passage.own, std::back_inserter(results),
                         [this](ValueId id) { return program_[id].op == Op::at_phase; });
    const auto comes_first = [this](ValueId id) { return !program_.is_audio(id) || program_[id].op == Op::state; };
    for (const ValueId id : passage.own) {
      if (comes_first(id)) write_value(id);
    }
    for (const ValueId id : passage.own) {
      if (!results.empty() && id == results.front()) write_loop(body, results, stem);
      if (!comes_first(id) && program_[id].op != Op::at_phase && !std::ranges::binary_search(body, id)) write_value(id);
    }
  }

  /// Writes what is kept for later frames, as far as it is known.
  void close_passage(ValueId known) {
    std::erase_if(open_feedback_,
                  [&](LineId line) { return *program_.roots.sources[line] <= known && keep_past(line); });
    std::map<ValueId, ValueId> due;
    for (const ValueId state : open_states_) {
      const ValueId next = program_.roots.next[program_[state].state()];
      if (next <= known || !program_.is_audio(next)) due[state] = next;
    }
    std::erase_if(open_states_, [&due](ValueId state) { return due.contains(state); });
    code_.advance(due);
  }

  void write_value(ValueId id) {
    const Value& value = program_[id];
    last_written_ = std::max(last_written_, id);
    if (value.op == Op::state) open_states_.insert(id);
    if (value.op == Op::returned && outputs_of(value.args[0]) > 1) return read_one_of_several(id);
    const std::span<const ValueId> taps = value.op == Op::fir ? value.operands() : std::span(&id, value.op == Op::tap);
    for (const ValueId tap : taps) {
      if (!program_.lines[program_[tap].line()].feedback_delay) keep_past(program_[tap].line());
    }
    code_.add(id);
    // A step moves its solver or its insert on, so steps must keep their order.
    if (members_.labels.output_name(id) || value.op == Op::result || value.op == Op::returned) code_.settle(id);
  }

  bool keep_past(LineId line) {
    if (kept_.insert(line).second)
      code_.line(concat(members_.pasts.at(line).name, "[now_] = ", code_.use(*program_.roots.sources[line]), ";"));
    return true;
  }

  [[nodiscard]] std::size_t outputs_of(ValueId insert) const {
    return program_.inserts[program_[insert].index].insert->outputs();
  }

  void read_one_of_several(ValueId id) {
    const ValueId insert = program_[id].args[0];
    const std::string& member = members_.inserts.members.at(program_[insert].index);
    const std::string input = code_.use(program_[insert].args[0]);
    std::string& outputs = arrays_[{insert}];
    if (outputs.empty()) {
      outputs = code_.new_name(member);
      code_.line(concat("const std::array<double, ", outputs_of(insert), "> ", outputs, " = ", member, ".process<",
                        outputs_of(insert), ">(", input, ");"));
    }
    code_.define(id, concat(outputs, "[", program_[id].index, "]"));
    if (members_.labels.output_name(id)) code_.name(id);
  }

  /// The array that holds the items of an `Op::phased`.
  const std::string& gather(ValueId phased, const std::string& stem) {
    const std::vector<ValueId> items = printed_operands(program_, phased);
    std::string& name = arrays_[items];
    if (!gathered_.insert(phased).second) return name;
    const Names texts = code_.use_all(items);
    if (!name.empty()) return name;
    name = code_.new_name(stem + "_in");
    code_.line(concat("const double ", name, "[] = {", join(texts, ", "), "};"));
    for (std::size_t phase = 0; phase < items.size(); ++phase) {
      if (program_.is_audio(items[phase]) && program_[items[phase]].op != Op::state)
        code_.define(items[phase], concat(name, "[", phase, "]"));
    }
    return name;
  }

  /// A node has one loop at most. What is used after it goes into an array.
  void write_loop(const std::vector<ValueId>& body, const std::vector<ValueId>& results, const std::string& stem) {
    Statements inner(&code_);
    std::map<ValueId, ValueId> advances;
    for (const ValueId id : body) {
      if (program_[id].op == Op::phased) {
        inner.define(id, gather(id, stem) + "[phase]");
        continue;
      }
      inner.expect_operands({id});
      if (program_[id].op != Op::threaded) continue;
      const ValueId left = program_.roots.next[program_[program_[id].args[0]].state()];
      code_.expect(left, -1);
      inner.expect(advances[id] = program_[left].op == Op::at_phase ? program_[left].args[0] : left);
    }
    code_.settle_all();
    const std::size_t phases = program_.loop_phases[program_[results.front()].index];
    std::map<ValueId, std::vector<ValueId>> columns;
    for (const ValueId id : results) {
      if (code_.uses_left(id) > 0) columns[program_[id].args[0]].push_back(id);
    }
    for (const auto& [source, column] : columns) {
      const std::string name =
          code_.new_name(members_.labels.output_name(column.front(), true).value_or(stem + "_out"));
      code_.line(concat("double ", name, "[", phases, "];"));
      for (const ValueId id : column) code_.define(id, concat(name, "[", program_[id].number, "]"));
      arrays_[column] = name;
    }
    for (const ValueId id : body) {
      const auto column = columns.find(id);
      if (column == columns.end() || program_[id].op == Op::threaded) {
        if (program_[id].op != Op::phased) inner.add(id);
        if (column != columns.end())
          inner.line(concat(arrays_.at(column->second), "[phase] = ", inner.text_of(id), ";"));
      } else {
        inner.add_as(id, arrays_.at(column->second) + "[phase]");
      }
    }
    inner.advance(advances);
    code_.line(concat("for (int phase = 0; phase < ", phases, "; ++phase) {"));
    code_.text += inner.text;
    code_.line("}");
    last_written_ = std::max(last_written_, results.back());
  }

  const Members& members_;
  const Program& program_;
  Statements code_;
  ValueId last_written_{};
  std::set<ValueId> open_states_;
  std::set<LineId> open_feedback_;
  std::set<LineId> kept_;
  std::map<std::vector<ValueId>, std::string> arrays_;  ///< By the values that they hold, or by their insert.
  std::set<ValueId> gathered_;
  std::set<const NodeType*> explained_;
};

}  // namespace

std::string frame_text(const Members& members) { return FrameWriter(members).write(); }

}  // namespace patchfuse
