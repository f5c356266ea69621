#include <iostream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/patch_options.hpp"
#include "cli/taken_files.hpp"
#include "host/export/platforms.hpp"
#include "host/export/saved_songs.hpp"
#include "host/export/unbuilt_bundle.hpp"
#include "host/library.hpp"

namespace patchfuse::cli {
namespace {

struct Export {
  PatchOptions options;
  std::string output;
  std::string target;
  std::string name;
  std::string channels;
  std::string style;
  std::string platform;
  std::string id;
  std::string source;
  bool from_source = false;
  bool force = false;

  void check_flags_suit(const ExportTarget& chosen) const {
    if (style == "simple" && chosen.kind != TargetKind::header) throw UsageError("--style is for a header, NAME.hpp");
    if (chosen.kind == TargetKind::plugin) return;
    if (!platform.empty() && platform != "native") throw UsageError("--platform is for plug-ins, such as NAME.clap");
    if (!id.empty()) throw UsageError("--id is for plug-ins, such as NAME.clap");
    if (!source.empty()) throw UsageError("--source is for plug-ins, such as NAME.clap");
    if (from_source) throw UsageError("--from-source is for plug-ins, such as NAME.clap");
  }

  [[nodiscard]] ExportOptions export_options() const {
    const auto named = std::ranges::find(export_platforms, platform, &PluginPlatform::name);
    return {.name = name,
            .oversample = options.compile_options().oversample,
            .channels = channels == "2" ? 2 : 1,
            .antialias = options.antialias,
            .style = style == "simple" ? ExportStyle::simple : ExportStyle::fast,
            .platform = platform.empty() ? ExportPlatform::native : named->id,
            .id = id,
            .source_folder = source,
            .force = force,
            .from_source = from_source};
  }

  /// The losses come before the build, while Ctrl-C still keeps the earlier plug-in.
  void write(const ExportTarget& chosen, const Patch& patch) const {
    ExportOptions wanted = export_options();
    for (const std::string& loss : song_losses(patch, chosen, output, wanted))
      print({{Severity::warning, output, {}, loss}});
    if (const std::optional<std::string> kept = inherited_id(patch, chosen, output, wanted))
      std::cerr << "keeps the id " << *kept << ", which the earlier plug-in has; state it as the patch's 'id'\n";
    Console console(1, false);
    wanted.progress = [&console](std::optional<double> share) { console.progress(0, share.value_or(0)); };
    chosen.write(patch, output, wanted);
  }

  void warn_of_second_bundle() const {
    const std::filesystem::path left = source_folder_beside(output);
    std::error_code ignored;
    if (!std::filesystem::exists(left / manifest_name, ignored)) return;
    print({{Severity::warning,
            left.string(),
            {},
            "it holds changes of yours, so it stays, but hosts may take it for the plug-in; move it away"}});
  }

  [[nodiscard]] Status run() const {
    const ExportTarget& chosen = find_target(target, output);
    check_flags_suit(chosen);
    const Patch patch = options.load();
    CompileOptions compiling = options.compile_options();
    compiling.channels = channels == "1" ? 1 : 2;
    Diagnostics found = check(patch, compiling, Offered::all_exposed);
    if (has_errors(found)) throw Error(found);
    if (patch.normalize) {
      found.push_back({Severity::warning,
                       patch.file.string(),
                       {},
                       "'normalize' is for rendered files, so the export leaves it out; check its level"});
    }
    if (channels == "1" && patch.channels == Channels::stereo)
      throw Error(patch.file.string(), "a stereo patch has two channels; leave out --channels 1");
    if (chosen.kind == TargetKind::header && channels.empty() && needs_channels_together(patch)) {
      found.push_back({Severity::warning,
                       patch.file.string(),
                       {},
                       "its channels are linked or differ, and this class has one; for stereo, use --channels 2"});
    }
    print(found);
    report_taken_files(patch);
    write(chosen, patch);
    warn_of_second_bundle();
    if (output != "-") std::cerr << "wrote " << output << (source.empty() ? "" : " and " + source) << "\n";
    return Status::success;
  }
};

}  // namespace

void describe_export(Command& command) {
  const std::shared_ptr<Export> state = std::make_shared<Export>();
  state->options.describe(command);
  Names names;
  Names files;
  for (const ExportTarget& target : export_targets()) {
    names.emplace_back(target.name);
    files.push_back(concat("NAME", target.suffix));
  }
  command.text("-o,--output", "PATH", state->output, join(files, ", ") + ", or - to print the header", Need::required);
  command.choice("--target", names, state->target, "Default: as PATH ends, or else cpp");
  command.text("--name", "CLASS", state->name, "Default: from the patch's file, as in WarmBass");
  command.choice("--channels", {"1", "2"}, state->channels, "2 gives a mono patch one class for both, as link needs");
  command.choice("--style", {"fast", "simple"}, state->style, "simple is a header for a person to read. Default: fast");
  names.clear();
  for (const PluginPlatform& platform : export_platforms) names.emplace_back(platform.name);
  command.choice("--platform", names, state->platform, "Where a plug-in is to run. Default: native");
  command.text("--id", "ID", state->id,
               "What hosts know a plug-in by. Default: the patch's, else the replaced one's, else from NAME");
  command.text("--source", "FOLDER", state->source, "Also write a CMake project that builds the plug-in elsewhere");
  command.flag("--from-source", state->from_source, "Build a plug-in from C++, which needs a compiler");
  command.flag("--force", state->force, "Replace a file that is not an untouched export");
  command.examples({"patchfuse export warm-bass -o warm_bass.hpp",
                    "patchfuse export diode-pedal -o ~/.clap/diode-pedal.clap",
                    "patchfuse export diode-pedal -o diode-pedal.vst3 --platform windows-x64"});
  command.on_run([state] { return state->run(); });
}

}  // namespace patchfuse::cli
