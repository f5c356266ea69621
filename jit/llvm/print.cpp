#include "jit/llvm/print.hpp"

#include <llvm/IR/Module.h>

#include "core/text/text.hpp"
#include "jit/llvm/arithmetic.hpp"

namespace patchfuse {
namespace {

/// A quad is four of LLVM's values, and anything else is one.
using Parts = llvm::SmallVector<llvm::Value*, quad_parts>;

/// In the order of `KernelFunction`.
constexpr std::array<std::string_view, 10> parameter_names{"inputs", "outputs", "start",   "count",  "clock",
                                                           "states", "lines",   "singles", "exacts", "scratch"};

unsigned parameter_number(std::string_view name) {
  return static_cast<unsigned>(std::ranges::find(parameter_names, name) - parameter_names.begin());
}

class LlvmPrinter {
 public:
  LlvmPrinter(llvm::Module& module, const Cpu& cpu, const NamedPiece& piece)
      : module_(module),
        plan_(*piece.plan),
        lanes_(*plan_.lanes),
        source_(*piece.function),
        ir_(module.getContext()),
        maths_(ir_, !cpu.is_x86() || cpu.has("sse4.1")),
        function_(declare(piece.name, cpu)) {
    llvm::FastMathFlags flags;
    flags.setAllowContract();
    ir_.setFastMathFlags(flags);
    ir_.SetInsertPoint(new_block("entry"));
  }

  llvm::Function& print() {
    for (const Instruction& instruction : source_) {
      if (instruction.reaches_an_array()) find_array(instruction.array);
    }
    for (const Instruction& instruction : source_) {
      const Parts parts = value_of(instruction);
      const std::string& name = instruction.text.empty() ? plan_.origins[instruction.origin] : instruction.text;
      for (llvm::Value* part : parts) {
        if (llvm::isa<llvm::Instruction>(part) && !part->hasName()) part->setName(name);
      }
      values_.add(parts);
    }
    ir_.CreateRetVoid();
    return *function_;
  }

 private:
  struct OpenLoop {
    llvm::BasicBlock* guard;
    llvm::BasicBlock* after;
    llvm::PHINode* count;
    Register end;
    llvm::Value* step;
    std::vector<Register> variables;
  };

  llvm::Function* declare(const std::string& name, const Cpu& cpu) {
    llvm::SmallVector<llvm::Type*> types(parameter_names.size(), ir_.getPtrTy());
    std::fill(&types[parameter_number("start")], &types[parameter_number("states")], index_type());
    llvm::Function* function = llvm::Function::Create(llvm::FunctionType::get(ir_.getVoidTy(), types, false),
                                                      llvm::Function::ExternalLinkage, name, module_);
    for (unsigned i = 0; i < parameter_names.size(); ++i) {
      function->getArg(i)->setName(parameter_names[i]);
      if (i >= parameter_number("states")) function->addParamAttr(i, llvm::Attribute::NoAlias);
    }
    function->addFnAttr(llvm::Attribute::NoUnwind);
    function->addFnAttr("prefer-vector-width", concat(32 * lanes_));
    if (cpu.tuning.empty()) return function;
    // Portable code may run under Windows, which keeps nothing below the stack and grows it a page at a time.
    function->addFnAttr("tune-cpu", cpu.tuning);
    function->addFnAttr(llvm::Attribute::NoRedZone);
    function->addFnAttr("probe-stack", "inline-asm");
    return function;
  }

  llvm::BasicBlock* new_block(const std::string& name) {
    return llvm::BasicBlock::Create(ir_.getContext(), name, function_);
  }
  llvm::Type* index_type() { return ir_.getIntNTy(8 * sizeof(std::size_t)); }

  llvm::Type* type_of(Type type) {
    if (type == Type::index) return index_type();
    if (type == Type::exact) return ir_.getDoubleTy();
    return type == Type::single ? ir_.getFloatTy() : llvm::FixedVectorType::get(ir_.getFloatTy(), lanes_);
  }

  llvm::Value* constant_table(std::uint32_t which) {
    const std::string name = concat("table", which);
    if (llvm::GlobalVariable* known = module_.getNamedGlobal(name)) return known;
    const ConstantTable& table = plan_.storage.constants[which];
    llvm::Constant* data =
        table.type == Type::exact
            ? llvm::ConstantDataArray::get(ir_.getContext(), table.numbers)
            : llvm::ConstantDataArray::get(
                  ir_.getContext(), llvm::ArrayRef(std::vector<float>(table.numbers.begin(), table.numbers.end())));
    llvm::GlobalVariable* global =
        new llvm::GlobalVariable(module_, data->getType(), true, llvm::GlobalValue::PrivateLinkage, data, name);
    global->setAlignment(llvm::Align(most_lanes * sizeof(float)));
    return global;
  }

  void find_array(Array array) {
    llvm::Value*& base = arrays_[array];
    if (base != nullptr) return;
    if (array.memory == Memory::table) {
      base = constant_table(array.which);
      return;
    }
    base = function_->getArg(parameter_number(name_of(array.memory)));
    if (array.memory == Memory::input || array.memory == Memory::output)
      base = ir_.CreateLoad(ir_.getPtrTy(), ir_.CreateConstGEP1_32(ir_.getPtrTy(), base, array.which));
  }

  /// The operands of one part of a result. A single among vectors is spread over the lanes.
  llvm::SmallVector<llvm::Value*, max_operands> operands_for(const Instruction& instruction, int part) {
    const bool wide = !is_scalar(instruction.type);
    llvm::SmallVector<llvm::Value*, max_operands> operands;
    for (const Register operand : instruction.operands) {
      Parts& parts = values_[operand];
      operands.push_back(parts[parts.size() > 1 ? part : 0]);
      if (!wide || source_[operand].type != Type::single) continue;
      llvm::Value*& spread = spread_[operand];
      if (spread == nullptr) spread = ir_.CreateVectorSplat(lanes_, parts.front());
      operands.back() = spread;
    }
    return operands;
  }

  template <class Make>
  Parts each_part(Type type, Make make) {
    Parts parts;
    for (int part = 0; part < (type == Type::quad ? quad_parts : 1); ++part) parts.push_back(make(part));
    return parts;
  }

  llvm::Value* address(const Instruction& access, Type type, int part) {
    llvm::Type* element = type_of(type)->getScalarType();
    llvm::Value*& base = bases_[{access.array, access.operands[0]}];
    if (base == nullptr) base = ir_.CreateGEP(element, arrays_.at(access.array), values_[access.operands[0]].front());
    const double offset = access.number + part * lanes_;
    return offset == 0 ? base : ir_.CreateGEP(element, base, Arithmetic::constant(index_type(), offset));
  }

  llvm::Value* load(const Instruction& instruction, int part) {
    llvm::Type* type = type_of(instruction.type);
    llvm::Value* from = address(instruction, instruction.type, part);
    if (instruction.operands.size() == 1) return ir_.CreateAlignedLoad(type, from, llvm::Align(sizeof(float)));
    llvm::Value* mask = maths_.first_lanes(values_[instruction.operands[1]].front(), lanes_);
    return ir_.CreateMaskedLoad(type, from, llvm::Align(sizeof(float)), mask, llvm::Constant::getNullValue(type));
  }

  void store(const Instruction& instruction) {
    const Parts& parts = values_[instruction.operands[1]];
    for (int part = 0; part < std::ssize(parts); ++part) {
      llvm::Value* to = address(instruction, source_[instruction.operands[1]].type, part);
      if (instruction.operands.size() == 2) {
        ir_.CreateAlignedStore(parts[part], to, llvm::Align(sizeof(float)));
      } else {
        llvm::Value* mask = maths_.first_lanes(values_[instruction.operands[2]].front(), lanes_);
        ir_.CreateMaskedStore(parts[part], to, llvm::Align(sizeof(float)), mask);
      }
    }
  }

  void leave_scope() {
    spread_.clear();
    bases_.clear();
  }

  /// The test is at the bottom, and a guard skips a loop that has no turns.
  llvm::Value* open_loop(const std::string& name, llvm::Value* begin, Register end, llvm::Value* step) {
    llvm::BasicBlock* guard = ir_.GetInsertBlock();
    llvm::BasicBlock* body = new_block(name);
    llvm::BasicBlock* after = new_block("after");
    ir_.CreateCondBr(ir_.CreateICmpULT(begin, values_[end].front()), body, after);
    ir_.SetInsertPoint(body);
    const auto starting_at = [&](llvm::Value* first) {
      llvm::PHINode* phi = ir_.CreatePHI(first->getType(), 2);
      phi->addIncoming(first, guard);
      return phi;
    };
    for (const Register variable : waiting_)
      std::ranges::transform(values_[variable], values_[variable].begin(), starting_at);
    open_.push_back({guard, after, starting_at(begin), end, step, std::exchange(waiting_, {})});
    leave_scope();
    return open_.back().count;
  }

  void close_loop(const std::vector<Register>& next_values) {
    const OpenLoop loop = open_.back();
    open_.pop_back();
    llvm::BasicBlock* last = ir_.GetInsertBlock();
    llvm::Value* count = ir_.CreateNUWAdd(loop.count, loop.step);
    loop.count->addIncoming(count, last);
    const auto moving = std::ranges::find(loop.variables, loop.end);
    const Register end = moving == loop.variables.end() ? loop.end : next_values[moving - loop.variables.begin()];
    ir_.CreateCondBr(ir_.CreateICmpULT(count, values_[end].front()), loop.count->getParent(), loop.after);
    loop.after->moveAfter(last);
    ir_.SetInsertPoint(loop.after);
    // One variable's next value may be another variable, so all are read before any is replaced.
    std::vector<Parts> finals;
    finals.reserve(next_values.size());
    for (const Register next : next_values) finals.push_back(values_[next]);
    for (std::size_t i = 0; i < finals.size(); ++i) {
      for (const auto& [variable, next] : llvm::zip(values_[loop.variables[i]], finals[i])) {
        llvm::PHINode* inside = llvm::cast<llvm::PHINode>(variable);
        inside->addIncoming(next, last);
        llvm::PHINode* outside = ir_.CreatePHI(next->getType(), 2);
        outside->addIncoming(inside->getIncomingValue(0), loop.guard);
        outside->addIncoming(next, last);
        variable = outside;
      }
    }
    leave_scope();
  }

  Parts value_of(const Instruction& instruction) {
    const auto whole = [&](std::size_t i) -> Parts& { return values_[instruction.operands[i]]; };
    const auto operand = [&](std::size_t i) { return whole(i).front(); };
    const int number = instruction.action == Action::number ? 0 : static_cast<int>(instruction.number);
    switch (instruction.action) {
      case Action::number: return {Arithmetic::constant(type_of(instruction.type), instruction.number)};
      case Action::lanes: return {Arithmetic::constant(index_type(), lanes_)};
      case Action::argument: return {function_->getArg(parameter_number(name_of(static_cast<Argument>(number))))};
      case Action::apply:
        return each_part(instruction.type,
                         [&](int part) { return maths_.apply(instruction.op, operands_for(instruction, part)); });
      case Action::multiply_add:
        return each_part(instruction.type,
                         [&](int part) { return maths_.multiply_add(operands_for(instruction, part)); });
      case Action::low_bits:
        return {ir_.CreateAnd(operand(0), ir_.CreateSub(operand(1), Arithmetic::constant(index_type(), 1)))};
      case Action::shift_down: return {ir_.CreateLShr(operand(0), number)};
      case Action::piece: return {ir_.CreateZExtOrTrunc(maths_.piece(operand(0)), index_type())};
      case Action::convert:
        return each_part(instruction.type, [&](int part) {
          return maths_.convert(operands_for(instruction, part).front(), type_of(instruction.type));
        });
      case Action::load: return each_part(instruction.type, [&](int part) { return load(instruction, part); });
      case Action::store: store(instruction); return {};
      case Action::part: return {whole(0)[number]};
      case Action::join: return each_part(Type::quad, operand);
      case Action::to_dealt:
      case Action::to_time: return maths_.reordered(whole(0), instruction.action == Action::to_dealt);
      case Action::later: return {maths_.later(operand(0), number)};
      case Action::lane: return {ir_.CreateExtractElement(operand(0), operand(1))};
      case Action::carry: waiting_.push_back(static_cast<Register>(values_.size())); return whole(0);
      case Action::loop: return {open_loop(instruction.text, operand(0), instruction.operands[1], operand(2))};
      case Action::end: close_loop(instruction.operands); return {};
      case Action::remark: return {};
      case Action::source:
      case Action::balance:
      case Action::design:
      case Action::fill:
      case Action::open:
      case Action::tune:
      case Action::rest: break;
    }
    throw Error("a fault in the compiler: a kernel has an instruction of a cold function");
  }

  llvm::Module& module_;
  const Plan& plan_;
  int lanes_;
  const Function& source_;
  llvm::IRBuilder<> ir_;
  Arithmetic maths_;
  llvm::Function* function_;
  IdVector<Register, Parts> values_;
  // Since the last loop opened or closed: singles in every lane, and the variable parts of addresses.
  std::map<Register, llvm::Value*> spread_;
  std::map<std::pair<Array, Register>, llvm::Value*> bases_;
  std::map<Array, llvm::Value*> arrays_;
  std::vector<Register> waiting_;
  std::vector<OpenLoop> open_;
};

}  // namespace

llvm::Function& print_llvm(llvm::Module& module, const Cpu& cpu, const NamedPiece& piece) {
  return LlvmPrinter(module, cpu, piece).print();
}

}  // namespace patchfuse
