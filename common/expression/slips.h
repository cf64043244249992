#pragma once

#include "common/expression/tabulate.h"

namespace asymdpop::expression {

// Warns where a valid expression is probably not what its writer meant: a cost that is only ever
// true or false, and a comparison with a value that the variable cannot have.
void warn_of_slips(const Application& application, std::string_view subject, Reading& reading);

}  // namespace asymdpop::expression
