#include "agent/core/pair_keys.h"

#include <sodium.h>

#include "common/base/error.h"

namespace asymdpop {

PairKeys::PairKeys() : public_key_(crypto_box_PUBLICKEYBYTES, '\0') {
  if (sodium_init() < 0) throw failure("libsodium cannot start");
  crypto_box_keypair(bytes_of(public_key_), secret_key_.data());
}

PairKeys::~PairKeys() {
  sodium_memzero(secret_key_.data(), secret_key_.size());
  for (auto& [other, key] : shared_keys_) sodium_memzero(key.data(), key.size());
}

const PairKeys::Key& PairKeys::shared_with(const std::string& other) {
  if (const auto known = shared_keys_.find(other); known != shared_keys_.end()) {
    return known->second;
  }
  Key key;
  expect(other.size() == crypto_box_PUBLICKEYBYTES &&
             crypto_box_beforenm(key.data(), bytes_of(other), secret_key_.data()) == 0,
         "an agent's public key is not valid");
  return shared_keys_[other] = key;
}

}  // namespace asymdpop
