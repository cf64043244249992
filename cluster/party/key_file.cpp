#include "cluster/party/key_file.h"

#include "cluster/party/format_version.h"
#include "common/base/file.h"
#include "common/formats/yaml/document.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

namespace fs = std::filesystem;

Error not_a_secret_key(const fs::path& path) {
  return bad_input("{} does not hold a secret key; name a file that 'asymdpop keygen' wrote",
                   path.string());
}

// The parser's own errors could show a part of the key.
yaml::Document parse_quietly(Source source, const fs::path& path) {
  try {
    return yaml::Document(std::move(source));
  } catch (const Error&) {
    throw not_a_secret_key(path);
  }
}

}  // namespace

KeyPair create_secret_key(const fs::path& path) {
  if (std::error_code ignored; fs::exists(path, ignored)) {
    throw bad_input("{} already exists; name a new file, or add --show to see its public key",
                    path.string());
  }
  KeyPair keys = generate_key_pair();
  write_new_file(path,
                 fmt::format("# Whoever reads this file can act as its party. Give it to nobody.\n"
                             "format_version: {}\nsecret_key: '{}'\n",
                             kPartyFormatVersion, keys.secret_key),
                 Access::owner_only);
  return keys;
}

KeyPair read_secret_key(const fs::path& path, const Warn& warn) {
  if (std::error_code error; !fs::exists(path, error) && !error) {
    throw bad_input(
        "the secret key {} does not exist; correct the path, or make one with "
        "'asymdpop keygen'",
        path.string());
  }
  const yaml::Document document = parse_quietly(load_source(path), path);
  const yaml::Node& root = document.root();
  if (!root.is_map()) throw not_a_secret_key(path);
  check_format_version(root);
  const yaml::Node* key = root.find("secret_key");
  if (key == nullptr || !key->is_scalar() || !is_valid_key(key->text())) {
    throw not_a_secret_key(path);
  }
  std::error_code ignored;
  const fs::perms allowed = fs::status(path, ignored).permissions();
  if ((allowed & (fs::perms::group_read | fs::perms::others_read)) != fs::perms::none) {
    warn(fmt::format("other users may read the secret key {}; run 'chmod 600' on it",
                     path.string()));
  }
  return key_pair_of(std::string(key->text()));
}

std::string read_public_key(const fs::path& path) {
  const Source source = load_source(path);
  const std::string_view key = trim(source.text);
  if (is_valid_key(key)) return std::string(key);
  // A shell empties the file even if 'keygen KEY > FILE' then refuses to replace the key.
  if (key.empty()) {
    throw bad_input("{0} is empty; have the key's owner run 'asymdpop keygen KEY --show > {0}'",
                    path.string());
  }
  throw bad_input(
      "{} does not hold a public key; save in it the line that 'asymdpop keygen KEY --show' prints",
      path.string());
}

}  // namespace asymdpop
