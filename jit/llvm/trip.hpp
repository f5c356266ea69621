#pragma once

#include <llvm/IR/Module.h>

#include "jit/llvm/arithmetic.hpp"
#include "jit/llvm/native_code.hpp"

namespace patchfuse {

/// One function: the loop over the samples, and the ways to reach memory from inside one trip of it.
class Trip {
 public:
  using Item = llvm::Value*;
  using Block = llvm::SmallVector<Item, steady_parts>;

  /// In the order of `KernelFunction`.
  enum Argument : std::uint8_t {
    left_in,
    right_in,
    left_out,
    right_out,
    count,
    frame,
    glided,
    states,
    lines,
    floats,
    doubles,
    tables,
    readouts,
    knobs,
    scratch
  };

  Trip(llvm::Module& module, const std::string& name, int lane_count, int part_count)
      : ir(module.getContext()),
        maths(ir),
        lanes(lane_count),
        parts(part_count),
        vector(llvm::FixedVectorType::get(ir.getFloatTy(), lane_count)),
        function_(declare(module, name)) {
    llvm::FastMathFlags flags;
    flags.setAllowContract();
    ir.setFastMathFlags(flags);
    ir.SetInsertPoint(llvm::BasicBlock::Create(ir.getContext(), "entry", function_));
    Item total = ir.CreateZExt(argument(count), ir.getInt64Ty(), "total");
    samples_ = open_loop("samples", total);
    offset = samples_.index;
    now = ir.CreateAdd(ir.CreateZExt(argument(frame), ir.getInt64Ty()), offset, "now");
    frames = size(static_cast<std::size_t>(lanes) * parts);
    if (parts > 1) return;
    frames = ir.CreateBinaryIntrinsic(llvm::Intrinsic::umin, ir.CreateSub(total, offset), frames, nullptr, "frames");
    mask_ = ir.CreateFCmpOLT(lane_numbers(), splat(ir.CreateSIToFP(frames, ir.getFloatTy())), "mask");
  }

  /// Ends the loop. Code can still be added to the trip afterwards.
  void close() {
    llvm::Instruction* end = close_loop(samples_, static_cast<std::size_t>(lanes) * parts);
    ir.CreateRetVoid();
    ir.SetInsertPoint(end);
  }

  struct Loop {
    llvm::BasicBlock* before = nullptr;
    llvm::PHINode* index = nullptr;
    Item end = nullptr;
  };

  /// A loop that runs once at least.
  Loop open_loop(const char* name, Item end) {
    llvm::BasicBlock* before = ir.GetInsertBlock();
    llvm::BasicBlock* body = llvm::BasicBlock::Create(ir.getContext(), name, function_);
    ir.CreateBr(body);
    ir.SetInsertPoint(body);
    llvm::PHINode* index = ir.CreatePHI(ir.getInt64Ty(), 2, "i");
    index->addIncoming(size(0), before);
    return {before, index, end};
  }

  /// A value that each turn of the loop hands to the next.
  llvm::PHINode* carried(const Loop& loop, Item first) {
    llvm::PHINode* value = ir.CreatePHI(first->getType(), 2);
    value->addIncoming(first, loop.before);
    return value;
  }

  llvm::Instruction* close_loop(const Loop& loop, std::size_t stride) {
    Item next = ir.CreateNUWAdd(loop.index, size(stride));
    loop.index->addIncoming(next, ir.GetInsertBlock());
    llvm::BasicBlock* after = llvm::BasicBlock::Create(ir.getContext(), "done", function_);
    llvm::Instruction* branch = ir.CreateCondBr(ir.CreateICmpULT(next, loop.end), loop.index->getParent(), after);
    ir.SetInsertPoint(after);
    return branch;
  }

  Item argument(int index) { return function_->getArg(index); }
  Item size(std::size_t number) { return ir.getInt64(number); }
  Item splat(Item scalar) { return ir.CreateVectorSplat(lanes, scalar); }
  Item float_at(Item base, Item index) { return ir.CreateGEP(ir.getFloatTy(), base, index); }
  Item byte_at(Argument base, std::size_t bytes) { return ir.CreateGEP(ir.getInt8Ty(), argument(base), size(bytes)); }
  Item load(llvm::Type* type, Item address) { return ir.CreateAlignedLoad(type, address, float_alignment()); }
  void store(Item value, Item address) { ir.CreateAlignedStore(value, address, float_alignment()); }
  Item load_frame(Item address) { return ir.CreateFPExt(load(ir.getFloatTy(), address), ir.getDoubleTy()); }
  void store_frame(Item value, Item address) { store(ir.CreateFPTrunc(value, ir.getFloatTy()), address); }
  Item broadcast(Item address) { return splat(load(ir.getFloatTy(), address)); }

  Item lane_numbers() {
    llvm::SmallVector<float, most_lanes> numbers(lanes);
    std::iota(numbers.begin(), numbers.end(), 0.0F);
    return llvm::ConstantDataVector::get(ir.getContext(), numbers);
  }

  Block load_block(Item address) {
    Block block;
    for (int part = 0; part < parts; ++part) block.push_back(load(vector, part_at(address, part)));
    return block;
  }

  void store_block(const Block& block, Item address) {
    for (int part = 0; part < parts; ++part) store(block[part], part_at(address, part));
  }

  // The caller's buffers have no room to spare, so a partial trip goes through a mask.
  Block read_input(std::size_t channel) {
    Item address = float_at(argument(left_in + static_cast<int>(channel)), offset);
    if (mask_ == nullptr) return load_block(address);
    return {ir.CreateMaskedLoad(vector, address, float_alignment(), mask_, llvm::Constant::getNullValue(vector))};
  }

  void write_output(std::size_t channel, const Block& block) {
    Item address = float_at(argument(left_out + static_cast<int>(channel)), offset);
    if (mask_ == nullptr) return store_block(block, address);
    ir.CreateMaskedStore(block[0], address, float_alignment(), mask_);
  }

  llvm::IRBuilder<> ir;
  Arithmetic maths;
  const int lanes;
  const int parts;
  llvm::Type* const vector;
  Item offset = nullptr;  ///< Of this trip, in the call.
  Item now = nullptr;     ///< The trip's first frame, counted from the last reset.
  Item frames = nullptr;  ///< In this trip.

 private:
  static llvm::Align float_alignment() { return llvm::Align(sizeof(float)); }

  Item part_at(Item address, int part) {
    return part == 0 ? address : float_at(address, size(static_cast<std::size_t>(part) * lanes));
  }

  llvm::Function* declare(llvm::Module& module, const std::string& name) {
    constexpr std::array<const char*, scratch + 1> names{"left_in", "right_in", "left_out", "right_out", "count",
                                                         "frame",   "glided",   "states",   "lines",     "floats",
                                                         "doubles", "tables",   "readouts", "knobs",     "scratch"};
    llvm::SmallVector<llvm::Type*> types(names.size(), ir.getPtrTy());
    types[count] = types[frame] = types[glided] = ir.getInt32Ty();
    llvm::Function* function = llvm::Function::Create(llvm::FunctionType::get(ir.getVoidTy(), types, false),
                                                      llvm::Function::ExternalLinkage, name, module);
    for (unsigned i = 0; i < names.size(); ++i) function->getArg(i)->setName(names[i]);
    for (unsigned i = states; i < names.size(); ++i) function->addParamAttr(i, llvm::Attribute::NoAlias);
    function->addFnAttr(llvm::Attribute::NoUnwind);
    function->addFnAttr("prefer-vector-width", std::to_string(32 * lanes));
    return function;
  }

  llvm::Function* function_;
  Loop samples_;
  Item mask_ = nullptr;
};

}  // namespace patchfuse
