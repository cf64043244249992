#include "agent/registry/registry.h"

#include "agent/asymdpop/asymdpop.h"
#include "agent/asympt_fb/asympt_fb.h"
#include "agent/atwb/atwb.h"
#include "agent/dpop/dpop.h"
#include "agent/gnle/gnle.h"
#include "agent/peav_dpop/peav_dpop.h"
#include "agent/pt_isabb/pt_isabb.h"
#include "agent/syncabb/syncabb.h"

namespace asymdpop {

std::span<const Algorithm> all_algorithms() {
  static const std::vector<Algorithm> kAlgorithms{
      asymdpop_algorithm(), gnle_algorithm(), dpop_algorithm(),      peav_dpop_algorithm(),
      syncabb_algorithm(),  atwb_algorithm(), asympt_fb_algorithm(), pt_isabb_algorithm(),
  };
  return kAlgorithms;
}

const Algorithm& find_algorithm(std::string_view name) {
  for (const Algorithm& algorithm : all_algorithms()) {
    if (algorithm.traits.name == name) return algorithm;
  }
  throw bad_input("there is no algorithm '{}'; 'asymdpop solve --help' lists them", name);
}

wire::Settings default_settings() {
  const Strategy usual;
  wire::Settings settings;
  settings.set_algorithm(std::string(all_algorithms().front().traits.name));
  settings.set_kp(usual.kp);
  settings.set_ke(usual.ke);
  return settings;
}

}  // namespace asymdpop
