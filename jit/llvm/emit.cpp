#include "jit/llvm/emit.hpp"

#include <deque>

#include "core/text/text.hpp"
#include "jit/llvm/fir.hpp"
#include "jit/llvm/follow.hpp"
#include "jit/llvm/scan.hpp"

namespace patchfuse {
namespace {

using Item = Trip::Item;
using Block = Trip::Block;

/// LLVM's time grows faster than a function's length, so a kernel is cut into pieces of about this many instructions.
constexpr std::size_t piece_size = 2500;
constexpr std::size_t longest_unrolled_fir = 8;

class KernelEmitter {
 public:
  KernelEmitter(llvm::Module& module, const CodeRequest& request, int parts)
      : module_(module), program_(request.program), memory_(request.memory), lanes_(request.lanes), parts_(parts) {}

  EmittedKernel run(const std::vector<Step>& steps, const std::string& name) {
    for (const Step& step : steps) {
      if (pieces_.empty() || size_ > piece_size) start_piece(name);
      std::visit(*this, step);
    }
    if (!pieces_.empty()) trip().close();
    return std::move(result_);
  }

  void operator()(const Compute& step) {
    const Value& value = program_[step.value];
    Block block;
    if (value.op == Op::input) {
      block = trip().read_input(value.index);
    } else if (value.op == Op::ramp) {
      block = {ramp(value.index)};
    } else if (value.reads_line()) {
      Item newest = line_address(value.line(), value.args[0]);
      block = value.op == Op::tap ? trip().load_block(newest) : fir(newest, value.table);
    } else {
      block = apply(value, step.layout);
    }
    define(step.value, step.layout, block);
  }

  void operator()(const Reorder& step) {
    Block block = get(step.value, step.to == Layout::time ? Layout::phases : Layout::time);
    trip().maths.reorder(block, step.to == Layout::phases);
    define(step.value, step.to, block);
  }

  void operator()(const Write& step) {
    const Block block = get(step.value, Layout::time);
    for (Item address : write_addresses(step.line)) trip().store_block(block, address);
  }

  void operator()(const Output& step) { trip().write_output(step.channel, get(step.value, Layout::time)); }

  void operator()(const Scan& step) {
    llvm::SmallVector<Block, largest_scan_order> blocks;
    ScanEmitter::Column addresses;
    for (const ValueId input : step.inputs) blocks.push_back(get(input, step.layout));
    for (const ValueId state : step.states) addresses.push_back(state_address(state));
    ScanEmitter scan(trip(), step.table, addresses);
    size_ += step.states.size() * step.states.size() * (6 + 2 * parts_);
    if (step.readouts.empty()) {
      scan.to_states(blocks);
      for (std::size_t row = 0; row < blocks.size(); ++row) define(step.states[row], step.layout, blocks[row]);
      return;
    }
    const ScanEmitter::Column start = scan.take(blocks[0]);
    for (const ValueId id : step.readouts)
      define(id, step.layout, scan.read(memory_.readout_slots.at(id), start, blocks[0]));
  }

  void operator()(const Follow& step) {
    const auto motion = [&](Follow::Motion ids) { return FollowEmitter::Motion{spread(ids.keep), spread(ids.take)}; };
    const FollowEmitter::Motion rise = motion(step.rise);
    const FollowEmitter::Motion fall = motion(step.fall);
    FollowEmitter follower(trip(), get(step.input, step.layout), rise, fall);
    FollowEmitter::Items slopes;
    FollowEmitter::Items room;
    for (const ValueId slope : step.slopes) {
      slopes.push_back(exact(slope));
      room.push_back(scratch_address(trip(), new_scratch()));
    }
    Item sign = exact(step.sign);
    Item starts = follower.lane_starts(state_address(step.state), sign, slopes, room);
    define(step.result, step.layout, follower.levels(starts, spread(step.sign)));
    size_ += 15 * slopes.size();
  }

  void operator()(const FrameLoop& step) {
    Trip& here = trip();
    llvm::IRBuilder<>& ir = here.ir;
    std::map<ValueId, Item> buffers;
    for (const ValueId input : step.inputs)
      here.store_block(get(input, Layout::time), buffers[input] = scratch_address(here, new_scratch()));
    for (const ValueId output : step.outputs) buffers[output] = scratch_address(here, new_scratch());
    std::map<ValueId, Item> scalars = scalar_controls(step);
    for (const ValueId state : step.states) scalars[state] = here.load(ir.getDoubleTy(), state_address(state));

    const Trip::Loop loop = here.open_loop("frames", here.frames);
    for (const ValueId state : step.states) scalars[state] = here.carried(loop, scalars[state]);
    for (const ValueId input : step.inputs) scalars[input] = here.load_frame(here.float_at(buffers[input], loop.index));
    for (const std::variant<Compute, Write>& inner : step.body) run_frame_step(inner, loop.index, scalars);
    for (const ValueId output : step.outputs)
      here.store_frame(scalars[output], here.float_at(buffers[output], loop.index));
    for (std::size_t i = 0; i < step.states.size(); ++i) {
      llvm::cast<llvm::PHINode>(scalars[step.states[i]])->addIncoming(scalars[step.next[i]], ir.GetInsertBlock());
    }
    here.close_loop(loop, 1);

    for (std::size_t i = 0; i < step.states.size(); ++i)
      here.store(scalars[step.next[i]], state_address(step.states[i]));
    for (const ValueId output : step.outputs) define(output, Layout::time, here.load_block(buffers[output]));
    size_ += step.body.size();
  }

 private:
  struct Definition {
    Block block;
    std::size_t piece = 0;
    std::optional<std::size_t> scratch{};
  };

  Trip& trip() { return pieces_.back(); }

  void start_piece(const std::string& name) {
    if (!pieces_.empty()) trip().close();
    result_.functions.push_back(pieces_.empty() ? name : concat(name, "_", pieces_.size() + 1));
    pieces_.emplace_back(module_, result_.functions.back(), lanes_, parts_);
    size_ = 0;
  }

  std::size_t new_scratch() { return std::exchange(result_.scratch_floats, result_.scratch_floats + longest_trip); }
  static Item scratch_address(Trip& piece, std::size_t offset) {
    return piece.byte_at(Trip::scratch, offset * sizeof(float));
  }
  Item state_address(ValueId state) {
    return trip().byte_at(Trip::states, memory_.state_slots[program_[state].state()] * sizeof(double));
  }

  void define(ValueId id, Layout layout, const Block& block) {
    for (Item item : block) {
      if (!llvm::isa<llvm::Constant>(item)) item->setName(program_.origins[program_[id].origin]);
    }
    defined_[{id, layout}] = {block, pieces_.size() - 1};
    size_ += block.size();
  }

  // A value below audio rate: in every lane, or as one `double`.
  Item spread(ValueId id) {
    if (program_[id].op == Op::constant) return llvm::ConstantFP::get(trip().vector, program_[id].number);
    return trip().broadcast(trip().byte_at(Trip::floats, memory_.control_slots[id] * sizeof(float)));
  }
  Item exact(ValueId id) {
    llvm::Type* type = trip().ir.getDoubleTy();
    if (program_[id].op == Op::constant) return llvm::ConstantFP::get(type, program_[id].number);
    return trip().load(type, trip().byte_at(Trip::doubles, memory_.control_slots[id] * sizeof(double)));
  }

  Block get(ValueId id, Layout layout) {
    if (program_[id].rate != Rate::audio) return Block(parts_, spread(id));
    Definition& definition = defined_.at({id, layout});
    if (definition.piece == pieces_.size() - 1) return definition.block;
    if (!definition.scratch) {
      definition.scratch = new_scratch();
      Trip& earlier = pieces_[definition.piece];
      earlier.store_block(definition.block, scratch_address(earlier, *definition.scratch));
    }
    return trip().load_block(scratch_address(trip(), *definition.scratch));
  }

  Block apply(const Value& value, Layout layout) {
    llvm::SmallVector<Block, max_operands> operands;
    for (const ValueId operand : value.operands()) operands.push_back(get(operand, layout));
    Block block;
    for (int part = 0; part < parts_; ++part) {
      llvm::SmallVector<Item, max_operands> items;
      for (const Block& operand : operands) items.push_back(operand[part]);
      block.push_back(trip().maths.apply(value.op, items));
    }
    return block;
  }

  Item ramp(std::size_t knob) {
    Trip& here = trip();
    llvm::IRBuilder<>& ir = here.ir;
    const auto field = [&](std::size_t offset) {
      return here.broadcast(
          here.byte_at(Trip::knobs, knob * sizeof(runtime::Knob) + offsetof(runtime::Knob, ramp) + offset));
    };
    Item glided = ir.CreateAdd(here.argument(Trip::glided), ir.CreateTrunc(here.offset, ir.getInt32Ty()));
    Item elapsed = ir.CreateFAdd(here.splat(ir.CreateSIToFP(glided, ir.getFloatTy())), here.lane_numbers());
    Item left = here.maths.apply(Op::max, {ir.CreateFSub(field(offsetof(runtime::Ramp, left)), elapsed),
                                           llvm::Constant::getNullValue(here.vector)});
    size_ += 8;
    return ir.CreateFSub(field(offsetof(runtime::Ramp, target)),
                         ir.CreateFMul(field(offsetof(runtime::Ramp, step)), left));
  }

  /// Of the trip's first frame. The rest follow it without wrapping, in a frame loop as in a block.
  Item line_address(LineId line, std::size_t offset) {
    const MemoryMap::PlacedLine& placed = memory_.lines[line];
    Item place =
        trip().float_at(trip().argument(Trip::lines), trip().ir.CreateAnd(trip().now, placed.shape.period - 1));
    return trip().float_at(place, trip().size(placed.offset + offset));
  }

  Item line_address(LineId line, ValueId delay) {
    return line_address(line, memory_.lines[line].shape.mirror - static_cast<std::size_t>(program_[delay].number));
  }

  llvm::SmallVector<Item, 2> write_addresses(LineId line) {
    const std::size_t mirror = memory_.lines[line].shape.mirror;
    if (mirror == 0) return {line_address(line, mirror)};
    return {line_address(line, std::size_t{0}), line_address(line, mirror)};
  }

  Block fir(Item newest, TableId table) {
    const std::vector<double>& taps = program_.tables[table];
    size_ += parts_ * std::min(taps.size(), longest_unrolled_fir);
    FirEmitter emitter(trip(), newest);
    return taps.size() <= longest_unrolled_fir ? emitter.run_unrolled(taps)
                                               : emitter.run(taps, concat("taps_", index_of(table)));
  }

  std::map<ValueId, Item> scalar_controls(const FrameLoop& loop) {
    std::map<ValueId, Item> scalars;
    for (const ValueId id : values_read(program_, loop)) {
      if (program_[id].rate != Rate::audio && !scalars.contains(id)) scalars[id] = exact(id);
    }
    return scalars;
  }

  void run_frame_step(const std::variant<Compute, Write>& step, Item frame, std::map<ValueId, Item>& scalars) {
    if (const Write* write = std::get_if<Write>(&step)) {
      for (Item address : write_addresses(write->line))
        trip().store_frame(scalars.at(write->value), trip().float_at(address, frame));
      return;
    }
    const ValueId id = std::get<Compute>(step).value;
    const Value& value = program_[id];
    llvm::SmallVector<Item, max_operands> operands;
    for (const ValueId operand : value.operands()) operands.push_back(scalars.at(operand));
    scalars[id] = value.op == Op::tap
                      ? trip().load_frame(trip().float_at(line_address(value.line(), value.args[0]), frame))
                      : trip().maths.apply(value.op, operands);
  }

  llvm::Module& module_;
  const Program& program_;
  const MemoryMap& memory_;
  int lanes_;
  int parts_;
  std::deque<Trip> pieces_;
  std::size_t size_ = 0;
  std::map<std::pair<ValueId, Layout>, Definition> defined_;
  EmittedKernel result_;
};

}  // namespace

EmittedKernel emit_kernel(llvm::Module& module, const CodeRequest& request, const Kernel& kernel,
                          const std::string& name) {
  return KernelEmitter(module, request, kernel.parts).run(kernel.steps, name);
}

}  // namespace patchfuse
