#pragma once

#include <array>
#include <map>
#include <string>

namespace asymdpop {

// A secret key for each pair of agents, which the two agree on by X25519. The coordinator passes
// their public keys on, and cannot compute the secret from them. The keys last as long as the
// agent's process, and all their randomness is libsodium's.
class PairKeys {
 public:
  using Key = std::array<unsigned char, 32>;

  PairKeys();
  PairKeys(const PairKeys&) = delete;
  PairKeys& operator=(const PairKeys&) = delete;
  ~PairKeys();

  const std::string& public_key() const { return public_key_; }

  // Throws ProtocolError if `other` is not a valid public key.
  const Key& shared_with(const std::string& other);

 private:
  std::string public_key_;
  Key secret_key_{};
  std::map<std::string, Key> shared_keys_;  // Agreeing on one costs far more than using it.
};

// A string's bytes, as libsodium takes them.
inline unsigned char* bytes_of(std::string& text) {
  return reinterpret_cast<unsigned char*>(text.data());
}

inline const unsigned char* bytes_of(const std::string& text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

}  // namespace asymdpop
