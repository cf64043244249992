#include "cluster/launcher/warm_up.h"

#include <malloc.h>

#include "agent/registry/registry.h"
#include "cluster/launcher/process_title.h"
#include "common/net/link.h"
#include "common/table/kernel/rows.h"

namespace asymdpop {
namespace {

// The first connection of a process costs milliseconds more than later ones, as the libraries bind
// their symbols and read the system's name services. All its threads and sockets end with it.
void rehearse_a_connection() {
  constexpr double kPatienceSeconds = 1;
  const KeyPair keys = generate_key_pair();
  Listener listener = listen_on({"127.0.0.1", 0});
  const Address address = listener.address;
  EventLoop loop;
  Endpoint endpoint(loop, keys, std::move(listener), {},
                    {[&loop](std::size_t, const Arrival&) { loop.stop(); }});
  endpoint.allow({keys.public_key});
  const auto dialer = endpoint.dial({address, keys.public_key},
                                    {.on_arrival = [](const Arrival&) {}, .on_refused = [] {}});
  Link link(Channel(random_epoch(), 0, {}));
  link.set_route({&dialer->socket()});
  link.send("rehearsal");
  loop.after(kPatienceSeconds, [&loop] { loop.stop(); });
  loop.run();
}

}  // namespace

void warm_up_for_parties() {
  constexpr int kSpareHeapBytes = 1 << 20;
  // A party's threads take turns, so one heap serves all, and it need not grow page by page.
  ::mallopt(M_ARENA_MAX, 1);
  ::mallopt(M_TOP_PAD, kSpareHeapBytes);
  // ZeroMQ sets its libraries up for the first context and takes them down after the last. This
  // one has no socket, and so no thread.
  static const zmq::context_t kIdleContext;
  rehearse_a_connection();
  room_for_title();
  all_algorithms();
  kernel::best_row_functions();
  // Otherwise each party would copy the freed pages in order to tidy them.
  ::malloc_trim(kSpareHeapBytes);
}

}  // namespace asymdpop
