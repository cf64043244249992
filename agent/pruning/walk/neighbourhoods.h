#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "agent/pruning/factors.h"
#include "agent/pruning/walk/beam.h"

namespace asymdpop::pruning {

// One bucket's part in a round of neighbourhoods. No table leaves it.
//
// 1. The present values come down, with the variables that each neighbourhood frees.
// 2. A function with just one freed variable is a cost for each value of that. Those go up to the
//    variable's bucket.
// 3. Each neighbourhood's beam tours the branches that it touches. Here it takes the bucket's
//    variable, if that is freed, and pays for the functions with several freed variables.
class Neighbourhoods {
 public:
  // The bucket must either pass beams to a child, and give the answer to `take`, or answer its
  // parent.
  struct Question {
    std::size_t child = 0;
    wire::Beams beams;
  };
  using Step = std::variant<Question, wire::Extended>;

  // `shape` must outlive it.
  Neighbourhoods(const BucketShape& shape, std::vector<Factor> factors, const NodeSetup& setup);

  // All that take a message throw ProtocolError if it is malformed, or comes out of turn.
  std::vector<wire::Freed> take_request(wire::Freed round);
  void take_answer(std::size_t child, const wire::Outlook& outlook);
  wire::Outlook give_answer();

  Step begin(wire::Beams beams);
  Step take(wire::Extended extended);

 private:
  struct Priced {
    Factor factor;
    std::vector<std::size_t> strides;
    std::vector<std::vector<std::uint64_t>> strides_of_functions;
    std::vector<float> costs;  // They include the prices of its terms.
    std::vector<std::vector<Cost>> weights;
    // In this round it is at this cell. These neighbourhoods free any of its variables, and
    // several.
    std::size_t cell = 0;
    std::uint32_t touched_by = 0;
    std::uint32_t entered_by = 0;

    // A beam must come for a term even if it frees just one variable of it.
    std::uint32_t visitors() const { return weights.empty() ? entered_by : touched_by; }
  };

  void put_prices_on();
  std::uint32_t freed_by(std::size_t place) const { return round_.freed_by().data()[place]; }
  std::uint32_t value_at(std::size_t place) const { return round_.values().data()[place]; }
  // Returns what the values of a variable cost in one of the neighbourhoods that free it.
  std::span<float> costs_of(std::size_t place, unsigned neighbourhood);
  void add_present_costs(const Priced& priced);
  void look_out(Priced& priced);
  void take_beams(google::protobuf::RepeatedPtrField<wire::Beam>& beams, std::uint32_t allowed);
  void extend_here(wire::Beam& beam);
  Step go_on();

  const BucketShape& shape_;
  NodeSetup setup_;
  std::shared_ptr<void> reservation_;
  std::vector<Priced> functions_;
  std::optional<std::vector<float>> prices_;  // The functions' costs have these.
  std::vector<std::uint32_t> sizes_;  // Each variable of the context has one, and then its own.
  Random random_{shape_.variable};

  // These hold for one round.
  wire::Freed round_;
  std::vector<RoughSlopes> slopes_;
  std::vector<float> costs_;  // They are laid out as in wire::Outlook, and its own come last.
  std::vector<std::size_t> starts_;  // Each variable's begin here.
  wire::Outlook outlook_;
  std::uint32_t own_visitors_ = 0;
  std::vector<std::uint32_t> visitors_;  // Each child has some.
  bool awaits_beams_ = false;
  std::array<std::unique_ptr<wire::Beam>, kNeighbourhoods> beams_;
  std::uint32_t ending_ = 0;
  std::size_t next_child_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace asymdpop::pruning
