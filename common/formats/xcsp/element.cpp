#include "common/formats/xcsp/element.h"

#include <algorithm>
#include <array>
#include <new>
#include <pugixml.hpp>

#include "common/input/encoding.h"
#include "common/input/words.h"

namespace asymdpop::xcsp {
namespace {

// pugixml leaves an entity that it does not know as it stands. Only the source tells that from an
// escaped "&amp;who;", so this reads the start tag or the text that begins at `node`.
void refuse_entities(pugi::xml_node node, const Source& source) {
  constexpr std::array<std::string_view, 5> kPredefined{"&amp;", "&lt;", "&gt;", "&quot;",
                                                        "&apos;"};
  const auto offset = static_cast<std::size_t>(node.offset_debug());
  std::string_view raw = std::string_view(source.text).substr(offset);
  raw = raw.substr(0, raw.find('<'));
  for (std::size_t start = raw.find('&'); start != raw.npos; start = raw.find('&', start + 1)) {
    const std::size_t end = raw.find_first_of(";&#'\" \t\n", start + 1);
    if (end == raw.npos || end == start + 1 || raw[end] != ';') continue;
    const std::string_view entity = raw.substr(start, end + 1 - start);
    if (std::ranges::count(kPredefined, entity) > 0) continue;
    throw Place{&source, offset + start}.error(
        "the entity {} is not expanded; write its text here, or expand all with 'xmllint --noent'",
        entity);
  }
}

// An entity in an element's text may stand for words or for whole elements.
void refuse_entities_inside(pugi::xml_node element, const Source& source) {
  for (const pugi::xml_node part : element) {
    if (part.type() == pugi::node_pcdata) refuse_entities(part, source);
  }
}

}  // namespace

std::string_view Element::tag() const { return pugi::xml_node(node_).name(); }

Place Element::place() const {
  return {source_, static_cast<std::size_t>(pugi::xml_node(node_).offset_debug())};
}

std::string Element::text() const {
  refuse_entities_inside(pugi::xml_node(node_), *source_);
  std::string text;
  for (const pugi::xml_node part : pugi::xml_node(node_)) {
    text += part.type() == pugi::node_element ? " " : part.value();
  }
  checked(text);
  return text;
}

std::vector<std::string_view> Element::attribute_names() const {
  std::vector<std::string_view> names;
  names.reserve(8);
  for (const pugi::xml_attribute each : pugi::xml_node(node_).attributes()) {
    names.emplace_back(each.name());
  }
  return names;
}

std::string_view Element::attribute(const char* name) const {
  const pugi::xml_attribute first = pugi::xml_node(node_).attribute(name);
  for (auto other = first.next_attribute(); other; other = other.next_attribute()) {
    if (std::string_view(other.name()) == name) {
      throw place().error("duplicate attribute '{}'; remove one", name);
    }
  }
  const std::string_view value = trim(first.value());
  if (value.find('&') != value.npos) refuse_entities(pugi::xml_node(node_), *source_);
  return checked(value);
}

std::string_view Element::required(const char* name) const {
  const std::string_view value = attribute(name);
  if (!value.empty()) return value;
  throw place().error("<{}> has no '{}'; add the attribute", tag(), name);
}

std::vector<Element> Element::children() const {
  refuse_entities_inside(pugi::xml_node(node_), *source_);
  std::vector<Element> elements;
  for (const pugi::xml_node each : pugi::xml_node(node_)) {
    if (each.type() == pugi::node_element) elements.emplace_back(each.internal_object(), *source_);
  }
  return elements;
}

std::optional<Element> Element::child(const char* tag) const {
  refuse_entities_inside(pugi::xml_node(node_), *source_);
  const pugi::xml_node found = pugi::xml_node(node_).child(tag);
  if (!found) return std::nullopt;
  return Element(found.internal_object(), *source_);
}

// pugixml lets a character reference name any number.
std::string_view Element::checked(std::string_view text) const {
  if (is_utf8(text)) return text;
  throw place().error("a character reference names no letter; write the letter itself");
}

Document::Document(const Source& source)
    : source_(source), tree_(std::make_unique<pugi::xml_document>()) {
  // Text that is only white space is kept, since between two comments it may separate two words.
  constexpr unsigned kOptions = pugi::parse_default | pugi::parse_ws_pcdata;
  const pugi::xml_parse_result result =
      tree_->load_buffer(source.text.data(), source.text.size(), kOptions, pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) {
    throw Place{&source, static_cast<std::size_t>(result.offset)}.error(
        "not valid XML: {}; check the tags and quotes here, and that the file is complete",
        lower_case(result.description()));
  }
  if (const pugi::xml_node extra = tree_->document_element().next_sibling()) {
    throw Place{&source, static_cast<std::size_t>(extra.offset_debug())}.error(
        "there is more after the end of the problem; keep one problem in a file");
  }
}

Document::~Document() = default;

Element Document::root() const { return {tree_->document_element().internal_object(), source_}; }

}  // namespace asymdpop::xcsp
