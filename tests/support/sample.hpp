#pragma once

#include "core/text/text.hpp"

// PATCHFUSE_SAMPLE may be any text, such as a commit's hash. It picks a few of the long tests' cases, the same each
// time.
namespace patchfuse::test {

/// `count` of the items, or none if the variable is not set. Each `purpose` has its own.
Names sample_of(Names items, std::size_t count, std::string_view purpose);
std::vector<unsigned> sampled_seeds(std::size_t count, std::string_view purpose);
/// For a failure's message.
std::string how_to_repeat_sample();

}  // namespace patchfuse::test
