#include "agent/registry/registry.h"

#include "agent/asymdpop/asymdpop.h"
#include "agent/conditioning/conditioning.h"
#include "agent/pruning/pruning.h"
#include "agent/reuse/reuse.h"
#include "agent/rivals/asympt_fb/asympt_fb.h"
#include "agent/rivals/atwb/atwb.h"
#include "agent/rivals/dpop/dpop.h"
#include "agent/rivals/peav_dpop/peav_dpop.h"
#include "agent/rivals/pt_isabb/pt_isabb.h"
#include "agent/rivals/syncabb/syncabb.h"
#include "agent/sealed/sealed.h"
#include "agent/secure/secure.h"

namespace asymdpop {
namespace {

void check_search_options(const wire::Settings& settings) {
  const auto refuse_if = [](bool is_given, std::string_view option) {
    if (!is_given) return;
    throw bad_input("--search computes on secret shares, and does not work with {}; leave one out",
                    option);
  };
  refuse_if(settings.sealed(), "--sealed");
  refuse_if(settings.prune() == wire::Settings::ON, settings.gap() > 0 ? "--gap" : "--prune on");
  refuse_if(settings.algorithm() != kAsymDpop.name, "--algorithm " + settings.algorithm());
  refuse_if(settings.kp() != Strategy().kp, "--kp");
  refuse_if(settings.ke() != Strategy().ke, "--ke");
  if (settings.timeout() > 0 && settings.timeout() < settings.search()) {
    throw bad_input(
        "--timeout {} would end the run before --search {} has an answer; allow more time, or "
        "search for less",
        settings.timeout(), settings.search());
  }
}

void check_secure_options(const wire::Settings& settings) {
  if (!settings.secure()) {
    if (settings.committee().empty() && !settings.reveal_own()) return;
    throw bad_input("{} needs --secure; add that, or leave this out",
                    settings.reveal_own() ? "--reveal own" : "--committee");
  }
  if (settings.sealed()) {
    throw bad_input(
        "--secure hides more than --sealed, and does not work with it; leave --sealed out");
  }
  if (const Strategy usual; settings.kp() != usual.kp || settings.ke() != usual.ke) {
    throw bad_input("--secure sends no tables and eliminates one variable at a time; leave {} out",
                    settings.kp() != usual.kp ? "--kp" : "--ke");
  }
}

void check_pruning_options(const wire::Settings& settings, const AlgorithmTraits& algorithm) {
  if (settings.prune() != wire::Settings::ON || algorithm.pruned != nullptr) return;
  if (algorithm.privacy != Privacy::plain) {
    throw bad_input(
        "pruning shows agents more of each other's costs, so --prune on and --gap do not work with "
        "{}; leave one of them out",
        option_for(algorithm.privacy));
  }
  throw bad_input("--prune on and --gap do not work with --algorithm {}; leave one of them out",
                  algorithm.name);
}

Algorithm with_pruned_form(Algorithm algorithm, const AlgorithmTraits& pruned) {
  algorithm.traits.pruned = &pruned;
  return algorithm;
}

}  // namespace

std::span<const Algorithm> all_algorithms() {
  static const std::vector<Algorithm> kAlgorithms{
      with_pruned_form(with_reuse(inference_algorithm(kAsymDpop, "UTILSET")), kPrunedAsymDpop),
      sealed_asymdpop_algorithm(),
      secure_algorithm(),
      with_reuse(inference_algorithm(kGnle, "UTIL")),
      dpop_algorithm(),
      peav_dpop_algorithm(),
      syncabb_algorithm(),
      atwb_algorithm(),
      asympt_fb_algorithm(),
      pt_isabb_algorithm(),
      pruned_asymdpop_algorithm(),
  };
  return kAlgorithms;
}

const Algorithm& find_algorithm(std::string_view name, Privacy privacy) {
  bool has_other_mode = false;
  for (const Algorithm& algorithm : all_algorithms()) {
    if (algorithm.traits.name != name || algorithm.traits.prunes) continue;
    if (algorithm.traits.privacy == privacy) return algorithm;
    has_other_mode = true;
  }
  if (has_other_mode) {
    throw bad_input(
        "{0} does not work with --algorithm {1}, as {1} has no {2} mode; leave one of them out",
        option_for(privacy), name, option_for(privacy).substr(2));
  }
  throw bad_input("there is no algorithm '{}'; 'asymdpop solve --help' lists them", name);
}

const Algorithm& find_algorithm(const wire::Settings& settings) {
  if (settings.search() > 0) check_search_options(settings);
  check_secure_options(settings);
  const Algorithm& algorithm = find_algorithm(settings.algorithm(), privacy_of(settings));
  check_pruning_options(settings, algorithm.traits);
  return algorithm;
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
