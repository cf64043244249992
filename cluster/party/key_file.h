#pragma once

#include <filesystem>
#include <string>

#include "common/formats/input/source.h"
#include "common/net/keys.h"

// The files that hold keys. No error quotes their content.
namespace asymdpop {

inline constexpr const char* kSecretKeyFile = "secret.key";

// Only its owner can read the new file. Fails if `path` exists.
void write_secret_key(const std::filesystem::path& path, const KeyPair& keys);

// Warns if others may read the file.
KeyPair read_secret_key(const std::filesystem::path& path, const Warn& warn);

// Reads a file that holds what `keygen` printed.
std::string read_public_key(const std::filesystem::path& path);

}  // namespace asymdpop
