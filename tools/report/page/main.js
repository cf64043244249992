// Puts the page together.

function find(text) {
  const wanted = text.trim().toLowerCase();
  if (wanted === '') return {};
  for (const fits of [(name) => name === wanted, (name) => name.includes(wanted)]) {
    const node = run.nodes.find(({agent, variable}) =>
      fits(agent.toLowerCase()) || fits(variable.toLowerCase()));
    if (node) return {agent: node.agent, node};
  }
  return {};
}

// A tree is mostly running totals if it has any, so it then waits until it is asked for.
function offerTree() {
  const totals = run.nodes.filter(isTotal).length;
  byId('tree').hidden = Boolean(run.searches) || run.nodes.length === 0;
  if (byId('tree').hidden) return;
  if (totals === 0) return showTree(treeOrder);
  byId('tree').classList.add('folded');
  fill(byId('unfold-tree'), {click: ({target}) => {
    target.remove();
    byId('tree').classList.remove('folded');
    showTree(treeOrder);
  }}, [`Show the tree, with its ${plural(totals, 'running total')}`]).hidden = false;
}

function showWorkings() {
  showStandstill();
  showStandings();
  offerTree();
  showTimeline(treeOrder);
  showPrivacy();
  showInspector();
  select({});
}

showHeader();
if (run.own) {
  showOwnView(run.own);
} else {
  showAnswer();
  showWorkings();
}
byId('find').addEventListener('input', (event) => select(find(event.target.value)));
document.addEventListener('keydown', (event) => event.key === 'Escape' && select({}));
