#pragma once

#include <span>
#include <string>
#include <vector>

#include "coordinator/planner/plan.h"
#include "proto/control.pb.h"

namespace asymdpop {

// How other agents reach one.
struct Contact {
  wire::Peer peer;
  std::string sealing_key;
};

// Each agent's seed has its part of the plan and no more.
std::vector<wire::Seed> make_seeds(const Plan& plan, std::span<const Contact> contacts);

// These write the parts that the seeds of every mode have.
void write_settings(const Plan& plan, AgentIndex agent, wire::Seed& seed);
void write_variable(const Plan& plan, Rank rank, wire::SeedVariable& written);

}  // namespace asymdpop
