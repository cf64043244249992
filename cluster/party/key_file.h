#pragma once

#include <filesystem>
#include <string>

#include "common/input/source.h"
#include "common/net/keys.h"

// The files that hold keys. No error quotes their content.
namespace asymdpop {

inline constexpr const char* kSecretKeyFile = "secret.key";

// Makes a key pair, and keeps its secret key in a new file that only its owner can read. Fails if
// `path` exists.
KeyPair create_secret_key(const std::filesystem::path& path);

// Warns if others may read the file.
KeyPair read_secret_key(const std::filesystem::path& path, const Warn& warn);

// Reads a file that holds what `keygen` printed.
std::string read_public_key(const std::filesystem::path& path);

}  // namespace asymdpop
