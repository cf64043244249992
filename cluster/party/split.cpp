#include "cluster/party/split.h"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "cluster/party/compose.h"
#include "cluster/party/key_file.h"
#include "cluster/party/party_file.h"
#include "cluster/planning/neutral_agents.h"
#include "cluster/planning/whole_problem.h"
#include "common/base/file.h"
#include "common/base/text.h"
#include "common/expression/limits/forms.h"
#include "common/input/words.h"
#include "coordinator/planner/committee.h"

namespace asymdpop {
namespace {

namespace fs = std::filesystem;

// Keeps the name's ASCII letters and digits, with one separator for each gap between them.
std::string slug_of(std::string_view name) {
  constexpr std::size_t kLongest = 40;  // A host name's label has at most 63 letters.
  std::string slug;
  char separator = 0;
  for (const char byte : name) {
    if (!is_alphanumeric(byte)) {
      separator = byte == '_' ? '_' : '-';
    } else if (slug.size() < kLongest) {
      if (separator != 0 && !slug.empty()) slug += separator;
      slug += to_lower(byte);
      separator = 0;
    }
  }
  return slug.empty() ? "agent" : slug;
}

// An agent whose name can be a folder's keeps it, whoever else wants it.
std::vector<std::string> folders_for(const std::vector<Share>& shares) {
  UniqueNames names;
  names.claim(kCoordinatorFolder);
  names.claim(kSharedRunFolder);
  std::vector<std::string> folders(shares.size());
  for (const bool is_exact : {true, false}) {
    for (std::size_t index = 0; index < shares.size(); ++index) {
      const std::string slug = slug_of(shares[index].agent);
      if ((slug == shares[index].agent) == is_exact) folders[index] = names.claim(slug);
    }
  }
  return folders;
}

// The coordinator takes its committee from the agents' files, so it need not be told.
Demands demands_for(const Problem& problem, const wire::Settings& settings,
                    const std::vector<RosterEntry>& roster) {
  if (!settings.secure()) return {};
  Demands demands{.privacy = Privacy::secure,
                  .reveal_own = settings.reveal_own(),
                  .hides_limits = settings.search() > 0};
  for (const AgentIndex member : choose_committee(settings, members_of(problem, 0))) {
    demands.committee.push_back(pins_of(std::span(roster).subspan(member, 1)).front());
  }
  return demands;
}

bool is_member(const std::string& agent, const Demands& demands) {
  return std::ranges::count(demands.committee, agent, &wire::CommitteeMember::name) > 0;
}

void check_fits_a_secret(const std::string& text, const std::string& agent) {
  constexpr std::size_t kLargestSecret = 500 << 10;
  if (text.size() < kLargestSecret) return;
  throw bad_input(
      "the file of {} has {}, and a swarm's secret must be under {}; write its large tables as "
      "expressions, or leave out --stack",
      quote(agent), format_bytes(static_cast<double>(text.size())), format_bytes(kLargestSecret));
}

// Removes the folders that it made, unless it is told to keep them.
class NewFolders {
 public:
  NewFolders() = default;
  NewFolders(const NewFolders&) = delete;
  NewFolders& operator=(const NewFolders&) = delete;
  ~NewFolders() {
    std::error_code ignored;
    for (const fs::path& folder : folders_) fs::remove_all(folder, ignored);
  }

  void add_folder(const fs::path& path, Access access) {
    if (::mkdir(path.c_str(), access == Access::owner_only ? 0700 : 0777) != 0) {
      throw bad_input("cannot create the folder {}: {}; choose another --out", path.string(),
                      std::strerror(errno));
    }
    folders_.push_back(path);
  }

  KeyPair add_party(const fs::path& folder, const std::string& compose) {
    add_folder(folder, Access::owner_only);
    write_new_file(folder / kComposeFile, compose);
    return create_secret_key(folder / kSecretKeyFile);
  }

  void keep() { folders_.clear(); }

 private:
  std::vector<fs::path> folders_;
};

}  // namespace

std::vector<AgentFolder> write_party_folders(const Problem& problem, const wire::Settings& settings,
                                             const fs::path& out, bool with_stack) {
  const auto in_form =
      settings.search() > 0 ? expression::for_search : expression::with_shared_totals;
  const Problem staffed = in_form(with_neutral_agents(problem, settings));
  std::error_code error;
  if (fs::exists(out, error) && !(fs::is_directory(out, error) && fs::is_empty(out, error))) {
    throw bad_input("{} already exists and is not an empty folder; choose another --out",
                    out.string());
  }
  create_folder(out);
  const std::vector<Share> shares = split_into_shares(staffed);
  const std::vector<std::string> folders = folders_for(shares);

  NewFolders made;
  const KeyPair coordinator =
      made.add_party(out / kCoordinatorFolder, compose_coordinator(settings));
  std::vector<RosterEntry> roster;
  for (std::size_t index = 0; index < shares.size(); ++index) {
    const KeyPair keys = made.add_party(out / folders[index], compose_agent());
    roster.push_back({shares[index].agent, keys.public_key});
  }
  const Demands demands = demands_for(staffed, settings, roster);
  std::vector<AgentFolder> written;
  for (std::size_t index = 0; index < shares.size(); ++index) {
    Demands own = demands;
    const bool serves = is_member(shares[index].agent, demands);
    if (serves) own.agents = pins_of(roster);
    const std::string text = write_agent_file(shares[index], coordinator.public_key, own);
    if (with_stack) check_fits_a_secret(text, shares[index].agent);
    write_new_file(out / folders[index] / kAgentFile, text, Access::owner_only);
    written.push_back({shares[index].agent, folders[index], serves});
  }
  write_new_file(out / kCoordinatorFolder / kCoordinatorFile, write_coordinator_file(roster),
                 Access::owner_only);
  // Docker would otherwise make the run folder, and for root alone.
  made.add_folder(out / kSharedRunFolder, Access::everyone);
  write_new_file(out / kComposeFile, compose_cluster(folders, settings));
  if (with_stack) write_new_file(out / kStackFile, compose_stack(folders, settings));
  made.keep();
  return written;
}

}  // namespace asymdpop
