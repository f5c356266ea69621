#include "jit/cpp/insert_text.hpp"

#include <algorithm>

#include "embedded/activations.hpp"
#include "embedded/aligned_floats.hpp"
#include "embedded/capture_player.hpp"
#include "embedded/convolver.hpp"
#include "embedded/fft.hpp"
#include "embedded/long_filters.hpp"
#include "embedded/lstm.hpp"
#include "embedded/moves.hpp"
#include "embedded/network.hpp"
#include "embedded/own_target.hpp"
#include "embedded/partitioned_spectra.hpp"
#include "embedded/rate_stepper.hpp"
#include "embedded/simd.hpp"
#include "embedded/spread_convolver.hpp"
#include "jit/cpp/source_text.hpp"

namespace patchfuse {

InsertText::InsertText(const Program& program, const Live& live, std::string_view lanes) {
  Identifiers names;
  for (const ValueId id : live.inserts) {
    const std::uint32_t index = program[id].index;
    const InsertUse& use = program.inserts[index];
    const bool filters = use.insert->kind == Insert::Kind::filters;
    members[index] = names.take(lowercase(program.origins[program[id].origin]) + (filters ? "_fir" : "_insert")) + "_";
    need({embedded::simd, embedded::own_target});
    const std::string type = filters ? describe_filters(index, use) : describe_capture(index, *use.insert);
    declarations += concat("  ", type, "OwnTarget<", lanes, ">> ", members[index], ";\n");
  }
}

std::string InsertText::open(std::uint32_t insert, const Names& controls) const {
  return concat(members.at(insert), ".prepare(", doubles_text(controls), ", ", further_arguments_.at(insert), ");");
}

std::string InsertText::tune(std::uint32_t insert, const Names& controls) const {
  return concat(members.at(insert), ".tune(", doubles_text(controls), ");");
}

std::string InsertText::describe_capture(std::uint32_t index, const Insert& insert) {
  const bool is_lstm = insert.kind == Insert::Kind::lstm;
  need({embedded::aligned_floats, embedded::activations, is_lstm ? embedded::lstm : embedded::network,
        embedded::rate_stepper, embedded::capture_player});
  const std::string shape = table_of(insert.shape, "shape");
  further_arguments_[index] = concat(shape, ", ", table_of(insert.weights, "weights"));
  return is_lstm ? "CapturePlayer<Lstm, " : "CapturePlayer<Network, ";
}

std::string InsertText::describe_filters(std::uint32_t index, const InsertUse& use) {
  need({embedded::moves, embedded::fft, embedded::partitioned_spectra, embedded::spread_convolver, embedded::convolver,
        embedded::long_filters});
  for (const FirDesign* design : use.designs) {
    if (std::ranges::count(designs, design) == 0) designs.push_back(design);
  }
  Names filters;
  for (const Insert::Filter& filter : use.insert->filters) {
    const bool has_data = filter.data && !filter.data->empty();
    const std::string data =
        has_data ? concat(table_of(*filter.data, "response"), ", ", filter.data->size()) : "nullptr, 0";
    filters.push_back(concat("{", filter.design_name, ", ", filter.arguments, ", ", data, "}"));
  }
  further_arguments_[index] =
      concat("{", join(filters, ", "), "}, ", use.insert->shape.front() == 1 ? "true" : "false");
  return "LongFilters<";
}

template <class Number>
std::string InsertText::table_of(const std::vector<Number>& numbers, std::string_view stem) {
  std::string name = concat(stem, fingerprint({numbers.begin(), numbers.end()}), "_");
  if (!tables_.insert(name).second) return name;
  constexpr bool is_whole = std::is_integral_v<Number>;
  Names items;
  for (const Number number : numbers) items.push_back(is_whole ? concat(number) : float_literal(number));
  declarations += code_line(
      concat("alignas(64) static constexpr ", is_whole ? "int " : "float ", name, "[] = {", join(items, ", "), "};"),
      2);
  return name;
}

void InsertText::need(std::initializer_list<std::string_view> headers) {
  for (const std::string_view header : headers) {
    if (std::ranges::count(sources, header) == 0) sources.push_back(header);
  }
}

std::string doubles_text(const Names& values) {
  return concat("std::array<double, ", values.size(), ">{", join(values, ", "), "}.data()");
}

}  // namespace patchfuse
