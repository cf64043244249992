#include "common/net/cluster_terms.h"

#include <sodium.h>

#include <array>

namespace asymdpop {

std::string ClusterTerms::fingerprint() const {
  if (terms.empty()) return "";
  std::string text;
  for (const auto& [key, term] : terms) {
    text += fmt::format("{} {}{} {}", key.size(), key, term.value.size(), term.value);
  }
  std::array<unsigned char, 16> digest{};
  crypto_generichash(digest.data(), digest.size(),
                     reinterpret_cast<const unsigned char*>(text.data()), text.size(), nullptr, 0);
  std::string groups;
  for (std::size_t at = 0; at < digest.size(); at += 2) {
    groups += fmt::format("{}{:02x}{:02x}", at == 0 ? "" : "-", digest[at], digest[at + 1]);
  }
  return groups;
}

void ClusterTerms::write_to(wire::Finish& refusal) const {
  for (const auto& [key, term] : terms) {
    wire::ClusterTerm& written = *refusal.add_cluster();
    written.set_key(key);
    written.set_value(term.value);
  }
}

Error ClusterTerms::difference_from(const wire::Finish& refusal) const {
  const auto differs = [](std::string_view place, std::string_view key, std::string_view own,
                          std::string_view theirs) {
    return bad_input(
        "{}: '{}' is {} here, but {} in the coordinator's cluster file; get the present file from "
        "the organiser, and compare its fingerprint with the other parties'",
        place, key, own, theirs);
  };
  std::map<std::string, Term> unmatched = terms;
  for (const wire::ClusterTerm& theirs : refusal.cluster()) {
    const auto own = unmatched.extract(theirs.key());
    if (!own) return differs(file, theirs.key(), "missing", theirs.value());
    const auto& [value, place] = own.mapped();
    if (value != theirs.value()) return differs(place, theirs.key(), value, theirs.value());
  }
  expect(!unmatched.empty(), "it refuses a cluster file that is the same as its own");
  const auto& [key, extra] = *unmatched.begin();
  return differs(extra.place, key, extra.value, "missing");
}

}  // namespace asymdpop
