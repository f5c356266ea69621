#pragma once

#include "jit/llvm/trip.hpp"

namespace patchfuse {

/// Prints the prefix scan of a linear recursion. runtime/scan.hpp is the same in C++, and docs/architecture.md explains
/// it.
class ScanEmitter {
 public:
  using Item = Trip::Item;
  using Block = Trip::Block;
  using Column = llvm::SmallVector<Item, largest_scan_order>;
  using Table = runtime::ScanTable;

  ScanEmitter(Trip& trip, std::size_t table, Column state_addresses)
      : trip_(trip), table_(table * sizeof(Table)), addresses_(std::move(state_addresses)) {}

  /// Turns a block of each input into a block of each state.
  void to_states(llvm::MutableArrayRef<Block> blocks) {
    const auto input = [&](int part) {
      Column column;
      for (const Block& block : blocks) column.push_back(block[part]);
      return column;
    };
    const auto step = [](int power) { return offsetof(Table, step) + power * sizeof(Table::step[0]); };
    // What each lane's own inputs add up to, after 1, 2 and so on of its frames.
    llvm::SmallVector<Column, steady_parts> own{input(0)};
    for (int part = 1; part < trip_.parts; ++part) own.push_back(times(step(1), own.back(), input(part)));
    const Column start = carry(own.back());
    for (int part = 0; part < trip_.parts; ++part) {
      const Column state = part == 0 ? start : times(step(part), start, own[part - 1]);
      for (std::size_t row = 0; row < blocks.size(); ++row) blocks[row][part] = state[row];
    }
  }

  /// Each lane's first state, for a recursion with one input.
  Column take(const Block& input) {
    Column own;
    for (std::size_t row = 0; row < addresses_.size(); ++row) {
      std::array<Item, 2> sums{};  // Two short chains end sooner than one long one.
      for (int part = 0; part < trip_.parts; ++part) {
        const std::size_t entry = (trip_.parts - 1 - part) * largest_scan_order + row;
        sums[part / 2] =
            add_weighted(sums[part / 2], Trip::tables, table_ + offsetof(Table, intake), entry, input[part]);
      }
      own.push_back(trip_.ir.CreateFAdd(sums[0], sums[1]));
    }
    return carry(own);
  }

  Block read(std::size_t readout, const Column& start, const Block& input) {
    const std::size_t table = readout * sizeof(runtime::Readout);
    Block block;
    for (int part = 0; part < trip_.parts; ++part) {
      Item sum = nullptr;
      for (int age = 0; age <= part; ++age)
        sum = add_weighted(sum, Trip::readouts, table + offsetof(runtime::Readout, response), age, input[part - age]);
      for (std::size_t row = 0; row < start.size(); ++row)
        sum = add_weighted(sum, Trip::readouts, table + offsetof(runtime::Readout, from_state),
                           part * largest_scan_order + row, start[row]);
      block.push_back(sum);
    }
    return block;
  }

 private:
  /// From what each lane's own inputs leave behind, gives each lane's first state, and moves the stored states on.
  Column carry(const Column& own) {
    llvm::IRBuilder<>& ir = trip_.ir;
    const auto stride = [](int round) { return offsetof(Table, stride) + round * sizeof(Table::stride[0]); };
    Column stored;
    Column first;
    for (Item address : addresses_) {
      stored.push_back(trip_.load(ir.getDoubleTy(), address));
      first.push_back(trip_.splat(ir.CreateFPTrunc(stored.back(), ir.getFloatTy())));
    }
    Column change = later(own, 1);
    for (int round = 0; (1 << round) < trip_.lanes; ++round) {
      const Column earlier = round == 0 ? later(own, 2) : later(change, 1 << round);
      if ((2 << round) == trip_.lanes) change = plus(change, times(offsetof(Table, drift), first, Column(own.size())));
      change = times(stride(round), earlier, change);
    }
    const Column start = plus(first, change);
    change = times(offsetof(Table, lane_drift), start, plus(change, own));
    Item last_lane = trip_.parts > 1 ? trip_.size(trip_.lanes - 1) : ir.CreateSub(trip_.frames, trip_.size(1));
    for (std::size_t row = 0; row < own.size(); ++row) {
      Item whole_change = ir.CreateFPExt(ir.CreateExtractElement(change[row], last_lane), ir.getDoubleTy());
      trip_.store(ir.CreateFAdd(stored[row], whole_change), addresses_[row]);
    }
    return start;
  }

  Column later(Column x, int by) {
    for (Item& row : x) row = trip_.maths.later(row, by);
    return x;
  }

  Column plus(Column a, const Column& b) {
    for (std::size_t row = 0; row < a.size(); ++row) a[row] = trip_.ir.CreateFAdd(a[row], b[row]);
    return a;
  }

  /// sum + weights[entry]·x
  Item add_weighted(Item sum, Trip::Argument base, std::size_t weights, std::size_t entry, Item x) {
    return trip_.maths.multiply_add(trip_.broadcast(trip_.byte_at(base, weights + entry * sizeof(float))), x, sum);
  }

  /// sum + M·x, for the matrix at an offset in the table. Only `drift` differs from lane to lane.
  Column times(std::size_t matrix, const Column& x, Column sum) {
    for (std::size_t column = 0; column < x.size(); ++column) {
      for (std::size_t row = 0; row < x.size(); ++row) {
        const std::size_t entry = row * largest_scan_order + column;
        if (matrix == offsetof(Table, drift)) {
          Item weights = trip_.byte_at(Trip::tables, table_ + matrix + entry * sizeof(Table::drift[0]));
          sum[row] = trip_.maths.multiply_add(trip_.load(trip_.vector, weights), x[column], sum[row]);
        } else {
          sum[row] = add_weighted(sum[row], Trip::tables, table_ + matrix, entry, x[column]);
        }
      }
    }
    return sum;
  }

  Trip& trip_;
  std::size_t table_;
  Column addresses_;
};

}  // namespace patchfuse
