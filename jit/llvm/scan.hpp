#pragma once

#include "jit/llvm/trip.hpp"

namespace patchfuse {

/// Prints the prefix scan of s' = A·s + input. `runtime::scan` is the same in C++, and docs/architecture.md explains
/// it.
class ScanEmitter {
 public:
  using Item = Trip::Item;
  using Column = llvm::SmallVector<Item, largest_scan_order>;

  ScanEmitter(Trip& trip, std::size_t table) : trip_(trip), table_(table * sizeof(runtime::ScanTable)) {}

  /// Turns a block of each input into a block of each state, and moves the stored states on.
  void run(llvm::MutableArrayRef<Trip::Block> blocks, llvm::ArrayRef<Item> state_addresses) {
    llvm::IRBuilder<>& ir = trip_.ir;
    const auto input = [&](int part) {
      Column column;
      for (const Trip::Block& block : blocks) column.push_back(block[part]);
      return column;
    };
    // What each lane's own inputs add up to, after 1, 2 and so on of its frames.
    llvm::SmallVector<Column, steady_parts> own{input(0)};
    for (int part = 1; part < trip_.parts; ++part) own.push_back(times(step(1), own.back(), input(part)));

    Column change = own.back();
    for (int round = 0; (1 << round) < trip_.lanes; ++round) {
      Column earlier;
      for (Item row : change) earlier.push_back(trip_.maths.later(row, 1 << round));
      change = times(offsetof(runtime::ScanTable, stride) + 4 * sizeof(float) * round, earlier, change);
    }

    Column stored;
    Column start;
    for (Item address : state_addresses) {
      stored.push_back(trip_.load(ir.getDoubleTy(), address));
      start.push_back(trip_.splat(ir.CreateFPTrunc(stored.back(), ir.getFloatTy())));
    }
    change = times(offsetof(runtime::ScanTable, drift), start, change);
    Item last_lane = trip_.parts > 1 ? trip_.size(trip_.lanes - 1) : ir.CreateSub(trip_.frames, trip_.size(1));
    for (std::size_t row = 0; row < blocks.size(); ++row) {
      Item whole_change = ir.CreateFPExt(ir.CreateExtractElement(change[row], last_lane), ir.getDoubleTy());
      trip_.store(ir.CreateFAdd(stored[row], whole_change), state_addresses[row]);
      start[row] = ir.CreateFAdd(start[row], trip_.maths.later(change[row], 1));
    }

    for (int part = 0; part < trip_.parts; ++part) {
      const Column state = part == 0 ? start : times(step(part), start, own[part - 1]);
      for (std::size_t row = 0; row < blocks.size(); ++row) blocks[row][part] = state[row];
    }
  }

 private:
  static std::size_t step(int power) { return offsetof(runtime::ScanTable, step) + 4 * sizeof(float) * power; }

  /// sum + M·x, for the matrix at an offset in the table. Only `drift` differs from lane to lane.
  Column times(std::size_t matrix, const Column& x, Column sum) {
    const bool by_lane = matrix == offsetof(runtime::ScanTable, drift);
    for (std::size_t column = 0; column < x.size(); ++column) {
      for (std::size_t row = 0; row < x.size(); ++row) {
        const std::size_t entry = (row * largest_scan_order + column) * sizeof(float) * (by_lane ? most_lanes : 1);
        Item address = trip_.byte_at(Trip::tables, table_ + matrix + entry);
        sum[row] = trip_.maths.multiply_add(by_lane ? trip_.load(trip_.vector, address) : trip_.broadcast(address),
                                            x[column], sum[row]);
      }
    }
    return sum;
  }

  Trip& trip_;
  std::size_t table_;
};

}  // namespace patchfuse
