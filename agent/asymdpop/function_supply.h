#pragma once

#include <algorithm>
#include <vector>

#include "agent/core/node.h"

namespace asymdpop {

// How a node comes by the functions that it adds to its tables. In the paper it simply uses its
// own, as this class does. A privacy mode can send them up inside the UTIL messages instead.
class FunctionSupply {
 public:
  virtual ~FunctionSupply() = default;

  // Takes out of a child's message whatever is not one of the paper's tables.
  virtual void unpack(Rank /*child*/, Message& util, Effects& /*effects*/) {
    expect(util.body.empty() && std::ranges::none_of(util.tables, &Table::padded),
           "it has more than plain tables");
  }

  // Takes the node's own functions, once all children have sent their messages, and returns those
  // that the node is to use.
  virtual std::vector<HeldFunction> exchange(std::vector<HeldFunction> own) { return own; }

  // Adds whatever it has for the parent to the node's message.
  virtual void pack(Message& /*util*/, Effects& /*effects*/) {}
};

}  // namespace asymdpop
