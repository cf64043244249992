#include "tools/generators/kinds.h"

#include "tools/generators/generators.h"

namespace asymdpop {

std::vector<ProblemKind> problem_kinds() {
  using Given = const GeneratorParameters&;
  return {
      {"random",
       {"agents", "density"},
       [](Given given) {
         return random_adcop(given.agents, given.domain, given.density, given.seed);
       }},
      {"maxdcsp",
       {"agents", "density", "tightness"},
       [](Given given) {
         return asymmetric_maxdcsp(given.agents, given.domain, given.density, given.tightness,
                                   given.seed);
       }},
      {"meetings",
       {"agents", "meetings"},
       [](Given given) {
         return meeting_scheduling(given.agents, given.meetings > 0 ? given.meetings : given.agents,
                                   given.domain, given.seed);
       }},
      {"channels",
       {"agents", "density"},
       [](Given given) {
         return channel_allocation(given.agents, given.domain, given.density, given.seed);
       }},
      {"colouring",
       {"agents", "density"},
       [](Given given) {
         return graph_colouring(given.agents, given.domain, given.density, given.seed);
       }},
      {"grid",
       {"rows", "columns"},
       [](Given given) { return grid_adcop(given.rows, given.columns, given.domain, given.seed); }},
      {"band",
       {"agents", "width"},
       [](Given given) { return band_adcop(given.agents, given.width, given.domain, given.seed); }},
      {"clique",
       {"agents"},
       [](Given given) { return clique_adcop(given.agents, given.domain, given.seed); }},
      {"scale-free",
       {"agents", "width"},
       [](Given given) {
         return scale_free_adcop(given.agents, given.width, given.domain, given.seed);
       }},
  };
}

}  // namespace asymdpop
