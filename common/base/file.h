#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

namespace asymdpop {

// Owns a file descriptor.
class FileDescriptor {
 public:
  explicit FileDescriptor(int descriptor = -1) : descriptor_(descriptor) {}
  FileDescriptor(FileDescriptor&& other) noexcept : descriptor_(other.release()) {}
  FileDescriptor& operator=(FileDescriptor&& other) noexcept;
  ~FileDescriptor();

  int get() const { return descriptor_; }
  int release() { return std::exchange(descriptor_, -1); }

 private:
  int descriptor_;
};

enum class Access { everyone, owner_only };

// The functions below throw an Error that names the file and the system's reason.

// Fails if `path` exists: nothing is ever overwritten.
FileDescriptor create_new_file(const std::filesystem::path& path, Access access);

// Creates `path` with `content`, and leaves no partial file if writing fails.
void write_new_file(const std::filesystem::path& path, std::string_view content,
                    Access access = Access::everyone);

// Puts `content` at `path` in one step, so that a reader never sees half of it.
void replace_file(const std::filesystem::path& path, std::string_view content,
                  Access access = Access::everyone);

void create_folder(const std::filesystem::path& path);

// Writes all of `content`, or reads to the end of the file. Errors call the descriptor `name`.
void write_all(int descriptor, std::string_view content, std::string_view name);
std::string read_all(int descriptor, std::string_view name);

}  // namespace asymdpop
