#include <cstdint>

#include "common/expression/parse.h"
#include "tests/fuzz/formats.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  asymdpop::fuzz::check_expression(text, asymdpop::expression::parse_python,
                                   {std::int64_t{3}, -0.5, true, std::string("grün")});
  return 0;
}
