// Portable images, written to bytes, read back from executable memory and played beside the interpreter.
#include <sys/mman.h>

#include <cstring>

#include "engine/image_bytes.hpp"
#include "engine/image_runner.hpp"
#include "host/library.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

#ifdef __x86_64__
constexpr Architecture this_architecture = Architecture::x86_64;
#else
constexpr Architecture this_architecture = Architecture::aarch64;
#endif

std::string bytes_of(const Patch& patch) { return portable_images(patch, 1, false, this_architecture); }

struct Mapped {
  explicit Mapped(const std::string& bytes)
      : size(bytes.size()), start(mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
    std::memcpy(start, bytes.data(), size);
    mprotect(start, size, PROT_READ | PROT_EXEC);
    __builtin___clear_cache(static_cast<char*>(start), static_cast<char*>(start) + size);
    images = read_images({static_cast<const char*>(start), size});
  }
  ~Mapped() { munmap(start, size); }

  size_t size;
  void* start;
  std::vector<Image> images;
};

Audio played(ImageRunner& runner, Audio sound) {
  const size_t before = allocations();
  for (size_t done = 0, count = 1; done < sound[0].size(); done += count, count = count * 7 % 601) {
    count = std::min(count, sound[0].size() - done);
    const std::array at{&sound.front()[done], &sound.back()[done]};
    runner.process({at.data(), at.data(), static_cast<int>(count)});
  }
  EXPECT_EQ(allocations(), before);
  return sound;
}

void expect_every_width_to_match(const Patch& patch, double bound = -90) {
  const Mapped mapped(bytes_of(patch));
  const Image& best = best_image(mapped.images, 2);
  for (const double rate : {44100, 96000}) {
    Processor reference = compile(patch, {.sample_rate = rate, .channels = 2, .engine = Engine::reference});
    const Audio input{noise(2000 + reference.latency(), 0.3, 1), noise(2000 + reference.latency(), 0.1, 2)};
    const Audio expected = stream(reference, input, 512);
    for (const Image& image : mapped.images) {
      if (image.lanes > best.lanes || image.channels != best.channels) continue;
      ImageRunner runner(std::make_shared<const Image>(image), rate, 2);
      EXPECT_EQ(runner.latency(), reference.latency());
      EXPECT_LT(null_db(played(runner, input), expected), bound) << image.lanes << " lanes at " << rate;
    }
  }
}

class ImageOf : public testing::TestWithParam<std::string> {};
TEST_P(ImageOf, PlaysAtEveryWidthAndRate) { expect_every_width_to_match(load_patch(GetParam())); }
INSTANTIATE_TEST_SUITE_P(Presets, ImageOf,
                         testing::Values("diode-pedal", "amp-and-cabinet", "half-wave-tube", "mid-side-grit",
                                         "auto-wah"));

TEST(Image, HoldsACircuitACaptureAndALinkAtRest) {
  expect_every_width_to_match(
      patch_of("b: {type: drive, bias: 0.05}, p: {type: circuit, file: 'preset:diode-pair.cir'}, "
               "a: {type: capture, file: '" SOURCE_FOLDER "/tests/captures/small.nam'}, "
               "c: {type: compressor}, f: {type: sine_fold}",
               "in -> b -> p -> a -> c -> f -> out"));
}

TEST(Image, IsTheSameEachTimeAndForEitherArchitecture) {
  const Patch patch = load_patch("diode-pedal");
  EXPECT_EQ(bytes_of(patch), bytes_of(patch));
  for (const Architecture architecture : {Architecture::x86_64, Architecture::aarch64}) {
    const std::string bytes = portable_images(patch, 1, false, architecture);
    EXPECT_EQ(read_images(bytes).size(), architecture == Architecture::x86_64 ? 6U : 2U) << "mono and a pair";
  }
}

TEST(Image, IsRefusedIfAnyByteIsWrongOrMissing) {
  const std::string bytes = bytes_of(one_node("type: filter"));
  const auto refusal = [](std::string_view given) -> std::string {
    try {
      read_images(given);
    } catch (const BadImage& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_EQ(refusal(bytes + "more"), "");
  for (size_t at = 0; at < bytes.size(); at += at < 64 ? 1 : 211) {
    std::string damaged = bytes;
    damaged[at] ^= static_cast<char>(1 << at % 8);
    EXPECT_NE(refusal(damaged), "") << at;
    EXPECT_NE(refusal(std::string_view(bytes).substr(0, at)), "") << at;
  }
  std::string newer = bytes;
  ++newer[12];
  EXPECT_HAS(refusal(newer), concat("version ", image_version + 1));
  EXPECT_HAS(refusal(bytes.substr(0, bytes.size() - 1)), "cut short");
  EXPECT_HAS(refusal(bytes.substr(0, bytes.size() - 1) + static_cast<char>(~bytes.back())), "damaged");
}

TEST(Image, ShowsItsFunctionsAndMemories) {
  const std::string text =
      compiled_text(patch_of("b: {type: drive, bias: 0.1}, tone: {type: filter}, echo: {type: delay}",
                             "in -> b -> tone -> echo -> out"),
                    {}, Stage::loop);
  for (const char* part : {"prepare:\n", "update:\n", "start:\n", "steady:\n", "general:\n", "balance",
                           "scan_powers<2>", "  tone (filter", "  echo (delay"})
    EXPECT_HAS(text, part);
}

}  // namespace
}  // namespace patchfuse::test
