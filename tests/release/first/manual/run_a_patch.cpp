#include <patchfuse/patchfuse.hpp>

#include <iostream>

int main() try {
  const patchfuse::Patch patch = patchfuse::load_patch("soft-clipper");  // A preset's name, or a path.
  patchfuse::Processor fx = patchfuse::compile(patch, {.sample_rate = 48000, .channels = 2});
  fx.set("drive.amount", 100);
  fx.set("clip.threshold", 0.5F);
  fx.set("output.gain", 1);

  std::vector<float> left(512, 0.25F);
  std::vector<float> right(512, -0.25F);
  float* channels[] = {left.data(), right.data()};
  fx.process(channels, channels, 512);
  std::cout << left[0] << " " << right[0] << "\n";  // 0.5 -0.5
} catch (const patchfuse::Error& error) {
  std::cerr << error.what() << "\n";  // Every fault, each with its file, line and column.
  return 1;
}
