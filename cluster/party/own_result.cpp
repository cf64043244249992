#include "cluster/party/own_result.h"

#include <utility>

#include "common/expression/limits/forms.h"
#include "common/problem/total_cost.h"

namespace asymdpop {

OwnResult own_result_of(wire::Finish finish, const Share& share, double seconds_to_explain) {
  OwnResult result;
  if (finish.status() == wire::INFEASIBLE) {
    result.conflict =
        find_conflict(expression::for_secure_elimination(share.problem), seconds_to_explain);
  } else if (finish.status() == wire::OPTIMAL || finish.has_best()) {
    const auto& assignment = finish.has_best() ? finish.best().assignment() : finish.assignment();
    result.cost = own_costs(share.problem, positions_in(share.problem, assignment)).of(share.agent);
  }
  result.finish = std::move(finish);
  return result;
}

}  // namespace asymdpop
