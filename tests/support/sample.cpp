#include "tests/support/sample.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <random>

#include "core/text/symbols.hpp"

namespace patchfuse::test {
namespace {

std::string sample_text() {
  const char* text = std::getenv("PATCHFUSE_SAMPLE");
  return text == nullptr ? "" : text;
}

}  // namespace

std::vector<unsigned> sampled_seeds(std::size_t count, std::string_view purpose) {
  std::mt19937_64 random(lasting_hash(concat(purpose, " ", sample_text())));
  std::vector<unsigned> seeds(sample_text().empty() ? 0 : count);
  for (unsigned& seed : seeds) seed = random() % 1000000;
  return seeds;
}

Names sample_of(Names items, std::size_t count, std::string_view purpose) {
  Names chosen;
  for (const unsigned seed : sampled_seeds(std::min(count, items.size()), purpose)) {
    std::swap(items[seed % items.size()], items.back());
    chosen.push_back(items.back());
    items.pop_back();
  }
  return chosen;
}

std::string how_to_repeat_sample() {
  const testing::TestInfo& test = *testing::UnitTest::GetInstance()->current_test_info();
  return concat("to repeat it: PATCHFUSE_SAMPLE='", replace_all(sample_text(), "'", "'\\''"), "' ./run test -R ",
                test.test_suite_name(), ".", test.name());
}

}  // namespace patchfuse::test
