#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <map>

#include "agent/secure/message_types.h"
#include "proto/secure.pb.h"
#include "tests/agent/secure/secure_run.h"
#include "tests/support/view_portrait.h"

// What the parties of a secure run get, and what a watcher of its links sees.
namespace asymdpop {

inline const std::vector<std::string> kCommittee{"a1", "a2", "a3"};
inline const std::string kCoordinator = "the coordinator";

// Returns the size of each message on each link.
inline std::map<std::string, std::vector<std::size_t>> traffic_of(const Problem& problem,
                                                                  SimulationOptions options) {
  std::map<std::string, std::vector<std::size_t>> links;
  options.on_peer_message = [&](const std::string& from, const std::string& to,
                                PeerMessage& message) {
    links[from + " to " + to].push_back(message.byte_count());
  };
  options.on_to_coordinator = [&](const std::string& from, wire::ToCoordinator& message) {
    links["from " + from].push_back(message.ByteSizeLong());
  };
  options.on_to_agent = [&](const std::string& to, wire::ToAgent& message) {
    links["to " + to].push_back(message.ByteSizeLong());
  };
  EXPECT_EQ(simulate(problem, options).outcome.error(), "");
  return links;
}

enum class Flaw { none, no_share_of_zero, positions_used_twice };

// An agent draws the keys of parts 0 and 1 of its input, and then, if it is a member, its own key.
class SeededRandomness : public sharing::Randomness {
 public:
  static constexpr std::size_t kMembersKey = 2;

  SeededRandomness(std::array<std::uint64_t, 3> seeds, Flaw flaw) : seeds_(seeds), flaw_(flaw) {}

  sharing::Key fresh_key() override {
    sharing::Key key{static_cast<std::byte>(drawn_)};
    std::memcpy(&key[1], &seeds_.at(drawn_++), sizeof(std::uint64_t));
    return key;
  }

  void expand(const sharing::Key& key, std::uint64_t number,
              std::span<std::byte, kBlockBytes> block) const override {
    const bool is_members = key[0] == std::byte{kMembersKey};
    Randomness::expand(key, is_members && flaw_ == Flaw::positions_used_twice ? 0 : number, block);
    if (is_members && flaw_ == Flaw::no_share_of_zero) std::ranges::fill(block, std::byte{0});
  }

 private:
  std::array<std::uint64_t, 3> seeds_;
  Flaw flaw_;
  std::size_t drawn_ = 0;
};

// An agent has its own keys. Member i also has that of member i + 1, and those of parts i and i
// + 1.
inline bool is_known_to(const std::string& party, unsigned agent, unsigned key) {
  if (party == kCoordinator) return false;
  const unsigned place = party.back() - '1';
  if (agent == place || place >= sharing::kMembers) return agent == place;
  if (key == SeededRandomness::kMembersKey) return agent == (place + 1) % 3;
  return key == place || key == (place + 1) % 3;
}

// Returns every byte that the party gets, and then what the parts among them add up to. All keys
// that it does not know depend on `draw`. The agents are a1, a2 and so on.
inline View view_of(const std::string& party, const Problem& problem, SimulationOptions options,
                    std::uint64_t draw, Flaw flaw) {
  std::map<std::string, SeededRandomness> sources;
  options.on_agent_start = [&](const std::string& name, AgentOptions& agent_options) {
    const unsigned agent = name.back() - '1';
    std::array<std::uint64_t, 3> seeds{};
    for (unsigned key = 0; key < seeds.size(); ++key) {
      seeds[key] = agent + (is_known_to(party, agent, key) ? 0 : 10 * (draw + 1));
    }
    agent_options.randomness = &sources.try_emplace(name, seeds, flaw).first->second;
  };
  std::multimap<std::string, ViewPiece> received;
  std::string answer;
  sharing::Wide total = 0;
  options.on_peer_message = [&](const std::string& from, const std::string& to,
                                PeerMessage& message) {
    if (to != party) return;
    wire::PeerHeader head = message.head;
    const std::string body = std::exchange(*head.mutable_body(), "");
    received.emplace(from, ViewPiece{head.SerializeAsString()});
    received.emplace(
        from, ViewPiece{body, head.type() == secure::kShares || head.type() == secure::kRound});
    if (head.type() != secure::kAnswer) return;
    answer.resize(body.size());
    std::ranges::transform(answer, body, answer.begin(), std::bit_xor());
  };
  options.on_to_coordinator = [&](const std::string& from, wire::ToCoordinator& message) {
    if (party != kCoordinator) return;
    received.emplace(from, ViewPiece{message.SerializeAsString()});
    sharing::Wide part = 0;
    std::memcpy(&part, message.report().total_part().data(), message.report().total_part().size());
    total += part;
  };
  options.on_to_agent = [&](const std::string& to, wire::ToAgent& message) {
    if (to == party) received.emplace(kCoordinator, ViewPiece{message.SerializeAsString()});
  };
  EXPECT_EQ(simulate(problem, options).outcome.error(), "");
  View view;
  for (auto& [sender, piece] : received) view.push_back(std::move(piece));
  view.push_back({answer});
  view.push_back({std::string(reinterpret_cast<const char*>(&total), sizeof total)});
  return view;
}

inline Portrait portrait_for(const std::string& party, const Problem& problem,
                             const SimulationOptions& options, Flaw flaw = Flaw::none) {
  return portrait_of(
      [&](std::uint64_t draw) { return view_of(party, problem, options, draw, flaw); });
}

}  // namespace asymdpop
