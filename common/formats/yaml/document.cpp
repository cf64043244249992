#include "common/formats/yaml/document.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/node/node.h>  // Or clang-tidy takes its declaration for one of our Node.
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <memory_resource>
#include <optional>
#include <sstream>
#include <unordered_map>
#include <vector>

#include "common/base/numeral.h"
#include "common/base/text.h"
#include "common/input/encoding.h"
#include "common/input/limits.h"
#include "common/input/other_formats.h"
#include "common/input/words.h"

namespace asymdpop::yaml {
namespace {

// yaml-cpp writes the escapes \N and \_ as single Latin-1 bytes.
std::string with_escapes_repaired(std::string_view text) {
  std::string repaired;
  for (;;) {
    const std::size_t valid = valid_utf8_length(text);
    repaired += text.substr(0, valid);
    if (valid == text.size()) return repaired;
    repaired += text[valid] == '\x85' ? "\u0085" : "\u00a0";
    text.remove_prefix(valid + 1);
  }
}

// Text pasted from a web page is indented with these, which YAML would make part of a key.
void replace_no_break_spaces(std::string& text) {
  constexpr std::string_view kNoBreakSpace = "\u00a0";
  std::size_t kept = text.find(kNoBreakSpace);
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    const bool found = std::string_view(text).substr(i).starts_with(kNoBreakSpace);
    text[kept++] = found ? ' ' : text[i];
    if (found) ++i;
  }
  text.resize(kept);
}

// JSON writes a letter beyond U+FFFF as two escapes, where YAML takes only one.
void join_surrogate_pairs(std::string& text) {
  constexpr std::size_t kLength = 6;
  const auto half_at = [&text](std::size_t at, unsigned first) -> std::optional<unsigned> {
    if (at + kLength > text.size() || text.compare(at, 2, "\\u") != 0) return std::nullopt;
    const unsigned code = read_numeral<unsigned>(text.substr(at + 2, 4), 16).value_or(0);
    return code >= first && code < first + 0x400 ? std::optional(code - first) : std::nullopt;
  };
  std::string joined;
  for (std::size_t at = 0; at < text.size();) {
    const std::optional<unsigned> high = text[at] == '\\' ? half_at(at, 0xd800) : std::nullopt;
    const std::optional<unsigned> low = high ? half_at(at + kLength, 0xdc00) : std::nullopt;
    const std::size_t length = low ? 2 * kLength : (text[at] == '\\' ? 2 : 1);
    joined +=
        low ? fmt::format("\\U{:08x}", 0x10000 + (*high << 10) + *low) : text.substr(at, length);
    at += length;
  }
  text = std::move(joined);
}

// yaml-cpp reads the 1.2 of "%YAML 1.2" by the global locale, in which a point may group digits.
// It takes any other mark between the two numbers.
std::string with_plain_version(std::string text) {
  constexpr std::string_view kDirective = "%YAML";
  for (std::size_t start = 0, end = 0; (end = text.find('\n', start)) != text.npos;
       start = end + 1) {
    const std::string_view line = trim(std::string_view(text).substr(start, end - start));
    if (!line.empty() && line[0] != '#' && line[0] != '%') break;
    if (line.starts_with(kDirective)) std::replace(&text[start], &text[end], '.', '_');
  }
  return text;
}

FileError nesting_error(Place place) {
  return place.locate(too_large(
      "lists and keys are nested deeper than the limit of {}; close the brackets that are open",
      kMostNesting));
}

// yaml-cpp scans to the end of a bracket before it reports its start, and holds every token on the
// way. This rough count refuses a flood of brackets first; its margin is for those in text.
void refuse_bracket_flood(const Source& source) {
  constexpr std::string_view kBeforeValue = "[{,:-?";
  std::size_t depth = 0;
  char previous = '[';
  for (std::size_t i = 0; i < source.text.size(); ++i) {
    const char letter = source.text[i];
    if ((letter == '[' || letter == '{') && kBeforeValue.find(previous) != kBeforeValue.npos) {
      if (++depth > 100 * kMostNesting) throw nesting_error({&source, i});
    } else if ((letter == ']' || letter == '}') && depth > 0) {
      --depth;
    }
    if (!is_space(letter)) previous = letter;
  }
}

void check_key(const Node& key) {
  if (!key.is_scalar()) {
    throw key.error("a key must be a name; put it in quotes if it is the word null");
  }
  if (key.kind() == Node::Kind::plain &&
      is_one_of(key.text().substr(0, 3),
                {"\u2002", "\u2003", "\u2009", "\u200b", "\u202f", "\u3000"})) {
    throw key.error("a wide or invisible space comes before this key; indent with plain spaces");
  }
}

Node::Kind scalar_kind(std::string_view tag, Place place) {
  constexpr std::string_view kStandard = "tag:yaml.org,2002:";
  if (tag == "?") return Node::Kind::plain;
  if (tag == "!") return Node::Kind::quoted;
  if (tag.starts_with(kStandard)) tag.remove_prefix(kStandard.size());
  if (is_one_of(tag, {"str", "python/str", "python/unicode"})) return Node::Kind::tagged;
  if (is_one_of(tag, {"int", "float", "bool"})) return Node::Kind::plain;
  throw place.error("the tag {} is not supported; write the plain value, in quotes if it has a '!'",
                    quote(tag));
}

// Turns yaml-cpp's events into nodes. Its own tree looks keys up linearly, accepts duplicates and
// takes many times the memory.
class Builder final : public YAML::EventHandler {
 public:
  Builder(const Source& source, std::pmr::memory_resource& arena, const OnProgress& on_progress)
      : source_(source), arena_(arena), on_progress_(on_progress), root_(Place{&source}) {}

  const Node& root() const { return root_; }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // At a stray comma yaml-cpp would start empty documents for ever.
    if (mark.pos == document_start_) throw at(mark).error("this is not valid YAML; remove it");
    document_start_ = mark.pos;
  }
  void OnDocumentEnd() override { anchors_.clear(); }

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    // The mark of an absent value is that of whatever follows it.
    const bool has_key = !open_.empty() && open_.back().awaits_value();
    add(Node(has_key ? open_.back().children.back().place() : at(mark)), anchor, 1);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    report_progress(at(mark).offset);
    const Node::Kind kind = scalar_kind(tag, at(mark));
    if (kind == Node::Kind::plain && value.empty()) {
      throw at(mark).error("a tag has no value after it; write one, or remove the tag");
    }
    const auto text = is_utf8(value) ? keep<char>(value) : keep<char>(with_escapes_repaired(value));
    add(Node(at(mark), {text.data(), text.size()}, kind), anchor, 1 + text.size());
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) throw at(mark).error("an alias is inside its own anchor; move it");
    alias_bytes_ += found->second.bytes;
    if (alias_bytes_ > kMostAliasBytes) {
      throw at(mark).locate(
          too_large("aliases expand to more than the limit of {} bytes; use fewer",
                    format_count(kMostAliasBytes)));
    }
    add(found->second.node, YAML::NullAnchor, found->second.bytes);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open({.place = at(mark), .anchor = anchor, .is_map = false});
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open({.place = at(mark), .anchor = anchor, .is_map = true});
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Collection {
    Place place;
    YAML::anchor_t anchor;
    bool is_map;
    std::vector<Node> children;  // A map has its keys and values here in turn.
    std::size_t bytes = 1;       // This counts aliases as expanded.

    bool awaits_value() const { return is_map && children.size() % 2 == 1; }
  };

  struct Anchored {
    Node node;
    std::size_t bytes;
  };

  Place at(const YAML::Mark& mark) const { return {&source_, static_cast<std::size_t>(mark.pos)}; }

  template <typename T>
  std::span<const T> keep(std::span<const T> items) {
    if (items.empty()) return {};
    T* kept = static_cast<T*>(arena_.allocate(items.size_bytes(), alignof(T)));
    std::uninitialized_copy(items.begin(), items.end(), kept);
    return {kept, items.size()};
  }

  void open(Collection collection) {
    if (open_.size() == kMostNesting) throw nesting_error(collection.place);
    open_.push_back(std::move(collection));
  }

  void close() {
    const Collection done = std::move(open_.back());
    open_.pop_back();
    add(done.is_map ? Node(done.place, keep<Entry>(pair_up(done.children)))
                    : Node(done.place, keep<Node>(done.children)),
        done.anchor, done.bytes);
  }

  void add(Node node, YAML::anchor_t anchor, std::size_t bytes) {
    if (anchor != YAML::NullAnchor) anchors_.insert_or_assign(anchor, Anchored{node, bytes});
    if (!open_.empty()) {
      open_.back().children.push_back(node);
      open_.back().bytes += bytes;
    } else if (root_.is_null()) {
      root_ = node;
    } else if (!node.is_null()) {
      throw node.error(
          "a second YAML document starts here; check the indentation, or remove the '---'");
    }
  }

  void report_progress(std::size_t offset) {
    constexpr std::size_t kBytesBetweenReports = 16 << 10;
    if (!on_progress_ || offset < next_report_) return;
    next_report_ = offset + kBytesBetweenReports;
    on_progress_("parsing", static_cast<double>(offset) / static_cast<double>(source_.text.size()));
  }

  static std::vector<Entry> pair_up(const std::vector<Node>& children) {
    std::vector<Entry> entries;
    std::vector<Node> merged;
    std::unordered_map<std::string_view, Place> seen;
    for (std::size_t i = 0; i + 1 < children.size(); i += 2) {
      const Entry entry{children[i], children[i + 1]};
      check_key(entry.key);
      if (entry.key.kind() == Node::Kind::plain && entry.key.text() == "<<") {
        const auto maps = entry.value.is_list() ? entry.value.items() : std::span(&entry.value, 1);
        merged.insert(merged.end(), maps.begin(), maps.end());
        continue;
      }
      const auto [first, is_new] = seen.try_emplace(entry.key.text(), entry.key.place());
      if (!is_new) {
        throw entry.key.error(
            "duplicate key {}, first given on line {}; rename one, or join the two into one",
            quote(entry.key.text()), first->second.line());
      }
      entries.push_back(entry);
    }
    for (const Node& map : merged) {
      for (const Entry& entry : map.entries()) {
        if (seen.try_emplace(entry.key.text()).second) entries.push_back(entry);
      }
    }
    return entries;
  }

  const Source& source_;
  std::pmr::memory_resource& arena_;
  const OnProgress& on_progress_;
  std::size_t next_report_ = 0;
  Node root_;
  std::vector<Collection> open_;
  std::unordered_map<YAML::anchor_t, Anchored> anchors_;
  std::size_t alias_bytes_ = 0;
  int document_start_ = -1;
};

FileError syntax_error(const Source& source, const YAML::Exception& exception) {
  const Place place{&source, static_cast<std::size_t>(std::max(exception.mark.pos, 0))};
  const std::string_view text = source.text;
  const std::string cause = exception.msg.substr(0, valid_utf8_length(exception.msg));
  if (looks_like_json(source)) {
    return place.error(
        "not valid JSON: {}; check the commas, brackets and quotes here and just above", cause);
  }
  const std::string_view line = text.substr(text.substr(0, place.offset).rfind('\n') + 1);
  const bool has_tab = line.substr(0, line.find_first_not_of(" \t")).find('\t') != line.npos;
  return place.error("not valid YAML: {}; {}", cause,
                     has_tab ? "indent with spaces, not tabs"
                             : "check the indentation, brackets and quotes here and just above, "
                               "and put text that has ': ' in quotes");
}

}  // namespace

struct Document::Storage {
  Source source;
  std::pmr::monotonic_buffer_resource arena;
  Node root{Place{}};
};

Document::Document(Source source, const OnProgress& on_progress)
    : storage_(std::make_shared<Storage>()) {
  storage_->source = std::move(source);
  std::string& text = storage_->source.text;
  replace_no_break_spaces(text);
  if (looks_like_json(storage_->source)) join_surrogate_pairs(text);
  refuse_bracket_flood(storage_->source);
  // yaml-cpp overlooks an unclosed quote if the file ends in a line feed.
  std::istringstream stream(with_plain_version(text.substr(0, text.find_last_not_of(" \t\n") + 1)));
  Builder builder(storage_->source, storage_->arena, on_progress);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& exception) {
    throw syntax_error(storage_->source, exception);
  }
  storage_->root = builder.root();
}

const Node& Document::root() const { return storage_->root; }

const Source& Document::source() const { return storage_->source; }

}  // namespace asymdpop::yaml
