#include <memory>

#include "cli/console/command.h"
#include "cli/console/terminal.h"
#include "cluster/party/key_file.h"

namespace asymdpop {
namespace {

struct KeygenCall {
  std::string file = kSecretKeyFile;
  bool show = false;
};

KeyPair make_key_file(const std::string& file) {
  KeyPair keys = create_secret_key(file);
  print_note(fmt::format("The secret key is in {}. Give others only the public key.", file));
  return keys;
}

int keygen(const KeygenCall& call) {
  const KeyPair keys =
      call.show ? read_secret_key(call.file, print_warning) : make_key_file(call.file);
  print_output(keys.public_key + "\n");
  return 0;
}

Command keygen_command() {
  const auto call = std::make_shared<KeygenCall>();
  return {.name = "keygen",
          .summary = "Make a party's secret key, and print its public key",
          .example =
              "asymdpop keygen cafe.key > cafe.pub\n"
              "asymdpop keygen cafe.key --show",
          .options = {optional_argument(
                          "FILE", "A new file for the secret key (default secret.key)", call->file),
                      flag("--show", "Make nothing, and print the public key that goes with FILE",
                           call->show)},
          .run = [call] { return keygen(*call); }};
}

const Registration kKeygenCommand(33, keygen_command);

}  // namespace
}  // namespace asymdpop
