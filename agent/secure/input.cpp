#include "agent/secure/input.h"

#include <sodium.h>

#include <algorithm>
#include <cstring>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "agent/core/pair_keys.h"
#include "common/problem/declaration.h"
#include "common/problem/reordered_costs.h"

namespace asymdpop::secure {
namespace {

using sharing::Wide;
using SignedWide = __int128_t;

CellFormat format_of(const wire::InputFacts& facts) {
  return facts.terms().has_search() ? kCellForSearch : kCellForElimination;
}

Wide load(const std::byte* place, unsigned bytes) {
  Wide number = 0;
  std::memcpy(&number, place, bytes);
  return number;
}

// The costs of one function, to be minimised, at the run's scale. They are wide enough for any
// scale, so that no cost can make this fail and so show itself.
class ScaledCosts {
 public:
  ScaledCosts(std::vector<Cost> units, SignedWide factor, bool is_term)
      : units_(std::move(units)), factor_(factor) {
    std::optional<SignedWide> greatest;
    for (const Cost unit : units_) {
      if (unit == kForbidden) continue;
      offset_ = greatest ? std::min(offset_, unit * factor_) : unit * factor_;
      greatest = std::max(greatest.value_or(offset_), unit * factor_);
    }
    range_ = is_term ? std::max(greatest.value_or(0), -std::exchange(offset_, 0))
                     : greatest.value_or(0) - offset_;
  }

  std::size_t size() const { return units_.size(); }
  Wide offset() const { return offset_; }
  Wide range() const { return range_; }
  bool forbids(std::size_t cell) const { return units_[cell] == kForbidden; }
  Wide above_offset(std::size_t cell) const {
    return forbids(cell) ? 0 : units_[cell] * factor_ - offset_;
  }

  Wide digest() const {
    crypto_generichash_state state;
    std::array<std::byte, sizeof(Wide)> hash;
    crypto_generichash_init(&state, nullptr, 0, hash.size());
    for (std::size_t cell = 0; cell < size(); ++cell) {
      const Wide cost = forbids(cell) ? Wide{1} << 127 : above_offset(cell) + offset();
      crypto_generichash_update(&state, reinterpret_cast<const unsigned char*>(&cost), sizeof cost);
    }
    crypto_generichash_final(&state, reinterpret_cast<unsigned char*>(hash.data()), hash.size());
    return load(hash.data(), kSummarySignBit / 8);
  }

 private:
  std::vector<Cost> units_;
  SignedWide factor_;
  SignedWide offset_ = 0;
  SignedWide range_ = 0;
};

// The cells are in the order of the ranks, and of the values as their hosts list them.
ScaledCosts costs_of(const Function& function, const Problem& share, std::span<const Rank> ranks,
                     const LocalPlan& plan, int decimals) {
  std::vector<AxisOrder> axes;
  axes.reserve(function.scope.size());
  for (const std::size_t variable : function.scope) {
    axes.push_back({variable, &plan.variable(ranks[variable]).domain});
  }
  std::ranges::sort(axes, {}, [ranks](const AxisOrder& axis) { return ranks[axis.variable]; });
  const bool is_term = function.term_of != nullptr;
  SignedWide factor = share.objective == Objective::maximize && !is_term ? -1 : 1;
  for (int places = function.costs->decimals; places < decimals; ++places) factor *= 10;
  return {reordered_costs(function, share, axes), factor, is_term};
}

std::string digest_of(const KnownVariable& variable) {
  const std::string text = to_wire("", variable.agent, variable.domain).SerializeAsString();
  std::array<unsigned char, crypto_generichash_BYTES_MIN> digest;
  crypto_generichash(digest.data(), digest.size(), bytes_of(text), text.size(), nullptr, 0);
  return {digest.begin(), digest.end()};
}

wire::InputFacts facts_of(const Problem& share, std::span<const Rank> ranks,
                          const LocalPlan& plan) {
  wire::InputFacts facts;
  *facts.mutable_terms() = plan.seed.secure_terms();
  facts.set_decimals(plan.decimals);
  for (const Rank rank : ranks) {
    const bool is_total = share.variables[facts.variables_size()].is_total;
    wire::InputVariable& variable = *facts.add_variables();
    variable.set_running_total(is_total);
    variable.set_rank(rank);
    variable.set_size(plan.domain_size(rank));
    variable.set_name(plan.variable(rank).name);
    variable.set_digest_of_host_and_values(digest_of(plan.variable(rank)));
  }
  wire::Declaration declaration = declare(share);
  facts.mutable_limits()->Swap(declaration.mutable_limits());
  facts.mutable_functions()->Swap(declaration.mutable_functions());
  for (wire::FunctionScope& function : *facts.mutable_functions()) {
    for (std::uint32_t& variable : *function.mutable_variables()) variable = ranks[variable];
    std::ranges::sort(*function.mutable_variables());
  }
  return facts;
}

// Appends to part 2 what the streams of parts 0 and 1 leave of each number.
class Splitter {
 public:
  Splitter(SplitInput& input, const sharing::Randomness& randomness)
      : last_part_(input.last_part),
        streams_{{{input.keys[0], randomness}, {input.keys[1], randomness}}} {}

  void add(Wide number, unsigned bytes = sizeof(Wide)) {
    for (sharing::Stream& stream : streams_) {
      Wide part = 0;
      stream.fill({reinterpret_cast<std::byte*>(&part), bytes});
      number -= part;
    }
    last_part_.append(reinterpret_cast<const char*>(&number), bytes);
  }

 private:
  std::string& last_part_;
  std::array<sharing::Stream, 2> streams_;
};

}  // namespace

std::vector<Rank> ranks_of(const Problem& share, const LocalPlan& plan) {
  std::map<std::string_view, Rank> rank_by_name;
  for (const auto& [rank, known] : plan.variables) rank_by_name[known.name] = rank;
  std::vector<Rank> ranks;
  for (const Variable& own : share.variables) {
    const auto found = rank_by_name.find(own.name);
    expect(found != rank_by_name.end(), "it leaves out a variable that this agent declared");
    const KnownVariable& known = plan.variable(ranks.emplace_back(found->second));
    expect(known.agent == own.agent && known.domain.size() == own.domain->size() &&
               std::set(known.domain.begin(), known.domain.end()) ==
                   std::set(own.domain->begin(), own.domain->end()),
           "a variable differs from the one declared");
  }
  return ranks;
}

wire::Input SplitInput::message_for(unsigned member) const {
  wire::Input input;
  *input.mutable_facts() = facts;
  for (const unsigned part : {member, (member + 1) % sharing::kMembers}) {
    if (part < keys.size()) input.add_keys(keys[part].data(), keys[part].size());
  }
  return input;
}

SplitInput split_input(const Problem& share, std::span<const Rank> ranks, const LocalPlan& plan,
                       sharing::Randomness& randomness) {
  SplitInput input{facts_of(share, ranks, plan), {randomness.fresh_key(), randomness.fresh_key()}};
  std::vector<ScaledCosts> functions;
  std::vector<Wide> numbers(2);
  const std::map<std::string_view, int> of_rules = decimals_of_rules(share);
  for (const Function& function : share.functions) {
    const int decimals =
        function.is_term_of_rule() ? of_rules.at(function.term_of->name) : plan.decimals;
    const ScaledCosts& costs =
        functions.emplace_back(costs_of(function, share, ranks, plan, decimals));
    if (function.owner && !function.term_of) {
      numbers[0] += costs.range();
      numbers[1] += costs.offset();
    } else {
      numbers.insert(numbers.end(), {costs.range(), costs.offset(), costs.digest()});
    }
  }
  const CellFormat format = format_of(input.facts);
  Splitter splitter(input, randomness);
  for (const Wide number : numbers) splitter.add(number);
  for (const ScaledCosts& costs : functions) {
    for (std::size_t cell = 0; cell < costs.size(); ++cell) {
      splitter.add(costs.above_offset(cell), format.cost_bytes);
      splitter.add(costs.forbids(cell) ? 1 : 0, format.flag_bytes);
    }
  }
  return input;
}

InputParts::InputParts(const wire::Input& input, unsigned member,
                       const sharing::Randomness& randomness, const MemoryBudget& budget)
    : facts_(input.facts()) {
  std::map<Rank, std::uint32_t> sizes;
  for (const wire::InputVariable& variable : facts_.variables()) {
    expect(variable.size() > 0 && sizes.emplace(variable.rank(), variable.size()).second,
           "it has a variable twice, or one without values");
  }
  const double bytes =
      input_bytes(facts_.functions(), format_of(facts_), [&](const wire::FunctionScope& function) {
        expect(std::ranges::adjacent_find(function.variables(), std::greater_equal()) ==
                   function.variables().end(),
               "a scope is not in rank order");
        expect(function.limit() <= static_cast<std::uint32_t>(facts_.limits_size()),
               "a term is of a limit that it does not list");
        double cells = 1;
        for (const Rank variable : function.variables()) {
          expect(sizes.contains(variable), "a scope has a variable that it does not list");
          cells *= sizes[variable];
        }
        cells_.push_back(static_cast<std::uint64_t>(std::min(cells, 0x1p50)));
        return cells;
      });
  expect(bytes < 0x1p50, "its functions are larger than any agent's can be");

  for (const wire::Limit& limit : facts_.limits()) {
    expect(limit.decimals() <= kMostDecimals, "a limit has too many decimal places");
  }

  expect(input.keys_size() == (member == 0 ? 2 : 1), "it does not have this member's keys");
  for (int index = 0; index < input.keys_size(); ++index) {
    sharing::Key key;
    expect(input.keys(index).size() == key.size(), "a key has the wrong length");
    std::memcpy(key.data(), input.keys(index).data(), key.size());
    streams_[member == 2 ? 1 : index] = std::make_unique<sharing::Stream>(key, randomness);
  }
  if (member == 0) return;
  bytes_missing_ = static_cast<std::uint64_t>(bytes);
  reservation_ = budget.reserve(bytes_missing_);
  last_part_.reserve(bytes_missing_);
}

void InputParts::add_to_last_part(std::string_view piece) {
  expect(!piece.empty() && piece.size() <= bytes_missing_,
         "it has more shares than its functions have cells");
  last_part_ += piece;
  bytes_missing_ -= piece.size();
}

void InputParts::free_parts() {
  streams_ = {};
  std::string().swap(last_part_);
  reservation_.reset();
}

sharing::Buffer<std::byte> InputParts::read(bool of_next, std::size_t count) {
  sharing::Stream* stream = streams_[of_next ? 1 : 0].get();
  if (stream != nullptr) return stream->draw<std::byte>(count);
  const auto* first = reinterpret_cast<const std::byte*>(last_part_.data()) + last_part_read_;
  last_part_read_ += count;
  return {first, first + count};
}

sharing::Shared<Wide> InputParts::read_numbers(std::size_t count) {
  auto numbers = sharing::Shared<Wide>::unset(count);
  std::memcpy(numbers.own.data(), read(false, count * sizeof(Wide)).data(), count * sizeof(Wide));
  std::memcpy(numbers.next.data(), read(true, count * sizeof(Wide)).data(), count * sizeof(Wide));
  return numbers;
}

// Parts that add up to a number modulo a power of two also do so modulo any lower one. A cell's
// flag lands on the top bits of a word, so its own modulus does no harm.
template <typename Word>
sharing::Shared<Word> InputParts::read_cells(std::uint64_t count, Wide infinity) {
  const CellFormat format = format_of(facts_);
  constexpr std::uint64_t kCellsAtATime = 4096;
  auto cells = sharing::Shared<Word>::unset(count);
  for (const bool of_next : {false, true}) {
    for (std::uint64_t first = 0; first < count; first += kCellsAtATime) {
      const std::uint64_t taken = std::min(kCellsAtATime, count - first);
      const sharing::Buffer<std::byte> bytes = read(of_next, taken * format.bytes());
      for (std::uint64_t cell = 0; cell < taken; ++cell) {
        const std::byte* place = &bytes[cell * format.bytes()];
        (of_next ? cells.next : cells.own)[first + cell] =
            static_cast<Word>(load(place, format.cost_bytes) +
                              load(place + format.cost_bytes, format.flag_bytes) * infinity);
      }
    }
  }
  return cells;
}

template sharing::Shared<std::uint32_t> InputParts::read_cells(std::uint64_t, Wide);
template sharing::Shared<std::uint64_t> InputParts::read_cells(std::uint64_t, Wide);
template sharing::Shared<Wide> InputParts::read_cells(std::uint64_t, Wide);

}  // namespace asymdpop::secure
