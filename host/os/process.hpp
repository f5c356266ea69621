#pragma once

#include <cstdint>
#include <filesystem>

#include "core/text/text.hpp"

// This process, its threads and its standard streams.
namespace patchfuse {

enum class StandardStream { output, errors };
bool is_a_terminal(StandardStream stream);

/// Hides standard error while any lives. ALSA and JACK print a line for each device that they fail to find.
class Hush {
 public:
  Hush();
  Hush(const Hush&) = delete;
  Hush& operator=(const Hush&) = delete;
  ~Hush();
};

std::int64_t process_id();

/// The files of the running program, and of the patchfuse library. Each is empty if the system does not say.
std::filesystem::path program_file();
std::filesystem::path library_file();

/// patchfuse's own folder in the user's cache, which may not exist yet. It is empty if the user has no such place.
std::filesystem::path cache_folder();

/// Another program takes this one's place. It throws if that cannot be started.
[[noreturn]] void become(Names command);

void lower_this_threads_priority();
/// After this, a write to a closed pipe or socket by this thread fails, and does not end the program.
void survive_broken_pipes();

}  // namespace patchfuse
