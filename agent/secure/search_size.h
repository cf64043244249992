#pragma once

#include "common/annealing/forecast.h"
#include "common/sharing/member.h"

namespace asymdpop::secure {

// The members time their round trip, and each fits a search to the seconds and its own memory.
// All then take the least of the three. No secret has a part in it.
sharing::Task<annealing::SearchForecast> agree_on_search(sharing::Member& member,
                                                         const Shape& shape,
                                                         const wire::SearchTerms& terms,
                                                         double memory);

}  // namespace asymdpop::secure
