#include "nodes/capture/capture_file.hpp"

#include <cmath>
#include <deque>
#include <mutex>

#include "core/limits.hpp"
#include "core/patch/named_files.hpp"
#include "core/patch/other_files.hpp"
#include "core/text/decode.hpp"
#include "nodes/capture/loudness.hpp"
#include "nodes/capture/models.hpp"

namespace patchfuse::nam {
namespace {

constexpr std::string_view container = "SlimmableContainer";

void check_version(const Field& version) {
  const std::string text = version.text();
  if (text.starts_with("0.5.") || text.starts_with("0.6.") || text.starts_with("0.7.")) return;
  version.fail(concat("is ", quote(text), ", and patchfuse reads 0.5 to 0.7; export it with such a trainer"));
}

/// What a model in a container does not state, the container may.
Field stated(const Field& own, const Field& otherwise) { return own.is_given() ? own : otherwise; }

/// A model that has been read and checked. `finish` plays it, which may take long, so all is read before that.
struct ModelReading {
  Model model;
  Insert insert;
  bool must_settle;

  Model finish() {
    if (must_settle) settle_lstm(insert);
    // Measuring also finds a capture whose output is not finite.
    const double measured = measured_loudness(insert, model.rate);
    // A figure this far too low would make `normalize` deafening.
    constexpr double most_understated_db = 30;
    model.misstates_loudness = model.states_loudness && model.loudness < measured - most_understated_db;
    if (model.misstates_loudness) model.states_loudness = false;
    if (!model.states_loudness) model.loudness = measured;
    model.insert = std::make_shared<const Insert>(std::move(insert));
    return model;
  }
};

ModelReading read_model(const Field& field, const Field& file) {
  check_version(stated(field["version"], file["version"]));
  const Field config = field["config"];
  for (const std::string key : {"in_channels", "out_channels"}) config[key].expect(1, "several channels of sound");
  // Core writes -1 for a rate that is not known.
  const Field rate = stated(field["sample_rate"], file["sample_rate"]);
  Model model{.rate = rate.is_given() && rate.json() != -1
                          ? static_cast<int>(std::lround(rate.number(limits::lowest_rate, limits::highest_rate)))
                          : 48000};

  const std::string architecture = field["architecture"].text();
  const std::map<std::string, Insert (*)(const Field&, Weights&, int)> readers{
      {"WaveNet", read_wavenet}, {"LSTM", read_lstm}, {"Linear", read_linear}};
  if (!readers.contains(architecture)) field["architecture"].refuse(quote(architecture));
  Weights weights(field["weights"]);
  Insert insert = readers.at(architecture)(config, weights, model.rate);
  model.description = concat(architecture, ", ", field["weights"].json().size(), " weights");

  const Field loudness = stated(field["metadata"]["loudness"], file["metadata"]["loudness"]);
  model.states_loudness = loudness.is_given();
  if (loudness.is_given()) model.loudness = loudness.number(-200, 200);
  return {model, std::move(insert), architecture == "LSTM"};
}

/// Those of these fields that hold text, on one line.
std::string words_in(const Field& metadata, const Names& keys) {
  constexpr std::size_t longest = 200;
  Names words;
  for (const std::string& key : keys) {
    if (!metadata[key].json().is_string()) continue;
    std::string text = metadata[key].text();
    std::ranges::replace_if(text, [](unsigned char byte) { return byte < ' '; }, ' ');
    const std::string word(trim(text.size() > longest ? quote(text) : text));
    if (!word.empty() && !contains(words, word)) words.push_back(word);
  }
  return join(words, " ");
}

}  // namespace

CaptureFile::CaptureFile(std::string_view text) {
  const nlohmann::json json = parse_json(decode_text(text));
  const Field file(json);
  if (!file["architecture"].is_given()) {
    throw Error(
        fault_of_other_model(text).value_or("this is not a Neural Amp Modeler capture: it names no architecture"));
  }
  Field largest = file;
  std::optional<ModelReading> smallest;
  if (file["architecture"].text() == container) {
    check_version(file["version"]);
    const std::vector<Field> sizes = file["config"]["submodels"].items(limits::capture_layers);
    if (!std::ranges::is_sorted(sizes, {}, [](const Field& size) { return size["max_value"].number(0, 1e9); }))
      file["config"]["submodels"].fail("must be in the order of their max_value, as Neural Amp Modeler needs");
    largest = sizes.back()["model"];
    if (sizes.size() > 1) smallest = read_model(sizes.front()["model"], file);
  }
  full_ = read_model(largest, file).finish();
  lite_ = smallest ? smallest->finish() : full_;

  const std::vector<std::pair<std::string, Names>> rows{{"Name", {"name"}},
                                                        {"Maker", {"modeled_by"}},
                                                        {"Gear", {"gear_make", "gear_model"}},
                                                        {"Kind", {"tone_type", "gear_type"}}};
  for (const auto& [label, keys] : rows) {
    std::string value = words_in(file["metadata"], keys);
    if (value.empty()) value = words_in(largest["metadata"], keys);
    if (!value.empty()) credits_.rows.emplace_back(label, value);
  }
}

const Model& CaptureFile::model(const Settings& settings) const {
  return settings.text("size") == "lite" ? lite_ : full_;
}

Inspectable::Readout CaptureFile::readout(const Settings& settings) const {
  const Model& chosen = model(settings);
  Readout all = credits_;
  all.rows.emplace_back("Model", concat(chosen.description, ", at ", chosen.rate / 1000.0, " kHz"));
  all.rows.emplace_back("Loudness",
                        concat(format_fixed(chosen.loudness, 1), chosen.states_loudness ? " dB" : " dB, as measured"));
  return all;
}

std::shared_ptr<const CaptureFile> read_capture(const std::filesystem::path& file) try {
  struct Known {
    std::size_t size;
    std::size_t hash;
    std::shared_ptr<const CaptureFile> capture;
  };
  constexpr std::size_t most_files = 256;
  static std::mutex mutex;
  static std::deque<Known> known;
  static std::size_t known_bytes = 0;

  const std::optional<std::string> bytes = read_named_file(file, limits::capture_bytes, "it");
  if (!bytes) throw Error(concat("it is past the limit of ", limits::capture_bytes >> 20U, " MiB for a capture"));
  const std::size_t hash = std::hash<std::string>{}(*bytes);
  const std::scoped_lock lock(mutex);
  for (const Known& each : known) {
    if (each.size == bytes->size() && each.hash == hash) return each.capture;
  }
  known.push_front({bytes->size(), hash, std::make_shared<const CaptureFile>(*bytes)});
  for (known_bytes += bytes->size(); known_bytes > 2 * limits::capture_bytes || known.size() > most_files;
       known.pop_back())
    known_bytes -= known.back().size;
  return known.front().capture;
} catch (const Error& error) {
  Diagnostic fault = error.diagnostics().front();
  fault.file = file.string();
  throw Error(Diagnostics{fault});
}

}  // namespace patchfuse::nam
