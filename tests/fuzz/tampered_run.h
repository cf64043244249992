#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <utility>

#include "agent/pruning/bucket_message.h"
#include "agent/registry/registry.h"
#include "cluster/simulator/simulator.h"
#include "common/formats/read.h"
#include "common/table/table_header.h"
#include "tests/fuzz/field_edit.h"
#include "tools/generators/generators.h"

namespace asymdpop::fuzz {

// What the paper's model lacks: several variables to an agent, or none; a ternary, a shared and a
// hard constraint; and a second tree.
inline constexpr const char* kGeneralProblem = R"yaml(
domains: {two: {values: [0, 1]}, three: {values: [0, 1, 2]}}
variables:
  w: {domain: two, agent: a}
  x: {domain: three, agent: a}
  y: {domain: three, agent: b}
  z: {domain: two, agent: c}
  alone: {domain: two, agent: c}
constraints:
  ternary: {owner: a, function: "abs(w + x - 2 * y)"}
  hard: {owner: b, function: "float('inf') if y == z else -y"}
  shared: {function: "0.5 * x * z"}
  unary: {owner: c, function: "3 * z"}
  outsider: {owner: d, function: "100000 * w * y"}
)yaml";

inline constexpr const char* kResource = R"yaml(
resources: {power: {owner: d, periods: 2, capacity: 3}}
uses:
  first: {owner: a, resource: power, amount: "1.5 * (x == period)"}
  second: {owner: b, resource: power, amount: "y + z"}
)yaml";

// A small simulated run in which one message is altered on its way. The first bytes choose the
// algorithm, the mode and the message; the rest are edits of its fields.
class TamperedRun {
 public:
  static constexpr std::size_t kChoiceBytes = 3;
  static constexpr std::size_t kEditBytes = 6;
  enum Mode : std::uint8_t {
    kSealed = 1,
    kConditioned = 2,
    kGeneralModel = 4,
    kRevealOwn = 8,
    kEager = 16,
    kStaying = 32
  };

  // Requires at least kChoiceBytes.
  explicit TamperedRun(std::span<const std::uint8_t> input)
      : algorithm_(input[0]),
        mode_(input[1]),
        countdown_(input[2]),
        edits_(input.subspan(kChoiceBytes)) {}

  wire::Outcome run() {
    static const Problem kBinary = random_adcop(5, 3, 0.9, 1);
    static const Problem kGeneral = parse_problem(kGeneralProblem, "general");
    SimulationOptions options{
        .memory_limit = 64 << 20, .measures_disclosure = true, .most_deliveries = 5000};
    const auto& algorithm = all_algorithms()[algorithm_ % all_algorithms().size()].traits;
    options.settings.set_algorithm(std::string(algorithm.name));
    options.settings.set_tree_by_degree(true);
    const bool is_secure = algorithm.privacy == Privacy::secure;
    options.settings.set_secure(is_secure);
    options.settings.set_reveal_own(is_secure && has(kRevealOwn));
    options.settings.set_sealed(
        algorithm.privacy == Privacy::sealed ||
        (has(kSealed) && algorithm.name == "asymdpop" && !is_secure && !algorithm.prunes));
    if (algorithm.can_reuse && has(kStaying))
      return stay(has(kGeneralModel) ? kGeneral : kBinary, options);
    if (algorithm.prunes) prune(options.settings);
    if (algorithm.prunes && has(kEager)) return walk(std::move(options));
    if (is_secure && has(kConditioned)) countdown_ += 256;  // Its runs have more messages.
    if (is_secure && has(kSealed)) return search(std::move(options));
    const bool is_general = has(kGeneralModel) && !algorithm.needs_binary_functions;
    // Too little for one pass, and enough for several.
    const int tight_memory = options.settings.sealed() ? 2600 : (is_general ? 400 : 1000);
    if (has(kConditioned) && !is_secure && !algorithm.prunes) {
      options.settings.set_host_memory(tight_memory);
    }
    return tamper_with(is_general ? kGeneral : (algorithm.prunes ? longer() : kBinary), options);
  }

 private:
  bool has(Mode mode) const { return (mode_ & mode) != 0; }

  // In this one, a pruned run has several sites.
  static const Problem& longer() {
    static const Problem kLonger = random_adcop(8, 3, 0.45, 3);
    return kLonger;
  }

  static const Problem& limited() {
    static const Problem kLimited =
        parse_problem(std::string(kGeneralProblem) + kResource, "limited");
    return kLimited;
  }

  // A round is resumed for new costs, and the next is opened for a new scale.
  wire::Outcome stay(const Problem& problem, SimulationOptions& options) {
    const int countdown = std::exchange(countdown_, -1);
    int round = 0;
    options.between_rounds = [&](const Simulation&) -> std::optional<Changes> {
      if (round++ == 0) countdown_ = countdown;
      Changes changes{problem};
      for (Function& function : std::span(changes.problem.functions).first(3)) {
        Costs costs = *function.costs;
        costs.units[1] = round;
        costs.decimals += 2 * (round - 1);
        function.costs = std::make_shared<Costs>(costs);
      }
      return round <= 2 ? std::optional(changes) : std::nullopt;
    };
    return tamper_with(problem, options);
  }

  // A pruned run with a walk and smoothing.
  wire::Outcome walk(SimulationOptions options) {
    options.settings.set_eager(true);
    thins_sweeps_ = true;
    return tamper_with(has(kGeneralModel) ? limited() : longer(), options);
  }

  // A search, or else an exact run on the limits themselves.
  wire::Outcome search(SimulationOptions options) {
    options.settings.set_search(0.1);
    options.settings.set_most_population(has(kGeneralModel) ? 0 : 2);
    return tamper_with(limited(), options);
  }

  wire::Outcome tamper_with(const Problem& problem, SimulationOptions& options) {
    options.on_to_coordinator = [this](const std::string&, wire::ToCoordinator& sent) {
      alter(sent);
    };
    options.on_to_agent = [this](const std::string&, wire::ToAgent& sent) { alter(sent); };
    options.on_peer_message = [this](const std::string&, const std::string&, PeerMessage& message) {
      alter(message);
    };
    return simulate(problem, options).outcome;
  }

  void prune(wire::Settings& settings) const {
    settings.set_prune(wire::Settings::ON);
    settings.set_force(true);
    settings.set_most_cap(has(kSealed) ? 16 : 1);
    settings.set_most_rows(has(kConditioned) ? 1 : 8);
  }

  // Returns whether it changed the message. What cannot be decoded never reaches a state machine.
  template <typename Message>
  bool alter(Message& message) {
    if (countdown_-- != 0) return false;
    std::string bytes = message.SerializeAsString();
    for (std::size_t edit = 0; edit + kEditBytes <= edits_.size(); edit += kEditBytes) {
      std::uint64_t choices = 0;
      std::memcpy(&choices, &edits_[edit], kEditBytes);
      bytes = FieldEdit(choices).applied_to(bytes);
    }
    Message altered;
    if (!altered.ParseFromString(bytes)) return false;
    message = altered;
    return true;
  }

  // As on the network, the tables are made anew from the head.
  void alter(PeerMessage& message) {
    wire::PeerHeader head = message.head;
    const bool is_of_sweep = head.type() == pruning::kTypeOf<wire::Smooth> ||
                             head.type() == pruning::kTypeOf<wire::Beliefs>;
    // The sweeps have so many messages that a choice would never get past them.
    if (thins_sweeps_ && is_of_sweep && (mode_ + of_sweeps_++) % 23 > 0) return;
    if (!alter(head)) return;
    try {
      std::vector<Table> tables = allocate_tables(head, 10'000, MemoryBudget());
      for (const Table& table : tables) {
        std::fill_n(table.memory.get(), table.byte_count(),
                    std::byte{edits_.empty() ? mode_ : edits_.back()});
      }
      message = {head, tables};
    } catch (const ProtocolError&) {
      return;
    }
  }

  std::uint8_t algorithm_;
  std::uint8_t mode_;
  int countdown_;
  bool thins_sweeps_ = false;
  int of_sweeps_ = 0;
  std::span<const std::uint8_t> edits_;
};

}  // namespace asymdpop::fuzz
