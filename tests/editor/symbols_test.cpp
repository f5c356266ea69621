#include <patchfuse/export.hpp>

#include <QToolButton>

#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/macros.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class EditorSymbols : public Editor {
 protected:
  EditorSymbols() { open(patch_of("push: {type: drive}, level: {type: gain}", "in -> push -> level -> out")); }

  Workspace& workspace() { return window->workspace; }
  void expect_exported(const Names& symbols) {
    const std::string header = export_cpp(parse_patch(document().yaml()), {.style = ExportStyle::simple});
    const std::size_t start = header.find("enum class Param");
    const std::string params = header.substr(start, header.find('}', start) + 1 - start);
    for (const std::string& symbol : symbols) {
      const std::size_t at = params.find(symbol);
      EXPECT_TRUE(at != std::string::npos && params[at - 1] != '_' && params[at + symbol.size()] != '_')
          << symbol << params;
    }
  }
  void add_a_macro() {
    workspace().edit("", [](Patch& patch) { add_macro(patch, {"push", "amount"}); });
  }

  const Names first{"push_amount", "push_bias", "level_gain"};
};

TEST_F(EditorSymbols, OutlastGroupsAndNamesAndGoWhenNeedless) {
  document().select({{"push"}});
  workspace().arranging.group();
  EXPECT_HAS(document().yaml(), "{knob: group.push_amount, symbol: push_amount}");
  workspace().arranging.rename("group", "pedal");
  workspace().go_inside("pedal");
  workspace().arranging.rename("push", "boost");
  expect_exported(first);
  workspace().arranging.rename("boost", "push");
  document().go_out_to(0);
  workspace().arranging.ungroup();
  expect_exported(first);
  EXPECT_FALSE(document().whole().expose);
  EXPECT_EQ(document().yaml().find("symbol"), std::string::npos);
  workspace().arranging.set_channels(Channels::stereo);
  expect_exported(first);
}

TEST_F(EditorSymbols, ANewNodeIsOfferedAndTakesNoOldSymbol) {
  workspace().arranging.rename("level", "volume");
  workspace().adding.add_where_heard("gain");
  workspace().arranging.rename("gain", "level");
  const std::map<std::string, std::string> symbols = symbols_of(document().whole());
  EXPECT_EQ(symbols.at("volume.gain"), "level_gain");
  EXPECT_NE(symbols.at("level.gain"), "level_gain");
}

TEST_F(EditorSymbols, AMacroIsNamedAfterItsLabelUntilItIsSaved) {
  add_a_macro();
  QCoreApplication::processEvents();
  click(centre_of(find<QToolButton>("Edit macro_1")));
  enter("Grit");
  fill_in("label", "Dirt");
  expect_exported({"dirt"});
  will_choose("pedal.yaml");
  keys("Ctrl+S");
  fill_in("label", "Fuzz");
  EXPECT_EQ(document().whole().macros.at(0).name, "dirt");
  fill_in("macro name", "fuzz");
  expect_exported({"dirt"});
  fill_in("symbol", "level_gain");
  EXPECT_HAS(canvas().messages.message(), "already");
  fill_in("symbol", "heat");
  expect_exported({"heat"});
}

TEST_F(EditorSymbols, APastedMacroBringsItsSymbolUnlessThatIsTaken) {
  add_a_macro();
  document().publish_symbols();
  workspace().arranging.rename_macro("macro_1", "dirt");
  const std::string copied = copy_nodes(document().whole(), {"push"});
  document().set_macro("dirt", "0.9");
  workspace().adding.paste(copied, {});
  EXPECT_EQ(symbols_of(document().whole()).at("dirt"), "macro_1");
  EXPECT_EQ(document().whole().macros.at(1).symbol, "");
  open(empty_patch());
  workspace().adding.paste(copied, {});
  expect_exported({"macro_1"});
}

}  // namespace
}  // namespace patchfuse::test
