#include "agent/pruning/bucket_shape.h"

#include <algorithm>
#include <map>

namespace asymdpop::pruning {
namespace {

BucketShape::Child read_child(const wire::SeedBucket::Child& given, const BucketShape& parent,
                              const NodeSetup& setup) {
  const LocalPlan& plan = setup.plan;
  plan.variable(given.variable());
  const Rank site = plan.facts.site[given.variable()];
  const Scope context = Scope::of(given.context());
  expect(std::cmp_equal(context.size(), given.context_size()) && parent.scope.includes(context) &&
             !context.empty() && *given.context().rbegin() == parent.variable &&
             !parent.scope.contains(given.variable()),
         "a bucket's context does not follow from its parent's");
  expect((site == setup.position.self || setup.position.is_descendant(site)) && given.size() > 0 &&
             given.size() <= plan.facts.size.size() - parent.size,
         "a bucket is not below its parent, or has an impossible size");
  BucketShape::Child child{given.variable(),
                           {given.context().begin(), given.context().end()},
                           given.size(),
                           !plan.hosts(site)};
  for (const Rank variable : child.context) {
    child.places.push_back(std::ranges::find(parent.context, variable) - parent.context.begin());
  }
  return child;
}

BucketShape read_bucket(const wire::SeedBucket& given, const NodeSetup& setup) {
  const LocalPlan& plan = setup.plan;
  BucketShape shape{.variable = given.variable(),
                    .values = plan.domain_size(given.variable()),
                    .context = {given.context().begin(), given.context().end()},
                    .scope = Scope::of(given.context())};
  shape.scope.insert(shape.variable);
  for (const Rank variable : shape.scope) {
    plan.variable(variable);
    expect(plan.facts.site[variable] <= setup.position.self, "a bucket has a variable from below");
  }
  expect(plan.facts.site[shape.variable] == setup.position.self &&
             shape.scope.size() == shape.context.size() + 1,
         "a bucket is not at its site, or names a variable twice");
  for (const wire::SeedBucket::Child& child : given.children()) {
    shape.size += shape.children.emplace_back(read_child(child, shape, setup)).size;
  }
  return shape;
}

// Messages within a site are not checked, so both ends must agree on each edge there.
void check_local_edges(const std::vector<BucketShape>& shapes, const NodeSetup& setup) {
  const auto is_here = [&setup](Rank variable) {
    return setup.plan.facts.site[variable] == setup.position.self;
  };
  std::map<Rank, const BucketShape*> orphans;
  for (const BucketShape& shape : shapes) {
    for (const BucketShape::Child& child : shape.children) {
      if (!is_here(child.variable)) continue;
      const auto found = orphans.extract(child.variable);
      expect(
          found && found.mapped()->context == child.context && found.mapped()->size == child.size,
          "a bucket and its parent do not agree");
    }
    if (shape.is_top() || is_here(shape.context.back())) orphans.emplace(shape.variable, &shape);
  }
  const bool has_top = orphans.size() == 1 && shapes.back().is_top();
  expect(setup.position.is_root() ? has_top : orphans.empty(), "its buckets do not form a tree");
}

}  // namespace

std::vector<BucketShape> read_buckets(const NodeSetup& setup) {
  expect(!setup.plan.knows_cut_variable, "it conditions on a variable in a pruned run");
  // A plan has the seed's nodes, in the same order.
  const auto position = static_cast<int>(&setup.node - setup.plan.nodes.data());
  std::vector<BucketShape> shapes;
  for (const wire::SeedBucket& given : setup.plan.seed.nodes(position).buckets()) {
    shapes.push_back(read_bucket(given, setup));
  }
  check_local_edges(shapes, setup);
  return shapes;
}

}  // namespace asymdpop::pruning
