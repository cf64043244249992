#include "agent/secure/committee_member.h"

#include <malloc.h>

#include <algorithm>
#include <utility>

#include "agent/annealing/annealing.h"
#include "agent/secure/elimination.h"
#include "agent/secure/message_types.h"
#include "agent/secure/search_size.h"
#include "common/base/text.h"
#include "common/circuit/circuit_forecast.h"

// Whatever secure mode makes known is made known in this file: by `sharing::open` to the members,
// and by `sharing::hide` to others.
namespace asymdpop::secure {

using sharing::Bits;
using sharing::Carry;
using sharing::Done;
using sharing::Shared;
using sharing::SharedBits;
using sharing::Side;
using sharing::Task;
using sharing::Wide;

namespace {

// Each turn frees its buffers and the next takes as many again. If the heap gave them back to the
// system in between, a member would spend a tenth of its time on fresh pages.
void keep_freed_buffers() {
  ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
  ::mallopt(M_MMAP_THRESHOLD, 1 << 20);
}

// Functions on the same variables become one table. A flag lies above its cost in each part, so
// the two come apart again with no message.
annealing::SharedProblem problem_to_search(Shape shape, JointInput& input,
                                           const JointInput::Summary& summary) {
  constexpr unsigned kFlagBit = 8 * annealing::kTrueBytes;
  JointInput::Tables<Wide> given = input.take_tables<Wide>(Wide{1} << kFlagBit);
  annealing::SharedProblem problem{.shape = std::move(shape), .sizes = summary.range};
  sharing::append(problem.sizes, summary.magnitudes);
  std::map<Scope, std::size_t> places;
  for (std::size_t index = 0; index < given.functions.size(); ++index) {
    const Scope& scope = problem.shape.functions[index];
    const Shared<Wide> cells = std::move(given.functions[index]);
    const std::size_t place = places.try_emplace(scope, places.size()).first->second;
    if (place == problem.rules.size()) {
      problem.tables.costs.push_back({scope, Shared<Wide>::zeros(cells.size())});
      problem.rules.push_back({scope, Shared<std::uint32_t>::zeros(cells.size())});
    }
    sharing::add(problem.tables.costs[place].cells, 0, cells, 0, cells.size());
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      problem.rules[place].cells.own[cell] +=
          static_cast<std::uint32_t>(cells.own[cell] >> kFlagBit);
      problem.rules[place].cells.next[cell] +=
          static_cast<std::uint32_t>(cells.next[cell] >> kFlagBit);
    }
  }
  for (std::size_t limit = 0; limit < given.terms.size(); ++limit) {
    auto& terms = problem.tables.limits.emplace_back();
    for (Shared<Wide>& cells : given.terms[limit]) {
      terms.push_back({problem.shape.limits[limit].terms[terms.size()], std::move(cells)});
    }
  }
  return problem;
}

}  // namespace

CommitteeMember::CommitteeMember(Setup setup)
    : setup_(std::move(setup)),
      terms_(setup_.plan.seed.secure_terms()),
      input_(setup_.plan.seed.variable_count(), setup_.index, setup_.randomness,
             setup_.workspace.budget),
      member_(setup_.index, setup_.randomness, [this](Side to, std::string piece) {
        setup_.send(neighbour(to), kRound, std::move(piece));
      }) {
  keep_freed_buffers();
}

void CommitteeMember::receive(const std::string& agent, std::uint32_t type, std::string body) {
  expect(!is_done(), "it comes after the last round");
  try {
    take(agent, type, std::move(body));
    if (!protocol_ && input_.agents_complete() == setup_.plan.peers.size() + 1) {
      protocol_.emplace(run()).start();
    }
    while (member_.resume_one()) {
      if (setup_.workspace.cancelled) throw Cancelled();
    }
    if (is_done()) member_.finish();
  } catch (const sharing::BadPiece& fault) {
    throw bad_message(neighbour(fault.side), ProtocolError(fault.what()));
  }
}

void CommitteeMember::take(const std::string& agent, std::uint32_t type, std::string body) {
  if (type == kShares) return input_.add_shares(agent, body);
  if (type == kRound) {
    const Side side = agent == neighbour(Side::next) ? Side::next : Side::previous;
    expect(agent == neighbour(side), "it is not on the committee");
    return member_.receive(side, std::move(body));
  }
  wire::Input input;
  expect(input.ParseFromString(body), "its body is malformed");
  // Otherwise a coordinator could put this member between two keys of its own.
  if (input.facts().terms().SerializeAsString() != terms_.SerializeAsString() ||
      input.facts().decimals() != setup_.plan.seed.decimals()) {
    throw failure(
        "{} gave its shares on other terms than the coordinator told this member, so they "
        "were not used; check the coordinator, and that all parties run the same version",
        agent);
  }
  input_.add(agent, input);
}

const std::string& CommitteeMember::neighbour(Side side) const {
  const unsigned distance = side == Side::next ? 1 : sharing::kMembers - 1;
  return terms_.committee(static_cast<int>((setup_.index + distance) % sharing::kMembers)).name();
}

Task<> CommitteeMember::run() {
  co_await check_that_members_agree();
  co_await member_.agree_on_keys();
  Shape shape = input_.make_shape();
  const auto mode =
      terms_.has_search() ? &CommitteeMember::search : &CommitteeMember::solve_exactly;
  co_await (this->*mode)(std::move(shape), input_.take_summary());
  co_return Done();
}

Task<> CommitteeMember::solve_exactly(Shape shape, JointInput::Summary summary) {
  const std::optional<Circuit> circuit = make_circuit(std::move(shape));
  if (!circuit) {
    throw too_large(
        "the coordinator's order needs a table of more than {} cells; check that all "
        "parties run the same version",
        format_count(kMostStepCells));
  }
  const WordWidth width = co_await open_width_and_copies(summary, kWordWidths);
  const std::shared_ptr<void> memory = reserve(committee_memory(*circuit, width));
  if (width.bytes_in_memory() == sizeof(std::uint32_t)) {
    co_await solve<std::uint32_t>(*circuit, width, summary.offset);
  } else if (width.bytes_in_memory() == sizeof(std::uint64_t)) {
    co_await solve<std::uint64_t>(*circuit, width, summary.offset);
  } else {
    co_await solve<Wide>(*circuit, width, summary.offset);
  }
  co_return Done();
}

std::shared_ptr<void> CommitteeMember::reserve(double bytes) const {
  return setup_.workspace.budget.reserve(static_cast<std::uint64_t>(std::min(bytes, 0x1p62)));
}

// Members that ran different circuits could use one mask for two things. Members that had different
// keys for an agent could give its answer to the coordinator.
Task<> CommitteeMember::check_that_members_agree() {
  std::map<std::string, std::string> link_keys;
  for (const wire::Peer& peer : setup_.plan.seed.peers())
    link_keys[peer.name()] = peer.public_key();
  for (const wire::CommitteeMember& member : terms_.committee()) {
    link_keys[member.name()] = member.public_key();
  }
  const sharing::Key own = input_.digest_of_facts(link_keys);
  for (const Side side : {Side::previous, Side::next}) member_.write(side, own);
  co_await member_.next_round(own.size(), own.size());
  for (const Side side : {Side::previous, Side::next}) {
    sharing::Key theirs;
    member_.read(side, theirs);
    if (theirs == own) continue;
    throw failure(
        "{} was given another problem than this member, or other keys for the agents; check the "
        "coordinator, and that all parties run the same version",
        neighbour(side));
  }
  co_return Done();
}

// Opens whether the sum of all ranges fits each candidate, and whether each further copy of a
// shared function differs from the first. A gap is not zero if either it or its negative is
// negative.
Task<WordWidth> CommitteeMember::open_width_and_copies(const JointInput::Summary& summary,
                                                       std::span<const WordWidth> candidates) {
  const std::size_t widths = candidates.size();
  const std::size_t copies = summary.further_copies.size();
  Shared<Wide> numbers{sharing::Buffer<Wide>(widths, summary.range.own[0]),
                       sharing::Buffer<Wide>(widths, summary.range.next[0])};
  for (std::size_t index = 0; index < widths; ++index) {
    member_.add_public(-candidates[index].infinity(), numbers, index);
  }
  for (const Wide sign : {Wide{1}, -Wide{1}}) {
    for (const Wide gap : summary.digest_gaps.own) numbers.own.push_back(sign * gap);
    for (const Wide gap : summary.digest_gaps.next) numbers.next.push_back(sign * gap);
  }
  const SharedBits signs = co_await is_negative(member_, numbers, kSummarySignBit, Carry::tree);
  SharedBits findings = sharing::slice(signs, 0, widths + copies);
  sharing::xor_bits(findings, widths, signs, widths + copies, copies);
  const Bits opened = co_await sharing::open(member_, findings, widths + copies);

  std::vector<DifferingCopy> differing;
  for (std::size_t index = 0; index < copies; ++index) {
    if (sharing::bit_at(opened, widths + index)) differing.push_back(summary.further_copies[index]);
  }
  if (!differing.empty()) throw copies_differ(differing);
  for (std::size_t index = 0; index < widths; ++index) {
    if (sharing::bit_at(opened, index)) co_return candidates[index];
  }
  throw_cost_overflow();
}

// The values and the total leave the committee unopened.
template <typename Word>
Task<> CommitteeMember::solve(const Circuit& circuit, WordWidth width, const Shared<Wide>& offset) {
  const OnChunk on_chunk = [this, &circuit](const Circuit::Step& step, std::uint64_t cells) {
    count_work(step, cells, circuit);
  };
  JointInput::Tables<Word> tables = input_.take_tables<Word>(width.infinity());
  Eliminated<Word> result = co_await eliminate_all(
      member_, circuit, width, std::move(tables.functions), tables.terms, on_chunk);

  Shared<Word> shortfall = result.optimum;
  member_.add_public(static_cast<Word>(-width.infinity()), shortfall, 0);
  const SharedBits is_finite =
      co_await is_negative(member_, shortfall, width.sign_bit(kMostInfinities), Carry::tree);
  const bool has_answer = co_await open_status(is_finite);
  if (!has_answer) co_return Done();
  std::vector<SharedBits> values =
      co_await choose_values(member_, circuit, std::move(result.outcomes));
  if (!terms_.reveal_own()) {
    co_await make_total_part(result.optimum.own[0], result.optimum.next[0], width.bytes, offset);
  }
  send_answers(std::move(values));
  co_return Done();
}

// It scales all costs to one width, so it asks only whether they can be added at all.
Task<> CommitteeMember::search(Shape shape, JointInput::Summary summary) {
  co_await open_width_and_copies(summary, std::span(kWordWidths).last(1));
  const wire::SearchTerms& terms = terms_.search();
  const auto room = static_cast<double>(setup_.workspace.budget.available());
  const annealing::SearchForecast plan = co_await agree_on_search(member_, shape, terms, room);
  const std::shared_ptr<void> memory = reserve(plan.memory);
  // The coordinator measures the progress by its own plan, in which the members are near.
  const double pace =
      annealing::fit_search(shape, terms, room, 0).cells / std::max(1.0, plan.cells);
  const annealing::OnMove on_move = [this, pace](std::uint64_t cells) {
    setup_.meters.cells_visited += cells;
    setup_.meters.nclo += cells;
    setup_.workspace.cells_done += static_cast<std::uint64_t>(pace * static_cast<double>(cells));
  };
  const annealing::SharedProblem problem = problem_to_search(std::move(shape), input_, summary);
  annealing::Best best = co_await anneal(member_, problem, plan.size, terms.random_seed(), on_move);
  const bool has_answer = co_await open_status(best.is_found);
  if (!has_answer) co_return Done();
  if (!terms_.reveal_own()) {
    const Shared<Wide> cost = co_await true_cost(member_, problem, best.values);
    co_await make_total_part(cost.own[0], cost.next[0], annealing::kTrueBytes, summary.offset);
  }
  send_answers(std::move(best.values));
  co_return Done();
}

// Opens whether there is an answer. If there is none, it tells the agents.
Task<bool> CommitteeMember::open_status(const SharedBits& has_answer) {
  has_opened_status_ = true;
  const Bits opened = co_await sharing::open(member_, has_answer, 1);
  if (!sharing::bit_at(opened, 0)) send_answers(std::nullopt);
  co_return sharing::bit_at(opened, 0);
}

// The cost alone would show the sum of the offsets, so they are added before it leaves.
Task<> CommitteeMember::make_total_part(Wide own, Wide next, unsigned word_bytes,
                                        const Shared<Wide>& offset) {
  const Shared<Wide> cost = co_await sharing::widen(member_, own, next, word_bytes);
  total_part_ = sharing::hide(member_, cost.own[0] + offset.own[0]);
  co_return Done();
}

void CommitteeMember::count_work(const Circuit::Step& step, std::uint64_t cells,
                                 const Circuit& circuit) {
  Meters& meters = setup_.meters;
  meters.cells_visited += cells * step.values;
  meters.nclo += cells * step.values * step.inputs.size();
  meters.max_table_cells = std::max(meters.max_table_cells, step.cells);
  meters.max_table_dims = std::max(meters.max_table_dims, circuit.dimensions_of(step.scope));
  setup_.workspace.cells_done += cells * step.values;
}

// Without `values`, the problem is infeasible.
void CommitteeMember::send_answers(const std::optional<std::vector<SharedBits>>& values) {
  for (const auto& [agent, ranks] : input_.ranks_by_agent()) {
    wire::Answer answer;
    answer.set_infeasible(!values);
    for (std::size_t index = 0; values && index < ranks.size(); ++index) {
      const Bits parts = sharing::hide(member_, (*values)[ranks[index]].own);
      answer.mutable_parts()->Add(parts.begin(), parts.end());
    }
    setup_.send(agent, kAnswer, answer.SerializeAsString());
  }
}

}  // namespace asymdpop::secure
