#pragma once

#include <patchfuse/patch.hpp>

#include <functional>

namespace patchfuse {

/// `simple` is the same class and sound, written for a person to read.
enum class ExportStyle { fast, simple };
enum class ExportPlatform { native, windows_x64, linux_arm64 };

/// Takes the share done, if that is known. It may throw to cancel, and the export then writes nothing.
using ExportProgress = std::function<void(std::optional<double>)>;

struct ExportOptions {
  std::string name{};      ///< Of the class. By default it comes from the patch's file, or else its name.
  int oversample = 1;      ///< For each clipper and shaper that does not state its own.
  int channels = 1;        ///< 2 gives a mono patch one class for both. A stereo patch and a plug-in ignore it.
  bool antialias = false;  ///< For each curve that does not state its own.
  ExportStyle style = ExportStyle::fast;             ///< Of a header.
  ExportPlatform platform = ExportPlatform::native;  ///< Where a plug-in is to run.
  std::string id{};                       ///< In place of the patch's `id`. With neither, an earlier plug-in's is kept.
  std::string title{};                    ///< In place of the patch's `name`.
  std::string vendor{};                   ///< In place of its `author`.
  std::string version{};                  ///< In place of its `version`.
  std::filesystem::path source_folder{};  ///< Gets a CMake project, which builds the plug-in elsewhere.
  bool force = false;                     ///< Replaces a file that is not an untouched export.
  ExportProgress progress{};              ///< Called often while a compiler runs, on the thread that exports.
  bool from_source = false;               ///< Builds a plug-in from C++, with $CXX (or `c++`) and $CXXFLAGS.
};

/// One header that needs only the C++17 standard library. The same patch always gives the same bytes.
std::string export_cpp(const Patch& patch, const ExportOptions& options = {});

/// Writes the bundle NAME.lv2 with its source. Its binary is a ready-made shell with the compiled patch inside, or if
/// there is no shell, is built as with `from_source`. It replaces an untouched export, but no other folder. If it
/// cannot be built, the `Error` says where the source was kept.
void export_lv2(const Patch& patch, const std::filesystem::path& bundle, const ExportOptions& options = {});

/// Each makes NAME.clap or the bundle NAME.vst3 in the same way. If that fails, only a source folder is written.
void export_clap(const Patch& patch, const std::filesystem::path& file, const ExportOptions& options = {});
void export_vst3(const Patch& patch, const std::filesystem::path& bundle, const ExportOptions& options = {});
/// Writes one web page that plays the patch in WebAssembly, and builds that with $WASM_CXX (or `clang++-19`).
void export_web(const Patch& patch, const std::filesystem::path& file, const ExportOptions& options = {});

}  // namespace patchfuse
