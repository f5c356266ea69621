#pragma once

#include "nodes/circuit/arithmetic.hpp"
#include "nodes/circuit/parts.hpp"

namespace patchfuse::spice {

/// What all the scopes of one netlist share.
struct Expansion {
  const Netlist& netlist;
  const Choices& choices;
  Parts& parts;
  Effort effort{};
  std::map<std::pair<bool, std::string>, std::uint32_t> readings{};
};

/// The whole netlist, or one use of a subcircuit: what names mean there.
class Scope final : public Meanings {
 public:
  explicit Scope(Expansion& shared);
  /// `name` is the X part's. `pins` are the nodes outside, and `given` the parameters that it passes.
  Scope(Scope& caller, const Subcircuit& inner, const std::string& name, const Names& pins, ByName<Signal> given);

  [[nodiscard]] std::string node(const std::string& name) const;
  [[nodiscard]] std::string part(const std::string& name) const { return prefix_ + name; }
  [[nodiscard]] std::size_t depth() const { return caller_ == nullptr ? 0 : caller_->depth() + 1; }
  [[nodiscard]] bool is_within(const Subcircuit& other) const;

  Signal value(const Card& expression, Dialect dialect = Dialect::parameter);
  /// Null if there is none of that name.
  std::shared_ptr<const Model> model(const std::string& name, int aliases = 0);

  std::optional<Signal> parameter(const std::string& name) override;
  std::optional<Signal> call(const std::string& name, std::span<const Signal> arguments, const Place& place) override;
  Signal voltage(const std::string& name) override;
  Signal current(const std::string& source) override { return reading(true, part(source)); }

  Expansion& expansion;
  const Subcircuit& block;

 private:
  void add_to_model(Model& model, const std::string& key, std::string_view text);
  Signal reading(bool is_current, const std::string& name);

  Scope* caller_ = nullptr;
  std::string prefix_;
  ByName<std::string> pins_;
  ByName<Signal> known_;
  std::set<std::string> being_worked_out_;
  ByName<Signal> function_arguments_;
  ByName<std::shared_ptr<const Model>> models_;
  Place place_;  ///< Of the expression that is being read.
  Dialect dialect_ = Dialect::parameter;
};

}  // namespace patchfuse::spice
