#pragma once

#include <llvm/IR/IRBuilder.h>

#include <numeric>

#include "core/ir/op.hpp"
#include "jit/runtime/moves.hpp"

namespace patchfuse {

/// The pure operations and lane moves in LLVM IR, for a vector of floats or for one double.
class Arithmetic {
 public:
  using Item = llvm::Value*;

  explicit Arithmetic(llvm::IRBuilder<>& builder) : ir_(builder) {}

  Item apply(Op op, llvm::ArrayRef<Item> x) {
    switch (op) {
      case Op::add: return ir_.CreateFAdd(x[0], x[1]);
      case Op::subtract: return ir_.CreateFSub(x[0], x[1]);
      case Op::multiply: return ir_.CreateFMul(x[0], x[1]);
      case Op::divide: return ir_.CreateFDiv(x[0], x[1]);
      case Op::negate: return ir_.CreateFNeg(x[0]);
      case Op::min: return if_less(x[0], x[1], x[0], x[1]);
      case Op::max: return ir_.CreateSelect(ir_.CreateFCmpOGT(x[0], x[1]), x[0], x[1]);
      case Op::abs: return ir_.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, x[0]);
      case Op::floor: return ir_.CreateUnaryIntrinsic(llvm::Intrinsic::floor, x[0]);
      case Op::sqrt: return ir_.CreateUnaryIntrinsic(llvm::Intrinsic::sqrt, x[0]);
      case Op::if_less: return if_less(x[0], x[1], x[2], x[3]);
      case Op::times_sign: return times_sign(x[0], x[1]);
      case Op::power_of_two: return power_of_two(x[0]);
      case Op::exponent: return exponent(x[0]);
      default: llvm_unreachable("the vectoriser leaves no other operation");
    }
  }

  /// A null sum is 0. The intrinsic says which product to fuse, when the sum is a product too.
  Item multiply_add(Item a, Item b, Item sum) {
    if (sum == nullptr) return ir_.CreateFMul(a, b);
    return ir_.CreateIntrinsic(llvm::Intrinsic::fmuladd, {a->getType()}, {a, b, sum});
  }

  /// Moves each lane up, and fills with 0.
  Item later(Item x, int by) {
    const int lanes = lanes_of(x);
    return shuffle(llvm::Constant::getNullValue(x->getType()), x,
                   [=](int lane) { return std::max(lanes + lane - by, 0); });
  }

  /// Makes the moves that runtime/moves.hpp describes.
  void reorder(llvm::MutableArrayRef<Item> block, bool to_phases) {
    const std::size_t lanes = lanes_of(block[0]);
    for (std::size_t i = 0; i < runtime::exchange_count(lanes); ++i) {
      const runtime::Exchange exchange = runtime::nth_exchange(lanes, to_phases, i);
      Item a = block[exchange.first];
      Item b = block[exchange.second];
      block[exchange.first] =
          shuffle(a, b, [&](int lane) { return static_cast<int>(runtime::source_lane(exchange.move, lanes, lane)); });
      block[exchange.second] = shuffle(
          a, b, [&](int lane) { return static_cast<int>(runtime::source_lane(exchange.move, lanes, lanes + lane)); });
    }
  }

 private:
  static int lanes_of(Item x) {
    return static_cast<int>(llvm::cast<llvm::FixedVectorType>(x->getType())->getNumElements());
  }
  static unsigned width_of(Item x) { return x->getType()->getScalarSizeInBits(); }
  static int mantissa_bits(Item x) { return width_of(x) == 32 ? 23 : 52; }
  static int bias_of(Item x) { return width_of(x) == 32 ? 127 : 1023; }

  template <class Pick>
  Item shuffle(Item a, Item b, Pick pick) {
    llvm::SmallVector<int, 16> mask;
    for (int lane = 0; lane < lanes_of(a); ++lane) mask.push_back(pick(lane));
    return ir_.CreateShuffleVector(a, b, mask);
  }

  Item bits_of(Item x) { return ir_.CreateBitCast(x, x->getType()->getWithNewType(ir_.getIntNTy(width_of(x)))); }

  Item if_less(Item a, Item b, Item if_true, Item if_false) {
    return ir_.CreateSelect(ir_.CreateFCmpOLT(a, b), if_true, if_false);
  }

  Item times_sign(Item x, Item sign) {
    Item sign_bit = ir_.CreateAnd(bits_of(sign), std::uint64_t{1} << (width_of(x) - 1));
    return ir_.CreateBitCast(ir_.CreateXor(bits_of(x), sign_bit), x->getType());
  }

  /// The sum leaves the biased exponent in the low bits. Unlike a conversion, it is defined for NaN.
  Item power_of_two(Item n) {
    const double offset = static_cast<double>((std::uint64_t{1} << mantissa_bits(n)) + bias_of(n));
    Item low_bits = bits_of(ir_.CreateFAdd(n, llvm::ConstantFP::get(n->getType(), offset)));
    return ir_.CreateBitCast(ir_.CreateShl(low_bits, mantissa_bits(n)), n->getType());
  }

  Item exponent(Item x) {
    Item biased = ir_.CreateLShr(bits_of(x), mantissa_bits(x));
    return ir_.CreateSIToFP(ir_.CreateSub(biased, llvm::ConstantInt::get(biased->getType(), bias_of(x))), x->getType());
  }

  llvm::IRBuilder<>& ir_;
};

}  // namespace patchfuse
