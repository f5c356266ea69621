#include "editor/sound/knobs.hpp"
#include "jit/cpp/class_names.hpp"
#include "tests/editor/random_edits.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

using namespace editor;

/// A valid patch, as a song has it.
struct Heard {
  explicit Heard(const Patch& patch) : processor(compile(patch, {.channels = 2, .engine = Engine::reference})) {
    std::vector<KnobInfo> exposed;
    std::ranges::copy_if(processor.knobs(), std::back_inserter(exposed), &KnobInfo::exposed);
    const Names symbols = param_names(exposed);
    for (std::size_t i = 0; i < exposed.size(); ++i) controls[symbols[i]] = exposed[i].initial;
    sound = play();
  }

  Audio play() {
    processor.reset();
    return process_aligned(processor, {noise(48), noise(48)});
  }

  Processor processor;
  std::map<std::string, double> controls;
  Audio sound;
};

class EditorAtRandom : public InFolder {
 protected:
  /// Gives the patch after each edit.
  Names edit_at_random(unsigned seed, int edits) {
    Commands commands;
    Document& document = commands.document;
    std::string refusal;
    commands.on_message = [&refusal](const std::string& message, Mood mood) {
      if (mood == Mood::refusal) refusal = message;
    };
    document.open(read_for_editing(write_files_to_edit(folder)));
    RandomEdits random(commands, folder, seed);
    Heard before(document.whole());
    Names versions{document.yaml()};
    for (int step = 0; step < edits && !HasFailure(); ++step) {
      const RandomEdits::Kind& kind = random.next();
      const std::string structure = structure_of(document.whole());
      document.publish_symbols();
      refusal.clear();
      kind.run();
      const std::string yaml = document.yaml();
      SCOPED_TRACE(concat("seed ", seed, ", edit ", step, ": ", kind.name, " in /", join(document.trail(), "/"), " ",
                          refusal, "\n", versions.back(), "became\n", yaml));
      // The standard library's own exceptions name a function, or start so.
      EXPECT_TRUE(refusal.find("::") == std::string::npos && !refusal.starts_with("bad "));
      if (yaml == versions.back()) continue;
      EXPECT_EQ(refusal, "");
      expect_to_be_saved_whole(document);
      if (kind.name != "save and reopen") expect_one_step(document, versions.back());
      if (const Diagnostics faults = check(document.whole(), {.channels = 2}); has_errors(faults)) {
        EXPECT_EQ(kind.keeps, Keeps::nothing) << Error(faults).what();
        document.undo();
        continue;
      }
      Heard after(document.whole());
      // With the same structure, the editor only turns the knobs of the code that plays.
      const bool is_turned = structure == structure_of(document.whole());
      if (is_turned) set_knobs(before.processor, knobs_of(document.whole()));
      if (is_turned) expect_alike(before.play(), after.sound);
      if (kind.keeps >= Keeps::sound) expect_alike(before.sound, after.sound);
      if (kind.keeps >= Keeps::controls) expect_kept(before.controls, after.controls);
      before = std::move(after);
      versions.push_back(yaml);
    }
    return versions;
  }

 private:
  void expect_to_be_saved_whole(const Document& document) const {
    write("written.yaml", document.yaml());
    EXPECT_EQ(to_yaml(document.whole()), document.yaml());
    EXPECT_EQ(to_yaml(read_for_editing(folder / "written.yaml")), document.yaml());
  }

  static void expect_one_step(Document& document, const std::string& before) {
    const std::string after = document.yaml();
    document.undo();
    EXPECT_EQ(document.yaml(), before);
    document.redo();
    EXPECT_EQ(document.yaml(), after);
  }

  /// A knob that joins or leaves a macro is kept to five digits.
  static void expect_alike(const Audio& before, const Audio& after) {
    if (before != after) {
      EXPECT_LT(null_db(after, before), -60);
    }
  }

  static void expect_kept(const std::map<std::string, double>& before, const std::map<std::string, double>& after) {
    for (const auto& [symbol, value] : before) {
      ASSERT_TRUE(after.contains(symbol)) << symbol;
      EXPECT_NEAR(after.at(symbol), value, 1e-4 * std::abs(value)) << symbol;
    }
  }
};

TEST_F(EditorAtRandom, EveryEditKeepsWhatItPromises) {
  for (unsigned seed = 1; seed <= (long_tests ? 60 : 3); ++seed) EXPECT_GT(edit_at_random(seed, 120).size(), 20);
}

TEST_F(EditorAtRandom, ADecimalCommaChangesNoEdit) {
  const Names plain = edit_at_random(0, 120);
  adopt_german_locale();
  EXPECT_EQ(edit_at_random(0, 120), plain);
}

}  // namespace
}  // namespace patchfuse::test
