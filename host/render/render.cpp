#include "host/render/render.hpp"

#include <cmath>

#include "host/audio/lengths.hpp"
#include "host/audio/wide_vectors.hpp"
#include "host/render/levelling.hpp"
#include "host/render/loop.hpp"
#include "host/render/pipeline.hpp"
#include "host/render/sidechain.hpp"

namespace patchfuse {
namespace {

std::int64_t fixed_tail_frames(const Ending& ending, int sample_rate) {
  const FixedTail* tail = std::get_if<FixedTail>(&ending);
  return tail == nullptr ? 0 : std::llround(tail->seconds * sample_rate);
}

AudioInfo output_info(const SplitProcessor& processor, AudioInfo info, const Ending& ending) {
  const std::int64_t tail = fixed_tail_frames(ending, info.sample_rate);
  if (tail > 0 || std::holds_alternative<WholeTail>(ending)) drop_length_tags(info.metadata);
  if (info.channels != processor.output_channels()) {
    info.metadata.speakers.clear();
    info.metadata.tags.erase("WAVEFORMATEXTENSIBLE_CHANNEL_MASK");
  }
  info.channels = processor.output_channels();
  if (info.likely_frames) *info.likely_frames += tail;
  return info;
}

std::unique_ptr<SidechainReader> sidechain_for(const RenderOptions& options, const std::filesystem::path& output,
                                               const AudioInfo& render) {
  if (!options.open_sidechain && options.sidechain.empty()) return nullptr;
  std::unique_ptr<AudioReader> sound =
      options.open_sidechain ? options.open_sidechain() : open_audio(options.sidechain);
  refuse_to_overwrite(sound->path, output);
  return std::make_unique<SidechainReader>(std::move(sound), render);
}

class Render {
 public:
  Render(SplitProcessor& processor, AudioReader& input, const std::filesystem::path& output,
         const RenderOptions& options)
      : processor_(processor),
        input_(input),
        options_(options),
        tail_(fixed_tail_frames(options.ending, input.info.sample_rate)),
        info_(output_info(processor, input.info, options.ending)),
        sidechain_(sidechain_for(options, output, info_)),
        writer_(output, info_, options.output),
        levelling_(input.info, info_, options.normalize, options.match_loudness) {
    if (sidechain_ && processor.has_sidechain())
      read_sidechain_ = std::bind_front(&SidechainReader::read, sidechain_.get());
    // A pipe may be live, so it goes through in small steps. Larger chunks wake the threads less often.
    const std::size_t wanted =
        writer_.folder().empty() ? 4096 : (std::size_t{1} << 17U) / static_cast<std::size_t>(info_.channels);
    const std::size_t block = static_cast<std::size_t>(options.block);
    chunk_frames_ = (wanted + block - 1) / block * block;
    if (options.match_loudness || options.normalize) spool_ = Descriptor::scratch(writer_.folder());
  }

  /// Gives the warnings about the output.
  Names run() {
    if (std::holds_alternative<Looped>(options_.ending)) {
      process_loop();
    } else {
      process_once();
    }
    if (spool_) write_scaled();
    // Giving back a long spool's pages takes a while, as does flushing the output.
    const std::jthread discard([this] { spool_.reset(); });
    Metadata metadata = output_info(processor_, input_.info, options_.ending).metadata;
    recount_beats(metadata, frames_read, frames_kept_);
    const Losses losses = writer_.finish(metadata);
    if (processor_.has_sidechain() && !sidechain_)
      warn("the patch listens to a side-chain, and none was given, so it heard silence",
           options_.remedies.no_sidechain);
    std::ranges::copy(levelling_.warnings(), std::back_inserter(warnings_));
    if (const std::uint64_t count = losses.clipped_samples; count > 0)
      warn(concat(count, count == 1 ? " sample was" : " samples were", " clipped"), options_.remedies.clipping);
    if (const std::uint64_t count = processor_.unconverged_steps(); count > 0) {
      warn(concat(count, count == 1 ? " step" : " steps", " of a circuit did not converge"),
           "lower the level that goes into it, or oversample it more");
    }
    if (!losses.metadata.empty()) warnings_.push_back("dropped " + list_of(losses.metadata, "and"));
    return warnings_;
  }

  [[nodiscard]] Diagnostics sidechain_warnings() const {
    if (!sidechain_ || (processor_.has_sidechain() && !sidechain_->file().cut_short)) return {};
    return {{Severity::warning,
             sidechain_->file().name,
             {},
             processor_.has_sidechain() ? "it is truncated or damaged; the side-chain is silent after what it holds"
                                        : "it is not heard, because no 'sidechain' node of the patch reaches 'out'"}};
  }

  std::int64_t frames_read = 0;

 private:
  using Read = std::function<std::size_t(std::span<float>)>;
  using Write = std::function<void(std::span<float>)>;

  void warn(const std::string& fault, const std::string& remedy) { warnings_.push_back(concat(fault, "; ", remedy)); }

  void report(std::optional<double> share) const {
    if (options_.progress) options_.progress(share);
  }

  [[nodiscard]] double share_of_processing() const { return spool_ ? 0.7 : 1; }

  std::size_t read_input(std::span<float> samples) {
    const std::size_t frames = input_.read(samples);
    frames_read += static_cast<std::int64_t>(frames);
    levelling_.add_input(samples.first(frames * input_.info.channels));
    return frames;
  }

  void keep(std::span<const float> samples) {
    levelling_.add_output(samples);
    frames_kept_ += std::ssize(samples) / info_.channels;
    if (!spool_) return writer_.write(samples);
    spool_->reserve(spooled_bytes_, samples.size_bytes());
    spool_->write(samples.data(), samples.size_bytes());
    spooled_bytes_ += samples.size_bytes();
  }

  /// Runs all that `read` gives and then `silence` frames through the patch, and leaves out the latency.
  void process(const Read& read, std::int64_t silence, const Write& write, std::optional<std::int64_t> likely_frames) {
    const std::size_t inputs = static_cast<std::size_t>(input_.info.channels);
    Interleaved incoming(chunk_frames_ * inputs);
    Interleaved outgoing;
    bool ended = false;
    std::size_t to_skip = static_cast<std::size_t>(processor_.latency());
    double done = 0;
    const auto fill = [&](Planes& chunk) {
      const std::size_t frames = ended ? 0 : read(incoming);
      ended = frames < chunk_frames_;
      const std::size_t padding = std::min<std::size_t>(chunk_frames_ - frames, silence);
      silence -= static_cast<std::int64_t>(padding);
      std::ranges::fill(std::span(incoming).subspan(frames * inputs, padding * inputs), 0.0F);
      chunk.separate(std::span(incoming).first((frames + padding) * inputs), inputs, info_.channels);
      chunk.take_sidechain(read_sidechain_);
      return chunk.frames() > 0;
    };
    const auto count = [&](const Planes& chunk) {
      done += static_cast<double>(chunk.frames());
      const double total = static_cast<double>(likely_frames.value_or(0));
      report(total > 0 ? std::optional(share_of_processing() * std::min(done / total, 1.0)) : std::nullopt);
    };
    const auto drain = [&](const Planes& chunk) {
      const std::size_t skipped = std::min(chunk.frames(), to_skip);
      to_skip -= skipped;
      chunk.interleave(skipped, outgoing);
      write(outgoing);
    };
    std::vector<Pipeline<Planes>::Stage> stages;
    stages.reserve(processor_.parts() + 1);
    for (std::size_t part = 0; part < processor_.parts(); ++part) {
      stages.emplace_back([&, part](Planes& chunk) {
        processor_.process(part, chunk, options_.block);
        if (part == 0) count(chunk);
      });
    }
    stages.emplace_back(drain);
    Pipeline<Planes>().run(fill, stages);
  }

  void process_once() {
    process(std::bind_front(&Render::read_input, this), tail_ + processor_.latency(),
            std::bind_front(&Render::keep, this), info_.likely_frames);
    if (frames_read == 0) return;
    Aftermath aftermath(processor_, info_.sample_rate, options_.block, [this] { report(share_of_processing()); });
    if (std::holds_alternative<WholeTail>(options_.ending)) {
      if (!aftermath.play_out(levelling_.gain(), std::bind_front(&Render::keep, this), read_sidechain_)) {
        warn(concat("the patch had not died away after ", longest_tail_seconds, " s, so it is cut off there"),
             options_.remedies.endless_tail);
      }
    } else if (const std::optional<double> level = aftermath.ringing_level(levelling_.gain(), tail_)) {
      warn(concat("it ends while the patch still rings at ", std::lround(*level), " dBFS"), options_.remedies.cut_tail);
    }
  }

  /// Cuts or pads it to the input's length, so that the two go round together.
  void loop_sidechain() {
    const std::shared_ptr<LoopPlayer> loop = std::make_shared<LoopPlayer>(info_, writer_.folder());
    sidechain_->go_round(frames_read, writer_.folder());
    loop->record(frames_read, read_sidechain_);
    loop->play_on(processor_.latency());
    read_sidechain_ = [loop](std::span<float> samples) { loop->read(samples); };
  }

  void process_loop() {
    LoopPlayer loop(input_.info, writer_.folder());
    loop.record([this](std::span<float> samples) {
      report(std::nullopt);
      return read_input(samples);
    });
    if (read_sidechain_) loop_sidechain();
    LastTurn last_turn(info_, loop.lead_in(), frames_read);
    loop.play_on(processor_.latency());
    process(
        std::bind_front(&LoopPlayer::read, &loop), 0, [&](std::span<float> samples) { keep(last_turn.take(samples)); },
        loop.lead_in() + frames_read);
  }

  void write_scaled() {
    const double factor = levelling_.gain();
    const double total = static_cast<double>(spooled_bytes_) / sizeof(float);
    double done = 0;
    spool_->seek(0);
    const auto fill = [&](Interleaved& samples) {
      samples.resize(chunk_frames_ * static_cast<std::size_t>(info_.channels));
      samples.resize(spool_->read(samples.data(), samples.size() * sizeof(float)) / sizeof(float));
      with_wide_vectors([span = std::span(samples), factor] {
        for (float& sample : span) sample = static_cast<float>(sample * factor);
      });
      return !samples.empty();
    };
    const auto write = [&](const Interleaved& samples) {
      writer_.write(samples);
      done += static_cast<double>(samples.size());
      report(std::lerp(share_of_processing(), 1.0, done / total));
    };
    Pipeline<Interleaved>().run(fill, {write});
  }

  SplitProcessor& processor_;
  AudioReader& input_;
  const RenderOptions& options_;
  std::int64_t tail_;
  AudioInfo info_;
  std::unique_ptr<SidechainReader> sidechain_;
  ReadSidechain read_sidechain_;
  AudioWriter writer_;
  Levelling levelling_;
  std::optional<Descriptor> spool_;  ///< Where the audio waits, if its gain is known only at the end.
  std::uint64_t spooled_bytes_ = 0;
  std::size_t chunk_frames_ = 0;
  std::int64_t frames_kept_ = 0;
  Names warnings_;
};

}  // namespace

Diagnostics render_file(SplitProcessor& processor, AudioReader& input, const std::filesystem::path& output,
                        const RenderOptions& options) {
  refuse_to_overwrite(input.path, output);
  Render render(processor, input, output, options);
  Diagnostics warnings;
  const auto warn = [&warnings](const std::string& file, const std::string& message) {
    warnings.push_back({Severity::warning, file, {}, message});
  };
  for (const std::string& message : render.run()) warn(output == "-" ? "standard output" : output.string(), message);
  std::ranges::copy(render.sidechain_warnings(), std::back_inserter(warnings));
  if (input.cut_short)
    warn(input.name, concat("it is truncated or damaged; rendered the ", render.frames_read, " frames that it holds"));
  if (input.ran_over)
    warn(input.name, concat("its header gives too short a length; rendered all ", render.frames_read, " frames"));
  return warnings;
}

Audio process_aligned(Processor& processor, const Audio& input, int block) {
  return process_aligned(processor, input, {}, block);
}

Audio process_aligned(Processor& processor, const Audio& input, const Audio& sidechain, int block) {
  const std::size_t frames = input.front().size();
  const std::size_t latency = static_cast<std::size_t>(processor.latency());
  Interleaved samples((frames + latency) * input.size());
  for (std::size_t i = 0; i < frames * input.size(); ++i) samples[i] = input[i % input.size()][i / input.size()];
  Planes planes;
  planes.separate(samples, input.size(), processor.output_channels());
  if (!sidechain.empty()) {
    planes.take_sidechain([&sidechain, width = planes.channels()](std::span<float> keys) {
      for (std::size_t i = 0; i < std::min(keys.size(), sidechain.front().size() * width); ++i)
        keys[i] = sidechain[i % width % sidechain.size()][i / width];
    });
  }
  planes.process(processor, block);
  Audio output;
  for (std::size_t channel = 0; channel < planes.channels(); ++channel)
    output.emplace_back(planes[channel].begin() + processor.latency(), planes[channel].end());
  return output;
}

}  // namespace patchfuse
