#pragma once

#include <map>
#include <string>

#include "common/base/error.h"
#include "proto/control.pb.h"

namespace asymdpop {

// All that a cluster file says, however it is written, so that parties can compare their copies.
struct ClusterTerms {
  struct Term {
    std::string value;
    std::string place;  // It is "file:line", or only the file for what it leaves to a default.
  };

  std::string file;                   // A party without a cluster file has none, and no terms.
  std::map<std::string, Term> terms;  // A key is as in "agents.cafe.public_key".

  // Returns eight groups of four hexadecimal digits, or nothing if there are no terms.
  std::string fingerprint() const;
  // Tells an agent with another file what this one says.
  void write_to(wire::Finish& refusal) const;
  // Names the first place where this file differs from what the coordinator's says.
  Error difference_from(const wire::Finish& refusal) const;
};

}  // namespace asymdpop
