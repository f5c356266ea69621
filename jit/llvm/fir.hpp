#pragma once

#include "jit/llvm/trip.hpp"

namespace patchfuse {

/// Prints a short FIR filter on a line. `runtime::Cursor::filter` is the same in C++.
class FirEmitter {
 public:
  using Item = Trip::Item;
  using Block = Trip::Block;

  FirEmitter(Trip& trip, Item newest) : trip_(trip), newest_(newest) {}

  /// Each turn of the loop takes taps that are a vector apart, so they share their loads.
  Block run(const std::vector<double>& taps, const std::string& table_name) {
    llvm::IRBuilder<>& ir = trip_.ir;
    const std::size_t stride = std::min<std::size_t>(trip_.lanes, (taps.size() + 1) / 2);
    const std::size_t rows = (taps.size() + stride - 1) / stride;
    // The oldest samples come first, because the newest are still on their way to memory.
    std::vector<float> padded(rows * stride);
    std::transform(taps.begin(), taps.end(), padded.rbegin(), [](double tap) { return static_cast<float>(tap); });
    Item table = constant_table(padded, table_name);

    const Trip::Loop loop = trip_.open_loop("taps", trip_.size(stride));
    Block carried;  // Two sums for each part, so that the multipliers need not wait.
    for (int i = 0; i < 2 * trip_.parts; ++i)
      carried.push_back(trip_.carried(loop, llvm::Constant::getNullValue(trip_.vector)));
    Block sums = carried;
    Item oldest = trip_.float_at(trip_.float_at(newest_, ir.getInt64(1 - padded.size())), loop.index);
    Item weights = trip_.float_at(table, loop.index);
    std::map<std::size_t, Item> loaded;
    for (std::size_t row = 0; row < rows; ++row) {
      Item weight = trip_.broadcast(trip_.float_at(weights, trip_.size(row * stride)));
      for (std::size_t part = 0; part < carried.size() / 2; ++part) {
        const std::size_t offset = row * stride + part * trip_.lanes;
        if (!loaded.contains(offset))
          loaded[offset] = trip_.load(trip_.vector, trip_.float_at(oldest, trip_.size(offset)));
        Item& sum = sums[2 * part + row % 2];
        sum = trip_.maths.multiply_add(weight, loaded[offset], sum);
      }
    }
    for (std::size_t i = 0; i < sums.size(); ++i)
      llvm::cast<llvm::PHINode>(carried[i])->addIncoming(sums[i], ir.GetInsertBlock());
    trip_.close_loop(loop, 1);
    Block result;
    for (std::size_t i = 0; i < sums.size(); i += 2) result.push_back(ir.CreateFAdd(sums[i], sums[i + 1]));
    return result;
  }

  /// For a few taps, a loop costs more than it saves.
  Block run_unrolled(const std::vector<double>& taps) {
    Block sums(trip_.parts);
    for (std::size_t k = taps.size(); k-- > 0;) {
      const Block samples = trip_.load_block(trip_.float_at(newest_, trip_.size(-k)));
      for (int part = 0; part < trip_.parts; ++part)
        sums[part] = trip_.maths.multiply_add(llvm::ConstantFP::get(trip_.vector, taps[k]), samples[part], sums[part]);
    }
    return sums;
  }

 private:
  Item constant_table(const std::vector<float>& numbers, const std::string& name) {
    llvm::Module& module = *trip_.ir.GetInsertBlock()->getModule();
    llvm::Constant* data = llvm::ConstantDataArray::get(module.getContext(), numbers);
    llvm::GlobalVariable* global = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal(name, data->getType()));
    global->setInitializer(data);
    global->setConstant(true);
    global->setLinkage(llvm::GlobalValue::PrivateLinkage);
    return global;
  }

  Trip& trip_;
  Item newest_;
};

}  // namespace patchfuse
