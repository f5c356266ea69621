#include <patchfuse/patchfuse.hpp>

#include <iostream>

int main() {
  using namespace patchfuse;
  register_node_type({
      .name = "slew",
      .summary = "Limits how fast the signal can change",
      .parameters = {{.name = "speed", .initial = 4800, .minimum = 1, .maximum = 20000, .help = "Units a second."}},
      .build = [](NodeContext& node) {
        const State last = node.state();
        const Signal step = node.knob("speed") / node.sample_rate();
        const Signal next = last.value() + clamp(node.input() - last.value(), -step, step);
        last.advance(next);
        node.output(next);
      },
  });

  Patch patch;
  patch.add("slow", "slew").set("speed", 12000);
  patch.connect("in -> slow -> out");

  float samples[] = {1, 1, 1};
  float* channel = samples;
  compile(patch, {.sample_rate = 48000}).process(&channel, &channel, 3);
  std::cout << samples[0] << " " << samples[2] << "\n";  // 0.25 0.75
}
