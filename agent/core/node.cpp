#include "agent/core/node.h"

#include <algorithm>

namespace asymdpop {
namespace {

template <typename Key>
const MessageType* find_by(Key MessageType::*member, Key key, std::span<const MessageType> types) {
  if (kDfsToken.*member == key) return &kDfsToken;
  const auto found = std::ranges::find(types, key, member);
  return found == types.end() ? nullptr : &*found;
}

}  // namespace

Table NodeSetup::minimise(std::span<const Table> terms, const Scope& batch,
                          std::span<const Rank> soonest_first) const {
  Table result = eliminate(terms, batch, workspace, soonest_first);
  const auto cells = result.cell_count() * static_cast<std::uint64_t>(plan.facts.cells(batch));
  meters.cells_visited += cells;
  meters.nclo += cells * terms.size();
  meters.note_table(result);
  return result;
}

const MessageType* Algorithm::find_type(std::uint32_t number) const {
  return find_by(&MessageType::number, number, message_types);
}

const MessageType* Algorithm::find_type(std::string_view name) const {
  return find_by(&MessageType::name, name, message_types);
}

}  // namespace asymdpop
