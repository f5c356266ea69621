#include <RtMidi.h>

#include "editor/listening/midi_input.hpp"
#include "tests/device/jack_server.hpp"

namespace patchfuse::test {
namespace {

using namespace editor;

Names heard_among(const Names& listed, const Names& ignored) {
  Names heard;
  for (const MidiSource& source : name_sources(listed, ignored)) {
    if (source.heard) heard.push_back(source.listed);
  }
  return heard;
}

TEST(EditorMidiNames, ASourceStaysOffWhenItsClientNumberChanges) {
  const Names monday{"Keys:Keys MIDI 1 20:0 (ALSA)", "Pedal:Out 24:0 (ALSA)", "bridge:Out 1:2 (JACK)"};
  const Names tuesday{"Pedal:Out 20:0 (ALSA)", "Keys:Keys MIDI 1 128:0 (ALSA)", "bridge:Out 1:3 (JACK)"};
  const Names by_the_release{monday[1], monday[2]};
  const Names today = with_source(monday, {}, name_sources(monday, {})[1].name, false);
  for (const Names& ignored : {by_the_release, today}) {
    EXPECT_EQ(heard_among(tuesday, ignored), (Names{tuesday[1], tuesday[2]}));
    EXPECT_EQ(heard_among(tuesday, with_source(tuesday, ignored, "Pedal:Out (ALSA)", true)), tuesday);
  }
}

TEST(EditorMidiNames, TwoAlikeAreTurnedOffApart) {
  const Names twins{"Pedal:Out 24:0 (ALSA)", "Pedal:Out 28:0 (ALSA)"};
  EXPECT_EQ(heard_among(twins, {twins[1]}), Names{twins[0]});
  EXPECT_EQ(heard_among(twins, with_source(twins, {}, name_sources(twins, {})[0].name, false)), Names{twins[1]});
}

using EditorMidiPorts = InFolder;

TEST_F(EditorMidiPorts, ASourceThatIsRepluggedAtOnceIsHeardAgain) {
  const JackServer server;
  RtMidiOut pedal(RtMidi::UNIX_JACK, "pedal");
  MidiInput input;
  input.use_jack(true);
  for (const unsigned char value : {1, 2}) {
    pedal.openVirtualPort("out");
    const std::vector<unsigned char> bytes{0xB0, 11, value};
    std::vector<MidiMessage> heard;
    for (int tries = 0; tries < 400 && (heard.empty() || heard.back().value != value); ++tries) {
      pedal.sendMessage(&bytes);
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
      heard = input.take();
    }
    ASSERT_FALSE(heard.empty());
    // One that stays connected is left alone.
    const std::string connection = must("jack_lsp -c pedal:out");
    std::this_thread::sleep_for(std::chrono::milliseconds(value == 1 ? 1500 : 0));
    EXPECT_EQ(must("jack_lsp -c pedal:out"), connection);
    pedal.closePort();
  }
}

}  // namespace
}  // namespace patchfuse::test
