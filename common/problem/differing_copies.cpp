#include "common/problem/differing_copies.h"

#include <set>

#include "common/base/text.h"

namespace asymdpop {

Error copies_differ(std::span<const DifferingCopy> copies) {
  const DifferingCopy& shown = copies.front();
  std::set<std::string_view> named{shown.function};
  std::vector<std::string> further;
  for (const DifferingCopy& copy : copies) {
    if (named.insert(copy.function).second) further.push_back("'" + copy.function + "'");
  }
  return bad_input(
      "{} hold the shared constraint '{}', but its costs in the file of {} differ from those of "
      "{}{}; make the copies agree, or give each an owner if it is that party's own cost",
      list_names(shown.holders), shown.function, shown.holder, shown.holders.front(),
      further.empty() ? "" : ", and the copies of " + list_names(further) + " differ too");
}

}  // namespace asymdpop
