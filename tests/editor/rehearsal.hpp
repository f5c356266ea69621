#pragma once

#include "editor/workspace.hpp"
#include "host/library.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {

/// A venue whose frames pass only when a test plays them, so that each swap falls on a known frame.
class SteppedVenue final : public editor::Venue {
 public:
  void tick() override {}
  bool is_opening() const override { return false; }
  bool is_open() const override { return true; }
  double sample_rate() const override { return 48000; }
  bool playing() const override { return true; }
  void play(Processor processor, float trim, Swapper::Start start) override {
    swapper.offer(image_runner_of(processor), trim, start);
    given.push_back(std::move(processor));
  }
  void set(std::string_view knob, float value) override { swapper.set(knob, value); }
  std::size_t processors_held() override { return swapper.collect(); }
  editor::ProbeValues take_probe_values() override { return swapper.take_readings(); }
  std::vector<Moment> take_moments() override { return {}; }
  std::size_t moments_waiting() const override { return 0; }
  editor::Programme programme() const override { return {.sound = Demo::tone, .repeated = {0, 5}}; }
  const editor::Overview& overview() const override { return overview_; }

  Swapper swapper{48000};
  std::vector<Processor> given;

 private:
  editor::Overview overview_{editor::open_sound(Demo::tone)};
};

/// The editor's document and studio, at such a venue.
class Rehearsal : public InFolder {
 protected:
  static constexpr std::size_t tick_frames = 1200;

  void wait_until(const std::function<bool()>& done) {
    const std::chrono::steady_clock::time_point limit = std::chrono::steady_clock::now() + std::chrono::minutes(4);
    for (studio.tick(); !done(); studio.tick()) {
      if (std::chrono::steady_clock::now() > limit) throw std::runtime_error("it never happened");
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }

  /// Until the code with the meters has been offered. The first is taken at once, as when nothing plays yet.
  void open(const Patch& patch) {
    document.open(patch);
    wait_until([this] {
      venue.swapper.rest();
      return studio.settled();
    });
    venue.swapper.rest();
  }

  /// Plays through both of the swaps that follow an edit.
  void hear_the_edit() {
    wait_until([this] { return !studio.live.is_compiling(); });
    play(6);
    wait_until([this] { return studio.settled(); });
    play(6);
  }

  /// The left input is `source`, and the right is silent. The left output is added to `heard`.
  void play(std::size_t ticks) {
    constexpr std::size_t frames = 240;
    for (std::size_t done = frames; done <= ticks * tick_frames; done += frames) {
      LiveBlock input{};
      for (std::size_t i = 0; i < frames; ++i) input.sound[0][i] = static_cast<float>(source(heard.size() + i));
      for (auto& side : input.sidechain) side.fill(0.25F);
      const Swapper::Output output = venue.swapper.process(input, frames);
      heard.insert(heard.end(), output.wet[0].begin(), output.wet[0].begin() + frames);
      if (done % tick_frames == 0) studio.tick();
    }
  }

  editor::Commands commands;
  editor::Document& document = commands.document;
  SteppedVenue venue;
  editor::Studio studio{document, venue};
  std::function<double(std::size_t)> source = [](std::size_t frame) { return 0.5 * std::sin(2 * pi * frame / 48); };
  Samples heard;
};

}  // namespace patchfuse::test
