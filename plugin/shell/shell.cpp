// What the wrappers ask of a plug-in, answered from the payload in the shell's own file.
#ifdef __linux__
#include <sys/mman.h>
#endif

#include <cerrno>

#include "engine/image_runner.hpp"
#include "engine/payload/payload.hpp"
#include "plugin/common/plugin_engine.hpp"

namespace patchfuse::plugin {
namespace {

/// It is volatile because an export changes it in the file, after the compiler has seen it.
const volatile PayloadMark own_mark{};

/// Linux loads a file that has been cut short, and ends the host when a page that is missing is read.
bool is_all_there([[maybe_unused]] std::string_view bytes) {
#ifdef MADV_POPULATE_READ
  return madvise(const_cast<char*>(bytes.data()), bytes.size(), MADV_POPULATE_READ) == 0 || errno != EFAULT;
#else
  return true;
#endif
}

/// Empty if it is missing or damaged, so that the host finds no plug-in.
Payload load_payload() noexcept {
  const std::uintptr_t start = reinterpret_cast<std::uintptr_t>(&own_mark) + own_mark.distance;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): no object of the program's lies there.
  const std::string_view bytes(reinterpret_cast<const char*>(start), own_mark.size);
  try {
    return is_all_there(bytes) ? read_payload(bytes) : Payload{};
  } catch (const std::exception&) {
    return {};
  }
}

const Payload& own_payload() {
  static const Payload payload = load_payload();
  return payload;
}

class ImageEngine final : public Engine {
 public:
  /// The payload outlives it, so the runner's pointer owns nothing.
  ImageEngine(const Image& image, int channels, double sample_rate, const std::vector<double>& values)
      : runner_(std::shared_ptr<const Image>(std::shared_ptr<void>(), &image), sample_rate, channels, values) {}

  void reset() noexcept override { runner_.reset(); }
  void set(std::size_t knob, float value) noexcept override { runner_.set(knob, value); }
  void process(const float* const* inputs, const float* const* sidechain, float* const* outputs,
               int frames) noexcept override {
    runner_.process({inputs, outputs, frames, sidechain, runner_.input_channels()});
  }
  [[nodiscard]] int latency() const noexcept override { return runner_.latency(); }

 private:
  ImageRunner runner_;
};

}  // namespace

const Description& description() { return own_payload().description; }

std::unique_ptr<Engine> make_engine(const EngineSetup& setup) {
  const int channels = static_cast<int>(setup.channels);
  return std::make_unique<ImageEngine>(best_image(own_payload().images, channels), channels, setup.sample_rate,
                                       setup.values);
}

}  // namespace patchfuse::plugin
