#include "common/formats/read.h"

#include <algorithm>
#include <filesystem>
#include <functional>

#include "common/formats/wcsp/reader.h"
#include "common/formats/xcsp/reader.h"
#include "common/formats/yaml/distribution.h"
#include "common/formats/yaml/reader.h"
#include "common/input/other_formats.h"
#include "common/input/reading.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

bool is_xml(const Source& source) {
  const std::string_view text = trim(source.text);
  return text.starts_with('<') && !text.starts_with("<<");
}

yaml::Distribution load_distribution(const ReadOptions& options) {
  const std::string& path = options.distribution_file;
  if (path.empty()) return {};
  const bool is_method =
      is_one_of(path, {"oneagent", "adhoc", "heur_comhost", "gh_cgdp", "oilp_cgdp"}) ||
      path.starts_with("ilp_") || path.starts_with("gh_secp") || path.starts_with("oilp_secp");
  if (std::error_code error; is_method && !std::filesystem::exists(path, error)) {
    throw bad_input(
        "--distribution takes a file, and {} is one of pyDcop's methods; leave the option out to "
        "give each variable without 'agent' an agent of its own, or name the file that 'pydcop "
        "distribute' writes",
        quote(path));
  }
  return yaml::Distribution(yaml::Document(load_source(path, options.warn)));
}

Problem read_with(const std::function<Problem(const yaml::Distribution&, Reading&)>& read,
                  const std::string& file, const ReadOptions& options) {
  const yaml::Distribution distribution = load_distribution(options);
  Reading reading(options.limits, options.warn, options.on_progress);
  Problem problem = read(distribution, reading);
  try {
    check_totals_fit(problem);
    return problem;
  } catch (const Error& error) {
    // The parts of a constraint may each have a huge cost that the whole has only once.
    const bool was_split = std::ranges::any_of(
        problem.functions, [](const Function& one) { return one.part_of != nullptr; });
    if (!was_split || options.limits.whole_cells == options.limits.table_cells) {
      throw bad_input("{}: {}", file, error.what());
    }
  }
  return read_with(read, file,
                   {.distribution_file = options.distribution_file,
                    .limits = options.limits.keeping_tables_whole()});
}

ProblemFiles parse_sources(std::vector<Source> sources, const ReadOptions& options) {
  ProblemFiles files;
  for (Source& source : sources) {
    refuse_other_format(source);
    if (!is_xml(source) && !wcsp::has_heading(source)) {
      files.documents.emplace_back(std::move(source), options.on_progress);
    } else if (sources.size() == 1) {
      files.other = std::move(source);
    } else {
      throw bad_input("{}: only a YAML problem can be spread over several files; give it alone",
                      source.name);
    }
  }
  return files;
}

}  // namespace

ProblemFiles load_problem_files(const std::vector<std::string>& paths, const ReadOptions& options) {
  std::vector<Source> sources;
  sources.reserve(paths.size());
  for (const std::string& path : paths) sources.push_back(load_source(path, options.warn));
  return parse_sources(std::move(sources), options);
}

Problem problem_from(const ProblemFiles& files, const ReadOptions& options) {
  if (const std::optional<Source>& other = files.other) {
    return read_with(std::bind_front(is_xml(*other) ? xcsp::read : wcsp::read, std::cref(*other)),
                     other->name, options);
  }
  if (files.documents.empty()) throw bad_input("no problem file is given; name one");
  const yaml::Document& first = files.documents.front();
  const yaml::Node& root = first.root();
  if (files.documents.size() == 1 && looks_like_json(first.source()) &&
      (!root.is_map() || (root.find("domains") == nullptr && root.find("party") == nullptr))) {
    if (root.is_map()) root.refuse_misspelt_keys({"domains"});
    throw other_json(root.place());
  }
  return read_with(std::bind_front(yaml::read, std::span(files.documents), options.agent),
                   first.source().name, options);
}

Problem read_problem(const std::vector<std::string>& paths, const ReadOptions& options) {
  return problem_from(load_problem_files(paths, options), options);
}

Problem parse_problem(std::string bytes, const std::string& name, const ReadOptions& options) {
  std::vector<Source> sources;
  sources.push_back(decode_source(std::move(bytes), name, options.warn));
  return problem_from(parse_sources(std::move(sources), options), options);
}

}  // namespace asymdpop
