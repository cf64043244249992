#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "common/base/error.h"
#include "common/expression/library/helpers.h"
#include "common/expression/operators.h"

// The functions and methods of lists, tuples, dicts and sets. Where Python makes an iterator, these
// make a list.
namespace asymdpop::expression {
namespace {

using Objects = std::vector<Object>;

Object tuple_of(Objects items) { return make_container(Container::Kind::tuple, std::move(items)); }
Object set_of(Objects items) { return make_container(Container::Kind::set, std::move(items)); }

const Container& dict_in(const Object& object) {
  if (is_a(object, Container::Kind::dict)) return *as_container(object);
  throw bad_input("{} is not a dict, and has no such method; give a dict", describe(object));
}

const Container& sequence_in(const Object& object) {
  const Container* sequence = as_container(object);
  if (sequence != nullptr && sequence->is_sequence()) return *sequence;
  throw bad_input("{} is not a list; make one with list(...)", describe(object));
}

template <Object (*kMake)(Objects)>
Object converted(Arguments arguments) {
  return kMake(arguments.empty() ? Objects() : items_of(arguments[0]));
}

Object to_dict(Arguments arguments) {
  const Container* given = arguments.empty() ? nullptr : as_container(arguments[0]);
  if (given != nullptr && given->kind == Container::Kind::dict) {
    return std::make_shared<Container>(*given);
  }
  Objects entries;
  for (const Object& pair : arguments.empty() ? Objects() : items_of(arguments[0])) {
    const Objects& both = sequence_in(pair).items;
    if (both.size() != 2) throw bad_input("dict(...) takes pairs; give a key and a value in each");
    entries.insert(entries.end(), both.begin(), both.end());
  }
  return make_container(Container::Kind::dict, std::move(entries));
}

Object length(Arguments arguments) {
  const Container* container = as_container(arguments[0]);
  return std::int64_t{container != nullptr ? std::ssize(container->items)
                                           : std::ssize(items_of(arguments[0]))};
}

Object range(Arguments arguments) {
  const __int128 start = arguments.size() > 1 ? whole_in(arguments[0]) : 0;
  const __int128 stop = whole_in(arguments[arguments.size() > 1 ? 1 : 0]);
  const __int128 step = arguments.size() > 2 ? whole_in(arguments[2]) : 1;
  if (step == 0) throw bad_input("the step of a range is 0; give another");
  const __int128 count =
      std::clamp<__int128>((stop - start + step + (step > 0 ? -1 : 1)) / step, 0, kMostWeight + 1);
  check_weight(static_cast<std::size_t>(count));
  Objects numbers(static_cast<std::size_t>(count));
  for (std::size_t index = 0; index < numbers.size(); ++index) {
    numbers[index] = static_cast<std::int64_t>(start + step * index);
  }
  return list_of(std::move(numbers));
}

Object zip(Arguments arguments) {
  std::vector<Objects> columns;
  for (const Object& argument : arguments) columns.push_back(items_of(argument));
  Objects rows(std::ranges::min(columns, {}, &Objects::size).size());
  for (std::size_t index = 0; index < rows.size(); ++index) {
    Objects row;
    for (const Objects& column : columns) row.push_back(column[index]);
    rows[index] = tuple_of(std::move(row));
  }
  return list_of(std::move(rows));
}

Object enumerate(Arguments arguments) {
  Object number = arguments.size() > 1 ? whole_in(arguments[1]) : std::int64_t{0};
  Objects pairs = items_of(arguments[0]);
  for (Object& pair : pairs) {
    pair = tuple_of({number, pair});
    number = operate(Operator::add, number, std::int64_t{1});
  }
  return list_of(std::move(pairs));
}

Object reversed(Arguments arguments) {
  Objects items = items_of(arguments[0]);
  std::ranges::reverse(items);
  return list_of(std::move(items));
}

template <bool kWanted>
Object has_item_that_is(Arguments arguments) {
  const auto is_wanted = [](const Object& item) { return is_true(item) == kWanted; };
  return std::ranges::any_of(items_of(arguments[0]), is_wanted) == kWanted;
}

Object first_item(Arguments arguments) {
  const Objects items = items_of(arguments[0]);
  if (!items.empty() || arguments.size() > 1) return items.empty() ? arguments[1] : items[0];
  throw bad_input("next(...) finds no item; give it a default");
}

const Object& itself(const Object& item) { return item; }
const Object& key_of(const Object& pair) { return as_container(pair)->items[0]; }
const Object& item_of(const Object& pair) { return as_container(pair)->items[1]; }

// NaN, or sets that do not hold each other, have no proper order. A merge is safe with any.
void sort_by(Objects& items, const Object& (*key)(const Object&), bool is_reversed) {
  const auto is_before = [&](const Object& one, const Object& other) {
    return less(key(is_reversed ? other : one), key(is_reversed ? one : other), false);
  };
  Objects merged(items.size());
  for (std::size_t run = 1; run < items.size(); run *= 2, items.swap(merged)) {
    for (std::size_t first = 0; first < items.size(); first += 2 * run) {
      const auto at = [&](std::size_t offset) {
        return items.data() + std::min(first + offset, items.size());
      };
      std::merge(at(0), at(run), at(run), at(2 * run), merged.data() + first, is_before);
    }
  }
}

Object sorted(Arguments arguments) {
  Objects items = items_of(arguments[0]);
  if (std::ranges::all_of(
          items, [](const Object& item) { return std::holds_alternative<std::int64_t>(item); })) {
    std::vector<std::int64_t> numbers(items.size());
    std::ranges::transform(items, numbers.begin(), to_whole);
    std::ranges::sort(numbers);
    std::ranges::copy(numbers, items.begin());
  } else {
    sort_by(items, itself, false);
  }
  return list_of(std::move(items));
}

Object sorted_by_key(Arguments arguments) {
  Objects items = items_of(arguments[0]);
  sort_by(items, key_of, arguments.size() > 1 && is_true(arguments[1]));
  for (Object& pair : items) pair = Object(item_of(pair));
  return list_of(std::move(items));
}

template <bool kIsMax, typename Key>
const Object& extreme_of(Arguments candidates, Key key) {
  if (candidates.empty()) throw bad_input("an empty list has no min or max; guard it with 'if'");
  const Object* best = candidates.data();
  for (const Object& next : candidates.subspan(1)) {
    if (less(key(kIsMax ? *best : next), key(kIsMax ? next : *best), false)) best = &next;
  }
  return *best;
}

template <bool kIsMax>
Object extreme(Arguments arguments) {
  if (arguments.size() > 1) return extreme_of<kIsMax>(arguments, itself);
  const Container* list = as_container(arguments[0]);
  return list != nullptr ? extreme_of<kIsMax>(list->items, itself)
                         : extreme_of<kIsMax>(items_of(arguments[0]), itself);
}

template <bool kIsMax>
Object extreme_by_key(Arguments arguments) {
  const Objects& pairs = as_container(arguments[0])->items;
  return pairs.empty() && arguments.size() > 1 ? arguments[1]
                                               : item_of(extreme_of<kIsMax>(pairs, key_of));
}

Object slice(Arguments arguments) {
  const bool is_text = as_text(arguments[0]) != nullptr;
  const Objects items = is_text ? items_of(arguments[0]) : sequence_in(arguments[0]).items;
  const auto is_given = [](const Object& bound) {
    return as_container(bound) == nullptr || !as_container(bound)->items.empty();
  };
  const std::int64_t size = std::ssize(items);
  const std::int64_t step =
      is_given(arguments[3]) ? std::clamp(whole_in(arguments[3]), -size - 1, size + 1) : 1;
  if (step == 0) throw bad_input("the step of a slice is 0; give another");
  const std::int64_t lowest = step > 0 ? 0 : -1;
  const auto bound = [&](const Object& given, bool is_low) {
    if (!is_given(given)) return is_low ? lowest : lowest + size;
    const std::int64_t index = whole_in(given);
    return std::clamp(index < 0 ? index + size : index, lowest, lowest + size);
  };
  Objects taken;
  const std::int64_t stop = bound(arguments[2], step < 0);
  for (std::int64_t at = bound(arguments[1], step > 0); step > 0 ? at < stop : at > stop;
       at += step) {
    taken.push_back(items[at]);
  }
  if (!is_text) return make_container(as_container(arguments[0])->kind, std::move(taken));
  std::string text;
  for (const Object& letter : taken) text += *as_text(letter);
  return make_text(std::move(text));
}

Object count(Arguments arguments) {
  if (as_text(arguments[0]) != nullptr) return count_in_text(arguments);
  return std::int64_t{
      std::ranges::count_if(sequence_in(arguments[0]).items,
                            [&](const Object& item) { return equal(item, arguments[1]); })};
}

std::int64_t position_in(const Objects& items, const Object& wanted) {
  const auto found =
      std::ranges::find_if(items, [&](const Object& item) { return equal(item, wanted); });
  if (found == items.end()) {
    throw bad_input("{} is not in the list; guard it with 'if'", describe(wanted));
  }
  return found - items.begin();
}

Object index(Arguments arguments) {
  if (as_text(arguments[0]) != nullptr) return index_in_text(arguments);
  return position_in(sequence_in(arguments[0]).items, arguments[1]);
}

Object copy(Arguments arguments) {
  const Container* original = as_container(arguments[0]);
  if (original == nullptr || original->is_view()) {
    throw bad_input("{} has no method copy; leave that out", describe(arguments[0]));
  }
  return std::make_shared<Container>(*original);
}

Object get(Arguments arguments) {
  const Container& dict = dict_in(arguments[0]);
  if (const auto position = find_key(dict, arguments[1])) return dict.values[*position];
  if (arguments.size() > 2) return arguments[2];
  throw bad_input("the dict has no key for {}, and None is not supported; give get(...) a default",
                  describe(arguments[1]));
}

template <Container::Kind kKind>
Object view(Arguments arguments) {
  dict_in(arguments[0]);
  return make_view(kKind, std::get<std::shared_ptr<const Container>>(arguments[0]));
}

template <Operator kOperation>
Object with_set(Arguments arguments) {
  if (!is_a(arguments[0], Container::Kind::set)) {
    throw bad_input("{} is not a set; make one with set(...)", describe(arguments[0]));
  }
  return operate(kOperation, arguments[0], set_of(items_of(arguments[1])));
}

Object is_disjoint(Arguments arguments) {
  if (!is_a(arguments[0], Container::Kind::keys) && !is_a(arguments[0], Container::Kind::entries)) {
    return !is_true(with_set<Operator::intersection>(arguments));
  }
  return std::ranges::none_of(items_of(arguments[1]), std::bind_front(contains, arguments[0]));
}

void extend(Container& list, Arguments arguments) {
  std::ranges::move(items_of(arguments[0]), std::back_inserter(list.items));
}

void insert(Container& list, Arguments arguments) {
  Objects& items = list.items;
  const std::int64_t at = whole_in(arguments[0]);
  const std::int64_t size = std::ssize(items);
  items.insert(items.begin() + std::clamp<std::int64_t>(at < 0 ? at + size : at, 0, size),
               arguments[1]);
}

void remove_item(Container& list, Arguments arguments) {
  list.items.erase(list.items.begin() + position_in(list.items, arguments[0]));
}

void update(Container& container, Arguments arguments) {
  if (container.kind == Container::Kind::set) {
    for (const Object& item : items_of(arguments[0])) put(container, item, {});
    return;
  }
  const Object given = to_dict(arguments);
  const Container& more = *as_container(given);
  for (std::size_t entry = 0; entry < more.items.size(); ++entry) {
    put(container, more.items[entry], more.values[entry]);
  }
}

constexpr Builtin kSortedByKey{"sorted", 1, 2, sorted_by_key, kMakesList, Role::none, "reverse"};
constexpr Builtin kMinByKey{"min", 1, 2, extreme_by_key<false>, 0, Role::by_key, "default"};
constexpr Builtin kMaxByKey{"max", 1, 2, extreme_by_key<true>, 0, Role::by_key, "default"};

constexpr unsigned kLists = kMovesItems | kReadsInOrder;

constexpr auto kFunctionTable = std::to_array<Builtin>({
    {"len", 1, 1, length, kMovesItems, Role::length},
    {"min", 1, kAnyCount, extreme<false>, kMonotone, Role::least, "", &kMinByKey},
    {"max", 1, kAnyCount, extreme<true>, kMonotone, Role::greatest, "", &kMaxByKey},
    {"any", 1, 1, has_item_that_is<true>, 0, Role::any},
    {"all", 1, 1, has_item_that_is<false>, 0, Role::all},
    {"next", 1, 2, first_item, kReadsInOrder, Role::next},
    {"range", 1, 3, range},
    {"zip", 1, kAnyCount, zip, kLists},
    {"enumerate", 1, 2, enumerate, kLists, Role::none, "start"},
    {"reversed", 1, 1, reversed, kLists},
    {"sorted", 1, 1, sorted, kMakesList, Role::none, "", &kSortedByKey},
    {"list", 0, 1, converted<list_of>, kLists | kMakesList, Role::list},
    {"tuple", 0, 1, converted<tuple_of>, kLists},
    {"set", 0, 1, converted<set_of>, kMakesList, Role::set},
    {"dict", 0, 1, to_dict, kLists},
});

constexpr auto kMethodTable = std::to_array<Builtin>({
    {"count", 2, 2, count, 0, Role::count},
    {"index", 2, 2, index},
    {"copy", 1, 1, copy, kMovesItems},
    {"get", 2, 3, get, kMovesItems, Role::look_up},
    {"keys", 1, 1, view<Container::Kind::keys>, kMovesItems},
    {"values", 1, 1, view<Container::Kind::values>, kMovesItems},
    {"items", 1, 1, view<Container::Kind::entries>, kMovesItems},
    {"union", 2, 2, with_set<Operator::set_union>},
    {"intersection", 2, 2, with_set<Operator::intersection>},
    {"difference", 2, 2, with_set<Operator::subtract>},
    {"issubset", 2, 2, with_set<Operator::less_or_equal>},
    {"issuperset", 2, 2, with_set<Operator::greater_or_equal>},
    {"isdisjoint", 2, 2, is_disjoint},
});

constexpr auto kMutatorTable = std::to_array<Mutator>({
    {"append", Container::Kind::list, 1,
     [](Container& list, Arguments of) { list.items.push_back(of[0]); }, Role::append},
    {"extend", Container::Kind::list, 1, extend, Role::extend},
    {"insert", Container::Kind::list, 2, insert},
    {"remove", Container::Kind::list, 1, remove_item},
    {"sort", Container::Kind::list, 0,
     [](Container& list, Arguments) { sort_by(list.items, itself, false); }},
    {"reverse", Container::Kind::list, 0,
     [](Container& list, Arguments) { std::ranges::reverse(list.items); }},
    {"add", Container::Kind::set, 1, [](Container& set, Arguments of) { put(set, of[0], {}); },
     Role::add},
    {"update", Container::Kind::dict, 1, update},
});

}  // namespace

void Mutator::run(Container& object, Arguments given) const {
  const bool is_like_dict = kind == Container::Kind::dict && object.kind == Container::Kind::set;
  if (object.kind == kind || is_like_dict) return change(object, given);
  throw bad_input("it has no method {}; that is for {}", name, describe(make_container(kind, {})));
}

constexpr Builtin kSlice{"slice", 4, 4, slice, kMovesItems | kMakesList};
constexpr std::span<const Builtin> kCollectionFunctions = kFunctionTable;
constexpr std::span<const Builtin> kCollectionMethods = kMethodTable;
constexpr std::span<const Mutator> kMutators = kMutatorTable;

}  // namespace asymdpop::expression
