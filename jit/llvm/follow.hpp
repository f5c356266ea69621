#pragma once

#include "jit/llvm/trip.hpp"

namespace patchfuse {

/// Prints a follower. runtime/follow.hpp is the same in C++, and docs/architecture.md explains it.
class FollowEmitter {
 public:
  using Item = Trip::Item;
  using Block = Trip::Block;
  using Items = llvm::SmallVector<Item, steady_parts + 1>;

  struct Motion {
    Item keep;
    Item take;
  };

  FollowEmitter(Trip& trip, const Block& input, Motion rise, Motion fall)
      : trip_(trip), rise_{rise.keep, taken(rise, input)}, fall_{fall.keep, taken(fall, input)} {}

  /// Each lane's first level, times the sign. It moves the stored state on. `room` has a vector for each slope.
  Item lane_starts(Item state_address, Item sign, const Items& slopes, const Items& room) {
    llvm::IRBuilder<>& ir = trip_.ir;
    const Items lane_heights = heights();
    for (const auto& [height, address] : llvm::zip(lane_heights, room)) trip_.store(height, address);
    Item first = ir.CreateFMul(sign, trip_.load(ir.getDoubleTy(), state_address));
    Item zeros = llvm::Constant::getNullValue(trip_.vector);
    const Trip::Loop loop = trip_.open_loop("lanes", trip_.parts > 1 ? trip_.size(trip_.lanes) : trip_.frames);
    llvm::PHINode* level = trip_.carried(loop, first);
    llvm::PHINode* earlier_starts = trip_.carried(loop, zeros);
    llvm::PHINode* turns_left = trip_.carried(loop, trip_.lane_numbers());
    // They gather in a register, because a vector load would stall on stores of single lanes.
    Item starts = trip_.maths.apply(
        Op::if_less, {turns_left, zeros, earlier_starts, trip_.splat(ir.CreateFPTrunc(level, ir.getFloatTy()))});
    Items lines;
    for (const auto& [slope, address] : llvm::zip(slopes, room))
      lines.push_back(trip_.maths.multiply_add(slope, level, trip_.load_frame(trip_.float_at(address, loop.index))));
    // Those that are ready first are compared first.
    for (std::size_t i = 0; i + 1 < lines.size(); i += 2) lines.push_back(larger(lines[i], lines[i + 1]));
    level->addIncoming(lines.back(), ir.GetInsertBlock());
    earlier_starts->addIncoming(starts, ir.GetInsertBlock());
    turns_left->addIncoming(ir.CreateFSub(turns_left, llvm::ConstantFP::get(trip_.vector, 1)), ir.GetInsertBlock());
    trip_.close_loop(loop, 1);
    trip_.store(ir.CreateFMul(sign, lines.back()), state_address);
    return starts;
  }

  Block levels(Item level, Item sign) {
    Block block;
    for (int part = 0; part < trip_.parts; ++part) {
      level = larger(moved(rise_, level, part), moved(fall_, level, part));
      block.push_back(trip_.ir.CreateFMul(sign, level));
    }
    return block;
  }

 private:
  struct Way {
    Item keep;
    Block taken;
  };

  Block taken(Motion motion, Block input) {
    for (Item& part : input) part = trip_.ir.CreateFMul(motion.take, part);
    return input;
  }
  Item larger(Item a, Item b) { return trip_.maths.apply(Op::max, {a, b}); }
  Item moved(const Way& way, Item from, int part) { return trip_.maths.multiply_add(way.keep, from, way.taken[part]); }

  /// For each count of rises, the highest that a lane's frames can take a level of 0.
  Items heights() {
    Items heights{fall_.taken[0], rise_.taken[0]};
    for (int part = 1; part < trip_.parts; ++part) {
      heights.push_back(moved(rise_, heights[part], part));
      for (int rises = part; rises > 0; --rises)
        heights[rises] = larger(moved(rise_, heights[rises - 1], part), moved(fall_, heights[rises], part));
      heights[0] = moved(fall_, heights[0], part);
    }
    return heights;
  }

  Trip& trip_;
  Way rise_;
  Way fall_;
};

}  // namespace patchfuse
