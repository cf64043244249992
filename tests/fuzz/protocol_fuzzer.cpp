// The agents' and the coordinator's state machines, with one message of a run altered.

#include "tests/fuzz/tampered_run.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using asymdpop::fuzz::TamperedRun;
  if (size >= TamperedRun::kChoiceBytes + TamperedRun::kEditBytes) TamperedRun({data, size}).run();
  return 0;
}
