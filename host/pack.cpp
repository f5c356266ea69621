#include "host/pack.hpp"

#include <set>

#include "host/audio/recording.hpp"
#include "host/library.hpp"
#include "host/os/atomic_folder.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

struct PackedFile {
  std::string name;
  fs::path source;
  std::optional<Patch> patch{};  ///< Absent for a file that a node reads.
  std::string text{};            ///< What is written in place of such a file, if it includes others.
};

class Packer {
 public:
  explicit Packer(const Patch& patch) {
    files.push_back({free_name(patch.file.empty() ? "patch.yaml" : patch.file), patch.file, patch});
    // Each patch may add more to the end.
    for (std::size_t next = 0; next < files.size();) {
      std::optional<Patch>& current = files[next++].patch;
      if (!current) continue;
      for (const FileReference& reference : file_references(*current, node_types())) {
        // With "./", no inner patch or preset can be meant.
        reference.given->value = concat(reference.is_patch ? "./" : "", name_for(reference, current->file));
      }
    }
  }

  std::deque<PackedFile> files;

 private:
  /// The folder may go to a system where letter case does not tell names apart.
  std::string free_name(const fs::path& file) {
    std::string name = file.filename();
    for (int number = 2; !taken_.insert(lowercase(name)).second; ++number)
      name = concat(file.stem().string(), "-", number, file.extension().string());
    return name;
  }

  std::string name_for(const FileReference& reference, const fs::path& named_in) {
    std::error_code ignored;
    const fs::path whole =
        fs::weakly_canonical(fs::absolute(reference.file).parent_path(), ignored) / reference.file.filename();
    const auto [known, added] = names_.try_emplace(whole);
    if (!added) return known->second;
    PackedFile file{free_name(whole), whole};
    try {
      Diagnostics unused;
      if (reference.is_patch) file.patch = read_used_file(reference.file, node_types(), unused);
      // A bypassed node could name any file, and only what it can use may be sent to someone.
      if (!reference.is_patch && reference.parameter->read)
        file.text = reference.parameter->read(reference.file)->standalone;
      if (!reference.is_patch && !reference.parameter->read) load_impulse_response(reference.file);
    } catch (const Error& error) {
      const Diagnostic& cause = error.diagnostics().front();
      throw Error(Diagnostics{{.file = named_in.string(),
                               .location = reference.given->value_location,
                               .message = concat("cannot pack ", cause.file, ": ", cause.message)}});
    }
    return known->second = files.emplace_back(std::move(file)).name;
  }

  std::map<fs::path, std::string> names_;
  std::set<std::string> taken_;
};

}  // namespace

std::vector<fs::path> pack_patch(const Patch& patch, const fs::path& folder, Existing existing) {
  Report report(patch.file.string());
  resolve_patch(patch, report);
  report.throw_if_failed();
  const Packer packer(patch);
  std::error_code failure;
  if (folder.empty() || (fs::exists(folder, failure) && !fs::is_directory(folder, failure)))
    throw Error(folder.string(), "this is not a folder; name one, new or not");
  std::vector<fs::path> written;
  for (const PackedFile& file : packer.files) {
    const fs::path& target = written.emplace_back(folder / file.name);
    const fs::file_status there = fs::symlink_status(target, failure);
    if (fs::is_directory(there)) throw Error(target.string(), "a folder has this name; pack somewhere else");
    if (fs::exists(there) && existing == Existing::keep)
      throw Error(target.string(), "it already exists; choose another folder, or use --force to replace it");
    for (const PackedFile& other : packer.files) {
      if (fs::equivalent(other.source, target, failure) && !fs::equivalent(file.source, target, failure))
        throw Error(target.string(), "the patch needs this file, and another would replace it; pack somewhere else");
    }
  }
  const fs::path place = folder.has_filename() ? folder : folder.parent_path();
  // Beside the first file in a folder that exists, because its parent may be closed to us, or on another disk.
  AtomicFolder staged(fs::exists(place, failure) ? written.front() : place);
  for (const PackedFile& file : packer.files) {
    if (file.patch || !file.text.empty()) {
      staged.write(file.name, file.patch ? to_yaml(*file.patch) : file.text);
    } else if (!fs::copy_file(file.source, staged.expect(file.name), failure)) {
      throw Error(file.source.string(), "cannot copy it: " + failure.message());
    }
  }
  staged.commit(place);
  return written;
}

}  // namespace patchfuse
