#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace asymdpop {

// A CURVE key pair. Each key is 40 characters of Z85.
struct KeyPair {
  std::string public_key;
  std::string secret_key;
};

bool is_valid_key(std::string_view key);

KeyPair generate_key_pair();

// Requires a valid key.
KeyPair key_pair_of(const std::string& secret_key);

// The result is never zero, and in practice never the same twice.
std::uint64_t random_epoch();

}  // namespace asymdpop
