#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "agent/core/meters.h"
#include "agent/secure/joint_input.h"
#include "common/sharing/member.h"

namespace asymdpop::secure {

// The work of one of the three agents that compute. It takes the circuit from the agents' own
// inputs, so all that the coordinator decides is who takes part, and the order of the variables.
class CommitteeMember {
 public:
  struct Setup {
    const LocalPlan& plan;
    unsigned index = 0;
    sharing::Randomness& randomness;
    Workspace& workspace;
    Meters& meters;
    std::function<void(const std::string& agent, std::uint32_t type, std::string body)> send;
  };

  explicit CommitteeMember(Setup setup);
  CommitteeMember(const CommitteeMember&) = delete;
  CommitteeMember& operator=(const CommitteeMember&) = delete;

  // Takes INPUT, SHARES or ROUND, and computes as far as it can.
  void receive(const std::string& agent, std::uint32_t type, std::string body);

  bool is_done() const { return protocol_ && protocol_->is_done(); }
  bool has_opened_status() const { return has_opened_status_; }
  std::uint64_t rounds() const { return member_.rounds(); }
  // Once it is done, this is set if the coordinator may have the total.
  const std::optional<sharing::Wide>& total_part() const { return total_part_; }

 private:
  void take(const std::string& agent, std::uint32_t type, std::string body);
  const std::string& neighbour(sharing::Side side) const;

  sharing::Task<> run();
  sharing::Task<> check_that_members_agree();
  sharing::Task<WordWidth> open_width_and_copies(const JointInput::Summary& summary,
                                                 std::span<const WordWidth> candidates);
  sharing::Task<> solve_exactly(Shape shape, JointInput::Summary summary);
  template <typename Word>
  sharing::Task<> solve(const Circuit& circuit, WordWidth width,
                        const sharing::Shared<sharing::Wide>& offset);
  sharing::Task<> search(Shape shape, JointInput::Summary summary);
  sharing::Task<bool> open_status(const sharing::SharedBits& has_answer);
  sharing::Task<> make_total_part(sharing::Wide own, sharing::Wide next, unsigned word_bytes,
                                  const sharing::Shared<sharing::Wide>& offset);
  std::shared_ptr<void> reserve(double bytes) const;
  void count_work(const Circuit::Step& step, std::uint64_t cells, const Circuit& circuit);
  void send_answers(const std::optional<std::vector<sharing::SharedBits>>& values);

  Setup setup_;
  const wire::SecureTerms& terms_;
  JointInput input_;
  sharing::Member member_;
  bool has_opened_status_ = false;  // It has sent its part of that, at least.
  std::optional<sharing::Wide> total_part_;
  std::optional<sharing::Task<>> protocol_;  // It is last, so that it ends before all that it uses.
};

}  // namespace asymdpop::secure
