#include "nodes/capture/document.hpp"

#include <algorithm>
#include <clocale>
#include <cmath>

#include "core/limits.hpp"

namespace patchfuse::nam {
namespace {

[[noreturn]] void fail_at(std::string_view text, std::size_t offset, std::string message) {
  const int line = 1 + static_cast<int>(std::ranges::count(text.substr(0, offset), '\n'));
  throw Error(Diagnostics{{.location = {line, 1}, .message = std::move(message)}});
}

/// Before the parser builds a tree of it.
void check_extent(std::string_view text) {
  std::size_t depth = 0;
  std::size_t items = 0;
  std::size_t keys = 0;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char character = text[at];
    if (character == '"') in_string = !in_string;
    if (in_string) {
      if (character == '\\') ++at;
      continue;
    }
    if (character == ',' || character == '[' || character == '{') ++items;
    if (character == '[' || character == '{') ++depth;
    if ((character == ']' || character == '}') && depth > 0) --depth;
    if (depth > limits::capture_depth)
      fail_at(text, at, concat("its JSON is nested deeper than the limit of ", limits::capture_depth));
    if (character == ':' && ++keys > limits::capture_keys)
      fail_at(text, at, concat("its JSON has more than the limit of ", limits::capture_keys, " keys"));
    if (items > 2 * limits::capture_weights)
      fail_at(text, at, concat("it is too large: a capture may have ", limits::capture_weights, " weights"));
  }
}

constexpr std::string_view not_finite = "the training failed, so train the capture again";

/// nlohmann/json reads numbers through the C library, and trips on a decimal mark of several bytes. While this lives,
/// its thread has the C locale, whatever the host has set.
class PlainLocale {
 public:
  PlainLocale() = default;
  PlainLocale(const PlainLocale&) = delete;
  PlainLocale& operator=(const PlainLocale&) = delete;
  ~PlainLocale() {
    uselocale(before_);
    freelocale(plain_);
  }

 private:
  locale_t plain_ = newlocale(LC_ALL_MASK, "C", nullptr);
  locale_t before_ = uselocale(plain_);
};

}  // namespace

nlohmann::json parse_json(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) throw Error("it is empty; download or export it again");
  if (text[first] != '{') throw Error("this is not a Neural Amp Modeler capture, which is JSON");
  check_extent(text);
  try {
    const PlainLocale plain;
    return nlohmann::json::parse(text);
  } catch (const nlohmann::json::parse_error& error) {
    const std::size_t at = error.byte - 1;
    if (at >= text.size()) fail_at(text, text.size(), "it is cut off; download or export it again");
    // Python writes these, though JSON has no such words.
    for (const std::string_view word : {"NaN", "Infinity"}) {
      if (text.substr(at).starts_with(word)) fail_at(text, at, concat("a number is ", word, ": ", not_finite));
    }
    fail_at(text, at, concat("its JSON is damaged at byte ", error.byte, "; download or export it again"));
  } catch (const nlohmann::json::out_of_range&) {
    throw Error(concat("a number is infinite: ", not_finite));
  }
}

Field Field::operator[](const std::string& key) const {
  static const nlohmann::json absent;
  if (is_given() && !json_->is_object()) fail_to_be("an object");
  const nlohmann::json::const_iterator found = json_->find(key);
  return Field(found == json_->end() ? absent : *found, path_.empty() ? key : concat(path_, ".", key));
}

std::vector<Field> Field::items(std::size_t most) const {
  if (!json_->is_array() || json_->empty() || json_->size() > most) fail_to_be(concat("a list of 1 to ", most));
  std::vector<Field> all;
  for (const nlohmann::json& item : *json_) all.emplace_back(item, concat(path_, "[", all.size(), "]"));
  return all;
}

std::vector<Field> Field::for_each_of(std::size_t count) const {
  if (!json_->is_array()) return std::vector<Field>(count, *this);
  if (json_->size() != count) fail(concat("has ", json_->size(), " items for ", count, " layers"));
  return items(count);
}

int Field::integer(int least, int most) const {
  const double value = json_->is_number() ? json_->get<double>() : least - 1;
  if (value < least || value > most || value != std::floor(value))
    fail_to_be(least == most ? concat(least) : concat("a whole number from ", least, " to ", most));
  return static_cast<int>(value);
}

double Field::number(double least, double most) const {
  if (!json_->is_number() || json_->get<double>() < least || json_->get<double>() > most)
    fail_to_be(concat("a number from ", least, " to ", most));
  return json_->get<double>();
}

bool Field::flag() const {
  if (!json_->is_boolean()) fail_to_be("true or false");
  return json_->get<bool>();
}

std::string Field::text() const {
  if (!json_->is_string()) fail_to_be("text");
  return json_->get<std::string>();
}

void Field::fail(const std::string& complaint) const { throw Error(concat(path_, " ", complaint)); }

void Field::fail_to_be(const std::string& wanted) const {
  const std::string found = json_->is_number()  ? format_number(json_->get<double>())
                            : json_->is_array() ? concat("a list of ", json_->size())
                                                : concat("of the type ", json_->type_name());
  fail(concat("must be ", wanted, ", but is ", is_given() ? found : "missing"));
}

void Field::refuse(const std::string& feature) const {
  fail(concat("asks for ", feature, ", which patchfuse does not run; use a standard WaveNet, LSTM or Linear capture"));
}

void Field::expect(const nlohmann::json& usual, const std::string& feature) const {
  if (is_given() && *json_ != usual) refuse(feature);
}

Weights::Weights(Field list) : list_(std::move(list)) {
  if (!list_.json().is_array()) list_.fail("must be a list of numbers");
}

std::vector<float> Weights::take(std::size_t count) {
  if (count > limits::capture_weights - taken_)
    throw Error(concat("its layers need more than the limit of ", limits::capture_weights, " weights"));
  std::vector<float> numbers(count);
  for (std::size_t i = 0; i < count && taken_ + i < list_.json().size(); ++i) {
    const nlohmann::json& weight = list_.json()[taken_ + i];
    if (!weight.is_number() || std::abs(weight.get<double>()) > 1e30)
      list_.fail(concat("has no finite number at place ", taken_ + i, ": ", not_finite));
    numbers[i] = weight.get<float>();
  }
  taken_ += count;
  return numbers;
}

void Weights::finish() const {
  const std::size_t given = list_.json().size();
  if (given == taken_) return;
  list_.fail(concat("has too ", given < taken_ ? "few" : "many", " numbers: ", given, ", where its layers need ",
                    taken_, "; download or export it again"));
}

}  // namespace patchfuse::nam
