#include "agent/registry/registry.h"

#include "agent/asymdpop/asymdpop.h"
#include "agent/conditioning/conditioning.h"
#include "agent/rivals/asympt_fb/asympt_fb.h"
#include "agent/rivals/atwb/atwb.h"
#include "agent/rivals/dpop/dpop.h"
#include "agent/rivals/peav_dpop/peav_dpop.h"
#include "agent/rivals/pt_isabb/pt_isabb.h"
#include "agent/rivals/syncabb/syncabb.h"
#include "agent/sealed/sealed.h"

namespace asymdpop {

std::span<const Algorithm> all_algorithms() {
  static const std::vector<Algorithm> kAlgorithms{
      inference_algorithm(kAsymDpop, "UTILSET"),
      sealed_asymdpop_algorithm(),
      inference_algorithm(kGnle, "UTIL"),
      dpop_algorithm(),
      peav_dpop_algorithm(),
      syncabb_algorithm(),
      atwb_algorithm(),
      asympt_fb_algorithm(),
      pt_isabb_algorithm(),
  };
  return kAlgorithms;
}

const Algorithm& find_algorithm(std::string_view name, Privacy privacy) {
  bool has_other_mode = false;
  for (const Algorithm& algorithm : all_algorithms()) {
    if (algorithm.traits.name != name) continue;
    if (algorithm.traits.privacy == privacy) return algorithm;
    has_other_mode = true;
  }
  if (has_other_mode) {
    throw bad_input(
        "--sealed does not work with --algorithm {0}, as {0} has no sealed mode; leave one of them "
        "out",
        name);
  }
  throw bad_input("there is no algorithm '{}'; 'asymdpop solve --help' lists them", name);
}

const Algorithm& find_algorithm(const wire::Settings& settings) {
  return find_algorithm(settings.algorithm(), privacy_of(settings));
}

wire::Settings default_settings() {
  const Strategy usual;
  wire::Settings settings;
  settings.set_algorithm(std::string(kAsymDpop.name));
  settings.set_kp(usual.kp);
  settings.set_ke(usual.ke);
  return settings;
}

}  // namespace asymdpop
