#pragma once

#include <llvm/IR/IRBuilder.h>
#include <patchfuse/error.hpp>

#include <cmath>
#include <numeric>

#include "core/text/text.hpp"
#include "engine/code/op.hpp"
#include "engine/simd/moves.hpp"

namespace patchfuse {

/// The primitive operations and lane moves in LLVM IR, for vectors, floats, doubles and indices.
class Arithmetic {
 public:
  using Item = llvm::Value*;

  /// `can_round` says that the CPU has an instruction for `floor`. LLVM would otherwise call the library.
  Arithmetic(llvm::IRBuilder<>& builder, bool can_round) : ir_(builder), can_round_(can_round) {}

  static Item constant(llvm::Type* type, double number) {
    if (type->isIntegerTy()) return llvm::ConstantInt::getSigned(type, static_cast<std::int64_t>(number));
    return llvm::ConstantFP::get(type, number);
  }

  Item apply(Op op, llvm::ArrayRef<Item> x) {
    const bool whole = x[0]->getType()->isIntegerTy();
    if (op == Op::add) return whole ? ir_.CreateAdd(x[0], x[1]) : ir_.CreateFAdd(x[0], x[1]);
    if (op == Op::subtract) return whole ? ir_.CreateSub(x[0], x[1]) : ir_.CreateFSub(x[0], x[1]);
    if (op == Op::multiply) return whole ? ir_.CreateMul(x[0], x[1]) : ir_.CreateFMul(x[0], x[1]);
    if (op == Op::divide) return ir_.CreateFDiv(x[0], x[1]);
    if (op == Op::negate) return ir_.CreateFNeg(x[0]);
    if (op == Op::min) return if_less(x[0], x[1], x[0], x[1]);
    if (op == Op::max) return ir_.CreateSelect(ir_.CreateFCmpOGT(x[0], x[1]), x[0], x[1]);
    if (op == Op::abs) return ir_.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, x[0]);
    if (op == Op::floor) return round_down(x[0]);
    if (op == Op::sqrt) return ir_.CreateUnaryIntrinsic(llvm::Intrinsic::sqrt, x[0]);
    if (op == Op::if_less) return if_less(x[0], x[1], x[2], x[3]);
    if (op == Op::times_sign) return times_sign(x[0], x[1]);
    if (op == Op::power_of_two) return power_of_two(x[0]);
    if (op == Op::exponent) return exponent(x[0]);
    if (op == Op::piece_start)
      return ir_.CreateBitCast(ir_.CreateShl(piece(x[0]), bits_within_a_piece(x[0])), x[0]->getType());
    throw Error(concat("a fault in the compiler: LLVM has no ", operation(op).name));
  }

  /// The intrinsic says which product to fuse, when the sum is a product too.
  Item multiply_add(llvm::ArrayRef<Item> x) {
    return ir_.CreateIntrinsic(llvm::Intrinsic::fmuladd, {x[0]->getType()}, x);
  }

  Item piece(Item x) { return ir_.CreateLShr(bits_of(x), bits_within_a_piece(x)); }

  Item convert(Item x, llvm::Type* type) {
    if (x->getType()->isIntegerTy()) return ir_.CreateSIToFP(x, type);
    return type->isIntegerTy() ? ir_.CreateFPToSI(x, type) : ir_.CreateFPCast(x, type);
  }

  /// A mask.
  Item first_lanes(Item count, int lanes) {
    llvm::SmallVector<std::uint32_t, 16> numbers(lanes);
    std::iota(numbers.begin(), numbers.end(), 0);
    return ir_.CreateICmpSLT(llvm::ConstantDataVector::get(ir_.getContext(), numbers),
                             ir_.CreateVectorSplat(lanes, ir_.CreateTrunc(count, ir_.getInt32Ty())));
  }

  /// Moves each lane up, and fills with 0.
  Item later(Item x, int by) {
    const int lanes = lanes_of(x);
    // If LLVM sees the zeros, it chooses a slower instruction that needs a mask.
    Item zeros = ir_.CreateArithmeticFence(llvm::Constant::getNullValue(x->getType()), x->getType());
    return shuffle(zeros, x, [=](int lane) { return std::max(lanes + lane - by, 0); });
  }

  /// Makes the moves that moves.hpp describes.
  llvm::SmallVector<Item, 4> reordered(llvm::SmallVector<Item, 4> quad, bool to_dealt) {
    const std::size_t lanes = lanes_of(quad[0]);
    for (std::size_t i = 0; i < runtime::exchange_count(lanes); ++i) {
      const runtime::Exchange exchange = runtime::nth_exchange(lanes, to_dealt, i);
      Item a = quad[exchange.first];
      Item b = quad[exchange.second];
      quad[exchange.first] =
          shuffle(a, b, [&](int lane) { return static_cast<int>(runtime::source_lane(exchange.move, lanes, lane)); });
      quad[exchange.second] = shuffle(
          a, b, [&](int lane) { return static_cast<int>(runtime::source_lane(exchange.move, lanes, lanes + lane)); });
      // The fences keep LLVM from a long search for a better way to combine these shuffles.
      for (const std::size_t moved : {exchange.first, exchange.second})
        quad[moved] = ir_.CreateArithmeticFence(quad[moved], a->getType());
    }
    return quad;
  }

 private:
  static int lanes_of(Item x) {
    return static_cast<int>(llvm::cast<llvm::FixedVectorType>(x->getType())->getNumElements());
  }
  static unsigned width_of(Item x) { return x->getType()->getScalarSizeInBits(); }
  static int mantissa_bits(Item x) { return width_of(x) == 32 ? 23 : 52; }
  static int bits_within_a_piece(Item x) { return mantissa_bits(x) - static_cast<int>(piece_bits); }
  static int bias_of(Item x) { return width_of(x) == 32 ? 127 : 1023; }

  template <class Pick>
  Item shuffle(Item a, Item b, Pick pick) {
    llvm::SmallVector<int, 16> mask;
    for (int lane = 0; lane < lanes_of(a); ++lane) mask.push_back(pick(lane));
    return ir_.CreateShuffleVector(a, b, mask);
  }

  Item bits_of(Item x) { return ir_.CreateBitCast(x, x->getType()->getWithNewType(ir_.getIntNTy(width_of(x)))); }

  Item if_less(Item a, Item b, Item if_true, Item if_false) {
    return ir_.CreateSelect(a->getType()->isIntegerTy() ? ir_.CreateICmpULT(a, b) : ir_.CreateFCmpOLT(a, b), if_true,
                            if_false);
  }

  Item times_sign(Item x, Item sign) {
    Item sign_bit = ir_.CreateAnd(bits_of(sign), std::uint64_t{1} << (width_of(x) - 1));
    return ir_.CreateBitCast(ir_.CreateXor(bits_of(x), sign_bit), x->getType());
  }

  /// Adding 2^mantissa_bits rounds a size to the nearest whole number. A larger one is whole already.
  Item round_down(Item x) {
    if (can_round_) return ir_.CreateUnaryIntrinsic(llvm::Intrinsic::floor, x);
    Item large = constant(x->getType(), std::ldexp(1, mantissa_bits(x)));
    Item size = ir_.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, x);
    Item nearest = times_sign(ir_.CreateFSub(ir_.CreateFAdd(size, large), large), x);
    return if_less(size, large, if_less(x, nearest, ir_.CreateFSub(nearest, constant(x->getType(), 1)), nearest), x);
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
  bool can_round_;
};

}  // namespace patchfuse
