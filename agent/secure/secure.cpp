#include "agent/secure/secure.h"

#include <deque>
#include <functional>
#include <map>
#include <set>

#include "agent/core/agent.h"
#include "agent/secure/committee_member.h"
#include "agent/secure/message_types.h"
#include "common/annealing/search_size.h"
#include "common/problem/declaration.h"

namespace asymdpop {
namespace secure {
namespace {

class SecureAttempt : public Attempt {
 public:
  SecureAttempt(const AttemptSetup& setup, LocalPlan plan)
      : Attempt(setup, std::move(plan)),
        terms_(plan_.seed.secure_terms()),
        ranks_(ranks_of(setup.share.problem, plan_)) {
    for (const std::string& peer : plan_.peers) {
      expect(peer != name() && peers_.emplace(peer, peers_.size()).second, "it has a peer twice");
    }
    for (std::size_t index = 0; index < ranks_.size(); ++index) {
      if (!setup.share.problem.variables[index].is_total) answered_.push_back(ranks_[index]);
    }
    check_committee();
    expect(!terms_.has_search() || terms_.search().seconds() > 0, "its search has no time");
    if (const std::optional<unsigned> place = place_of(name())) {
      member_.emplace(CommitteeMember::Setup{plan_, *place, setup.randomness, setup.workspace,
                                             meters_, std::bind_front(&SecureAttempt::send, this)});
    }
  }

  std::optional<wire::Finish> own_result() const override {
    wire::Finish result;
    result.set_status(is_infeasible_ ? wire::INFEASIBLE : wire::OPTIMAL);
    for (std::size_t index = 0; index < values_.size(); ++index) {
      const KnownVariable& variable = plan_.variable(answered_[index]);
      wire::Assigned& assigned = *result.add_assignment();
      assigned.set_variable(variable.name);
      assigned.set_agent(variable.agent);
      *assigned.mutable_value() = to_wire(variable.domain[values_[index]]);
    }
    if (!terms_.has_search()) return result;
    if (is_infeasible_) return finish_for(nothing_found());
    result.set_status(wire::FOUND);
    result.mutable_best()->mutable_standing()->set_lacks_bound(true);
    result.mutable_best()->mutable_assignment()->Swap(result.mutable_assignment());
    return result;
  }

  bool may_have_answered() const override {
    return !answers_.empty() || (member_ && member_->has_opened_status());
  }

 private:
  const std::string& name() const { return setup_.share.agent; }

  std::optional<unsigned> place_of(const std::string& agent) const {
    for (int place = 0; place < terms_.committee_size(); ++place) {
      if (terms_.committee(place).name() == agent) return place;
    }
    return std::nullopt;
  }

  // The terms, which the agent's demands were checked against, must name the keys that its links
  // will really use.
  void check_committee() const {
    std::set<std::string> names;
    std::set<std::string> keys;
    for (const wire::CommitteeMember& member : terms_.committee()) {
      const auto peer = peers_.find(member.name());
      expect(peer != peers_.end() || member.name() == name(), "a member is not among the peers");
      const std::string& link_key =
          peer == peers_.end() ? setup_.link_key
                               : plan_.seed.peers(static_cast<int>(peer->second)).public_key();
      expect(member.public_key() == link_key, "a member's key is not that of its link");
      names.insert(member.name());
      keys.insert(link_key);
    }
    expect(terms_.committee_size() == sharing::kMembers && names.size() == sharing::kMembers &&
               keys.size() == sharing::kMembers,
           "its committee is not three different agents");
  }

  void begin() override {
    constexpr std::size_t kSharesPerMessage = 1 << 20;
    const SplitInput input = split_input(setup_.share.problem, ranks_, plan_, setup_.randomness);
    for (unsigned place = 0; place < sharing::kMembers; ++place) {
      const std::string& member = terms_.committee(static_cast<int>(place)).name();
      send(member, kInput, input.message_for(place).SerializeAsString());
      for (std::size_t sent = 0; place > 0 && sent < input.last_part.size();
           sent += kSharesPerMessage) {
        send(member, kShares, input.last_part.substr(sent, kSharesPerMessage));
      }
    }
    deliver_to_itself();
  }

  void check(PeerIndex /*peer*/, const PeerMessage& message) const override {
    const wire::PeerHeader& head = message.head;
    expect(head.type() != kDfsToken.number && head.from() == kNowhere && head.to() == kNowhere &&
               message.tables.empty() && head.assigned_variables().empty() &&
               head.assigned_values().empty(),
           "it is not a message of secure mode");
  }

  void take(PeerIndex peer, PeerMessage message) override {
    deliver(plan_.peers[peer], message.head.type(), std::move(*message.head.mutable_body()));
    deliver_to_itself();
  }

  std::optional<wire::Report> make_report() const override {
    if (answers_.size() < sharing::kMembers) return std::nullopt;
    wire::Report report;
    report.set_infeasible(is_infeasible_);
    std::map<Rank, std::uint32_t> hosted;
    for (std::size_t index = 0; index < values_.size() && !terms_.reveal_own(); ++index) {
      if (plan_.hosts(answered_[index])) hosted[answered_[index]] = values_[index];
    }
    for (const auto& [rank, value] : hosted) {
      wire::Decision& decision = *report.add_decisions();
      decision.set_rank(rank);
      decision.set_value(value);
    }
    if (!member_) return report;
    report.mutable_counters()->set_rounds(member_->rounds());
    if (const auto& part = member_->total_part()) report.set_total_part(&*part, sizeof *part);
    return report;
  }

  void send(const std::string& agent, std::uint32_t type, std::string body) {
    if (agent == name()) {
      to_itself_.emplace_back(type, std::move(body));
      return;
    }
    PeerMessage message;
    message.head.set_from(kNowhere);
    message.head.set_to(kNowhere);
    message.head.set_type(type);
    message.head.set_body(std::move(body));
    post(peers_.at(agent), std::move(message));
  }

  void deliver_to_itself() {
    for (; !to_itself_.empty(); to_itself_.pop_front()) {
      deliver(name(), to_itself_.front().first, std::move(to_itself_.front().second));
    }
  }

  void deliver(const std::string& agent, std::uint32_t type, std::string body) {
    if (type == kAnswer) return take_answer(agent, body);
    expect(member_.has_value(), "it is for a member of the committee");
    member_->receive(agent, type, std::move(body));
  }

  void take_answer(const std::string& agent, const std::string& body) {
    expect(place_of(agent) && !answers_.contains(agent), "its answer comes out of turn");
    wire::Answer& answer = answers_[agent];
    expect(answer.ParseFromString(body), "its body is malformed");
    std::size_t elements = 0;
    for (const Rank rank : answered_) elements += sharing::elements_for(plan_.domain_size(rank));
    expect(static_cast<std::size_t>(answer.parts_size()) == (answer.infeasible() ? 0 : elements),
           "its answer is not for this agent's variables");
    if (answers_.size() == sharing::kMembers) put_answer_together();
  }

  void put_answer_together() {
    const wire::Answer& first = answers_.begin()->second;
    is_infeasible_ = first.infeasible();
    sharing::Bits bits(first.parts_size(), 0);
    for (const auto& [member, answer] : answers_) {
      if (answer.infeasible() != is_infeasible_) throw answers_do_not_fit();
      for (int index = 0; index < answer.parts_size(); ++index) bits[index] ^= answer.parts(index);
    }
    for (std::size_t index = 0, first_bit = 0; index < answered_.size() && !is_infeasible_;
         ++index) {
      const std::uint32_t size = plan_.domain_size(answered_[index]);
      for (std::uint32_t value = 0; value < size; ++value) {
        if (sharing::bit_at(bits, first_bit + value)) values_.push_back(value);
      }
      if (values_.size() != index + 1) throw answers_do_not_fit();
      first_bit += 64 * sharing::elements_for(size);
    }
  }

  static Error answers_do_not_fit() {
    return failure(
        "the committee's three parts make no answer, so a member has departed from the "
        "protocol; check that all parties run the same version");
  }

  const wire::SecureTerms& terms_;
  std::vector<Rank> ranks_;     // Each variable of the share has one.
  std::vector<Rank> answered_;  // These are all but those of running totals.
  std::map<std::string, PeerIndex> peers_;
  std::deque<std::pair<std::uint32_t, std::string>> to_itself_;
  std::map<std::string, wire::Answer> answers_;
  bool is_infeasible_ = false;
  std::vector<std::uint32_t> values_;  // Each of `answered_` has one, if there is an answer.
  std::optional<CommitteeMember> member_;
};

}  // namespace
}  // namespace secure

Algorithm secure_algorithm() {
  return {
      .traits = {.name = "asymdpop",
                 .privacy = Privacy::secure,
                 .has_forecast = true,
                 .has_foreseeable_exposure = true},
      .message_types = {{secure::kInput, "INPUT", MessageRole::gives_shares},
                        {secure::kShares, "SHARES", MessageRole::gives_shares},
                        {secure::kRound, "ROUND"},
                        {secure::kAnswer, "ANSWER", MessageRole::gives_part_of_answer}},
      .make_attempt = [](const AttemptSetup& setup, LocalPlan plan) -> std::unique_ptr<Attempt> {
        return std::make_unique<secure::SecureAttempt>(setup, std::move(plan));
      }};
}

}  // namespace asymdpop
