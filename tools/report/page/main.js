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

showHeader();
showStandstill();
showStandings();
showTree(treeOrder);
byId('tree').hidden = Boolean(run.searches);
showTimeline(treeOrder);
showAnswer();
showPrivacy();
showInspector();
byId('find').addEventListener('input', (event) => select(find(event.target.value)));
document.addEventListener('keydown', (event) => event.key === 'Escape' && select({}));
select({});
