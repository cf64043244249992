// The mistakes that the author of a new algorithm can make.

#include <gmock/gmock.h>

#include "agent/core/agent.h"
#include "agent/registry/registry.h"
#include "coordinator/core/seeds.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {
namespace {

struct FailureRecorder : AgentPort {
  void send(wire::ToCoordinator message) override { error += message.failure().error(); }
  void send(PeerIndex /*peer*/, PeerMessage /*message*/) override {}

  std::string error;
};

template <std::uint32_t kType>
class SendsToItself : public Node {
 public:
  explicit SendsToItself(const NodeSetup& setup) : self_(setup.position.self) {}

  void start(Effects& effects) override { effects.send(self_, {.type = kType}); }
  void receive(Rank /*from*/, Message /*message*/, Effects& /*effects*/) override {}

 private:
  Rank self_;
};

// The error of a lone agent whose algorithm lists only the type 7.
template <std::uint32_t kType>
std::string error_on_sending(Privacy asked_for = Privacy::plain) {
  const Problem problem{.variables = {{"x", "a", std::make_shared<Domain>(Domain{true})}}};
  const Algorithm algorithm{.traits = {.name = "asymdpop"},
                            .message_types = {{7, "SEVEN"}},
                            .make_node = make_node<SendsToItself<kType>>};
  FailureRecorder port;
  Workspace workspace;
  Agent agent({"a", problem}, {.memory_limit = std::uint64_t{4} << 30}, {&algorithm, 1}, port,
              workspace, {});
  wire::ToAgent message;
  *message.mutable_seed() =
      make_seeds(plan_for(problem, default_settings()), std::vector<Contact>(1)).front();
  message.mutable_seed()->set_sealed(asked_for == Privacy::sealed);
  agent.receive(message);
  message.mutable_start();
  agent.receive(message);
  return port.error;
}

TEST(NewAlgorithm, IsToldOfAMessageTypeThatItDoesNotList) {
  EXPECT_EQ(error_on_sending<7>(), "");
  EXPECT_THAT(error_on_sending<1>(), testing::HasSubstr("type 1; add that to its message_types"));
  EXPECT_THAT(error_on_sending<8>(), testing::HasSubstr("type 8; add that to its message_types"));
  EXPECT_THAT(error_on_sending<0>(), testing::HasSubstr("a number above 0"));
}

TEST(NewAlgorithm, IsRefusedInSealedModeUnlessItSaysThatItSeals) {
  EXPECT_EQ(error_on_sending<7>(Privacy::plain), "");
  EXPECT_THAT(error_on_sending<7>(Privacy::sealed), testing::HasSubstr("privacy mode"));
}

}  // namespace
}  // namespace asymdpop
