// What keeps a plug-in the same plug-in: its id, its symbols, and what an export says that old songs would lose.
#include <patchfuse/export.hpp>

#include <algorithm>
#include <set>

#include "host/export/saved_songs.hpp"
#include "jit/cpp/class_names.hpp"
#include "tests/export/plugin_fixture.hpp"

namespace patchfuse::test {
namespace {

Patch two_macros(const std::string& first, const std::string& second) {
  return patch_of(
      "a: {type: gain}, b: {type: gain}", "in -> a -> b -> out",
      concat("macros: {", first, ": {turns: {a.gain: [0.1, 1]}}, ", second, ": {turns: {b.gain: [0.1, 1]}}}\n"));
}

std::map<std::string, std::string> symbols_of(const Names& names) {
  std::vector<KnobInfo> knobs;
  for (const std::string& name : names) knobs.push_back({.name = name});
  std::map<std::string, std::string> symbols;
  for (size_t i = 0; i < names.size(); ++i) symbols[names[i]] = param_names(knobs)[i];
  return symbols;
}

TEST(Symbols, DifferAndDoNotDependOnTheOrder) {
  for (Names names : {Names{"Драйв", "Тон", "音量", "node"}, Names{"Вход.gain", "Выход.gain", "gain"},
                      Names{"a-b.gain", "a b.gain", "a_b.gain"}, Names{"a.b_c", "a_b.c", "a_b_c"},
                      Names{"default", "default_2", "default 2"}}) {
    const std::map<std::string, std::string> first = symbols_of(names);
    std::set<std::string> distinct;
    for (const auto& [name, symbol] : first) distinct.insert(symbol);
    EXPECT_EQ(distinct.size(), names.size());
    std::ranges::sort(names);
    do {
      EXPECT_EQ(symbols_of(names), first);
    } while (std::ranges::next_permutation(names).found);
  }
}

TEST(Symbols, StayAsReleasedWhereTheOrderNeverMattered) {
  const std::map<std::string, std::string> released{{"Драйв", "node"},       {"Вход.gain", "gain"},
                                                    {"in", "in_2"},          {"a_b.gain", "a_b_gain"},
                                                    {"2nd.mix", "n2nd_mix"}, {"a-b.gain", "a_b_gain_2"}};
  EXPECT_EQ(symbols_of({"Драйв", "Вход.gain", "in", "a-b.gain", "a_b.gain", "2nd.mix"}), released);
}

TEST(Symbols, AStatedOneWins) {
  EXPECT_EQ(param_names({{.name = "a.gain"}, {.name = "c.gain", .symbol = "a_gain"}}), (Names{"a_gain_2", "a_gain"}));
}

TEST(Symbols, FollowTheirKnobsThroughInnerPatches) {
  const auto symbols_by_label = [](Patch inner) {
    for (Macro& macro : inner.macros) macro.label = macro.name;
    for (int depth = 0; depth < 2; ++depth) {
      Patch outer;
      outer.patches.push_back({"inner", inner});
      outer.add("p", "patch").set("use", "inner");
      outer.connect("in -> p -> out");
      inner = outer;
    }
    const std::vector<KnobInfo> knobs = compile(inner, {.engine = Engine::reference}).knobs();
    return std::map{std::pair{knobs.at(0).label, param_names(knobs)[0]}, {knobs.at(1).label, param_names(knobs)[1]}};
  };
  EXPECT_EQ(symbols_by_label(two_macros("Драйв", "Тон")), symbols_by_label(two_macros("Тон", "Драйв")));
}

TEST(Identity, FaultsHaveTheirLinesAndFixes) {
  const std::string start = "patchfuse: 1\nnodes: {a: {type: gain}, b: {type: gain}}\nwires: [in -> a -> b -> out]\n";
  for (const auto& [more, line, fix] :
       {std::tuple{"id: my fuzz", "4:", "as in com.example.fuzz"},
        {"id: 50%", "4:", "as in com.example.fuzz"},
        {"colour: #d9822b", "4:", "put it in quotes"},
        {"colour: orange", "4:", "#rrggbb"},
        {"colour: '#d9822'", "4:", "#rrggbb"},
        {"expose:\n- {knob: a.gain, symbol: 2 loud}", "5:", "as in n2_loud"},
        {"expose:\n- {knob: a.gain, symbol: enabled}", "5:", "use enabled_2"},
        {"macros:\n  m:\n    turns: {a.gain: [0, 1]}\n    symbol: class", "7:", "use class_2"},
        {"macros: {m: {symbol: x, turns: {a.gain: [0, 1]}}}\nexpose:\n- {knob: b.gain, symbol: x}",
         "6:", "m and b.gain both have the symbol 'x'"}}) {
    const std::string error = error_of(start + more + "\n");
    EXPECT_HAS(error, concat("p.yaml:", line));
    EXPECT_HAS(error, fix);
    EXPECT_EQ(split(trim(error), "\n").size(), 1U) << error;
  }
  Patch made = one_node("type: gain");
  made.colour = "red;}";
  EXPECT_TRUE(has_errors(check(made)));
}

TEST(Identity, IsSavedWithItsComments) {
  const std::string yaml = to_yaml(parse_patch(R"(patchfuse: 1
# For hosts.
id: com.example.fuzz  # Never change it.
colour: "#d9822b"  # Rust.
nodes: {a: {type: gain}, b: {type: gain}}
wires: [in -> a -> b -> out]
macros:
  m:
    symbol: dirt  # Songs have it.
    turns: {a.gain: [0, 1]}
expose:
  - {knob: b.gain, symbol: level}  # This too.
)"));
  for (const char* kept : {"# For hosts.\nid: com.example.fuzz  # Never change it.\n", "colour: \"#d9822b\"  # Rust.\n",
                           "symbol: dirt  # Songs have it.\n", "symbol: level}  # This too.\n"})
    EXPECT_HAS(yaml, kept);
}

class Songs : public PluginFolder, public testing::WithParamInterface<std::string> {
 protected:
  /// Gives what it says.
  std::string export_over(const std::string& more, const std::string& flags = "",
                          const std::string& wires = "in -> a -> b -> out") const {
    write("fx.yaml",
          concat("patchfuse: 1\nnodes: {a: {type: gain}, b: {type: gain}}\nwires: [", wires, "]\n", more, "\n"));
    return must(concat("patchfuse export fx.yaml -o fx.", GetParam(), " ", flags, " 2>&1"));
  }

  std::string id_there() const { return plugin_id({}, find_target(GetParam()), folder / ("fx." + GetParam()), {}); }
};

TEST_P(Songs, KeepTheirIdUnlessAnotherIsStated) {
  const std::string prefix = GetParam() == "lv2" ? "urn:patchfuse:" : "";
  export_over("id: com.example.patch", "--id com.example.flag");
  EXPECT_EQ(id_there(), prefix + "com.example.flag");
  EXPECT_HAS(export_over(""), "keeps the id " + prefix + "com.example.flag");
  EXPECT_EQ(id_there(), prefix + "com.example.flag");
  EXPECT_HAS(export_over("id: com.example.patch"), "com.example.flag and is now " + prefix + "com.example.patch");
  EXPECT_EQ(id_there(), prefix + "com.example.patch");
}

TEST_P(Songs, AreToldAllThatTheyLose) {
  const std::string first = "expose: [{knob: a.gain, label: Drive}, {knob: b.gain, range: [0.1, 2]}]";
  const std::string nothing = "wrote fx." + GetParam() + "\n";
  EXPECT_EQ(export_over("expose: [a.gain]"), nothing);
  EXPECT_EQ(export_over(first), nothing);
  const std::string said = export_over("channels: stereo\nexpose: [{knob: b.gain, range: [0.5, 2]}]", "",
                                       "in.left -> a -> out.left, in.right -> b -> out.right");
  for (const char* loss : {"lose the mono form", "lose the control 'Drive'", "'symbol: a_gain'",
                           "'b gain' had the range 0.1 to 2 and now has 0.5 to 2"})
    EXPECT_HAS(said, loss);
  EXPECT_EQ(export_over(first).find("automation of it moves") != std::string::npos, GetParam() == "vst3");
  EXPECT_EQ(export_over("expose: [{knob: b.gain, symbol: a_gain}, {knob: a.gain, symbol: b_gain, range: [0.1, 2]}]"),
            nothing);
}

INSTANTIATE_TEST_SUITE_P(Formats, Songs, testing::Values("clap", "vst3", "lv2"),
                         [](const auto& each) { return each.param; });

using SavedSongs = PluginFolder;

TEST_F(SavedSongs, GiveEachKnobItsOwnValueWhateverElseChanges) {
  const std::unique_ptr<hosts::Host> both = host_for(shared_export(to_yaml(two_macros("Драйв", "Тон")), "fx.clap"));
  // Here Тон is alone of its kind and so has another symbol, and Драйв has been renamed.
  Patch later = two_macros("Тон", "dirt");
  later.macros[1].symbol = symbols_of({"Драйв", "Тон"})["Драйв"];
  const std::unique_ptr<hosts::Host> next = host_for(shared_export(to_yaml(later), "fx.clap"));
  EXPECT_EQ(next->id_of("dirt"), both->id_of("Драйв"));
  both->flush({{0, both->id_of("Драйв"), 0.9}, {0, both->id_of("Тон"), 0.2}});
  ASSERT_TRUE(next->load(both->save()));
  EXPECT_EQ(next->value(next->id_of("dirt")), 0.9);
  EXPECT_EQ(next->value(next->id_of("Тон")), 0.2);
}

// A source folder builds such a binary, and so did the earlier releases.
TEST_F(SavedSongs, AreKnownFromABinaryWithNoRecord) {
  const std::string binary = read_text(shared_export(plugin_patch, "pedal.clap"));
  write("other.clap", binary.substr(0, binary.rfind("\npatchfuse plug-in record")));
  const auto losses = [this](const Patch& patch) {
    return join(song_losses(patch, find_target("clap"), folder / "other.clap", {}), "\n");
  };
  EXPECT_EQ(plugin_id({}, find_target("clap"), folder / "other.clap", {}), "patchfuse.pedal");
  EXPECT_EQ(losses(parse_patch(plugin_patch)), "");
#ifdef __x86_64__
  const std::string said =
      losses(parse_patch(replace_all(replace_all(plugin_patch, "tone", "colour"), "0.5]", "0.437]")));
  EXPECT_HAS(said, "'symbol: tone_frequency'");
  EXPECT_HAS(said, "'again gain' had another range");
#endif
}

TEST_F(SavedSongs, AndProgramsMayStillUseNumberedNames) {
  save_patch(two_macros("Драйв", "Тон"), folder / "fx.yaml");
  write("use.cpp", R"(#include "fast.hpp"
#include "simple.hpp"
static_assert(int(Fast::Param::node) == 0 && int(Fast::Param::node_2) == 1 && int(Simple::Param::node_2) == 1);
)");
  must(
      "patchfuse export fx.yaml -o fast.hpp --name Fast; patchfuse export fx.yaml -o simple.hpp --name Simple --style "
      "simple\n"
      "g++ -std=c++17 -DPATCHFUSE_PLAIN -fsyntax-only use.cpp");
  const std::filesystem::path bundle = shared_export(text("fx.yaml"), "fx.lv2");
  EXPECT_HAS(must("lv2_validate '" + bundle.string() + "'/*.ttl 2>&1"), "Found 0 errors");
  write_sound("in.wav", {Samples(100, 0.5)});
  const std::string own = symbols_of({"Драйв", "Тон"})["Тон"];
  for (const auto& [controls, gain] :
       {std::pair{concat("-c node 1 -c node_2 1"), 1.0}, {concat("-c node_2 0.3 -c ", own, " 1"), 0.1}}) {
    must(concat("LV2_PATH='", bundle.parent_path().string(), "' lv2apply -i in.wav -o out.wav ", controls,
                " urn:patchfuse:fx:mono"));
    EXPECT_NEAR(sound("out.wav").audio[0][50], 0.5 * gain, 1e-6) << controls;
  }
}

}  // namespace
}  // namespace patchfuse::test
