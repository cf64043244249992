// The side panel: the chosen agent or edge, and its messages.

function sheetView({heading, rows, valueColumns, rowsLeftOut}) {
  const row = (cells) => html('tr', {}, cells.map((cell, column) =>
    html(column < valueColumns ? 'th' : 'td', {}, cell)));
  return html('div', {class: 'sheet'},
    html('table', {},
      html('thead', {}, html('tr', {}, heading.map((name) => html('th', {}, name)))),
      html('tbody', {}, rows.map(row))),
    rowsLeftOut > 0 && html('p', {class: 'muted'}, `and ${plural(rowsLeftOut, 'more row')}`));
}

function tableView({text, sheet}) {
  if (!sheet) return html('p', {class: 'payload'}, text);
  const unfold = ({target}) => target.children.length === 1 && target.append(sheetView(sheet));
  return html('details', {class: 'payload', toggle: unfold}, html('summary', {}, text));
}

function clock(time) {
  const seconds = time - Math.min(time, startTime);
  return seconds < 1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(3)} s`;
}

function assignmentView(pairs) {
  const show = (shown) => shown.map((pair, index) =>
    [html('span', {}, pair.join(' = '), index + 1 < shown.length && ','), ' ']);
  return html('p', {class: 'payload'}, withTotalsFolded(pairs, show, ([name]) => nodes.get(name)));
}

function messageView(message) {
  const kind = message.tables ? 'tables' : message.assignment ? 'values' : 'plain';
  return html('li', {class: 'message'},
    html('div', {class: 'envelope'},
      html('b', {class: `type ${kind}`}, message.type),
      html('span', {class: 'ends'}, agentLink(message.sender), ' → ', agentLink(message.receiver)),
      html('span', {class: 'muted'}, `${bytes(message.bytes)} · ${clock(message.time)}`)),
    message.undelivered && html('p', {class: 'payload lost'}, 'Sent, but not received'),
    message.assignment && assignmentView(message.assignment),
    message.tables?.map(tableView));
}

// The messages that built the tree, and a committee's rounds, are left out until they are asked for.
const isRoutine = (message) => buildsTree(message) || isRound(message);

function messageList(messages, ifNone, withAll = messages.every(isRoutine)) {
  if (messages.length === 0) return html('p', {class: 'muted'}, ifNone);
  const shown = withAll ? messages : messages.filter((message) => !isRoutine(message));
  const addRest = shown.length < messages.length && html('button', {
    class: 'link',
    click: () => whole.replaceWith(messageList(messages, ifNone, true)),
  }, `and ${count(messages.length - shown.length)} of ${run.committee ? 'ROUND' : 'DFS'}`);
  const list = html('ol', {class: 'messages'});
  const whole = html('div', {}, html('h3', {}, plural(shown.length, 'message'), addRest), list,
    paged(list, shown, messageView, 50));
  return whole;
}

// Shows the variables, and only counts the running totals among them.
function withTotalsFolded(items, show, nodeOf = (node) => node) {
  const shown = items.filter((item) => !isTotal(nodeOf(item)));
  const totals = items.length - shown.length;
  return [show(shown), totals > 0 &&
    html('span', {class: 'muted'}, `${shown.length > 0 ? ' and ' : ''}${plural(totals, 'running total')}`)];
}

function siteOf(node) {
  if (node.cut) return 'conditioned on, to fit in memory';
  return nodes.has(node.site) && ['eliminated at ', agentLink(nodes.get(node.site).agent)];
}

function exposureFacts(name) {
  const own = auditedFunctions.filter((one) => one.owner === name);
  const exposed = own.filter(isExposed);
  const readers = [...new Set(exposed.flatMap((one) => one.exposed_to))];
  return run.audit.exposed_functions != null && own.length > 0 &&
    ['Exposed', [`${exposed.length} of ${plural(own.length, 'constraint')}`,
                 readers.length > 0 && [' to ', commas(readers.map(agentLink))]]];
}

function agentView(name) {
  const agent = agents.get(name);
  const own = nodesOf(name);
  const eliminated = own.flatMap((node) => eliminatedAt(node.variable));
  const variables = withTotalsFolded(own, (shown) => shown.map((node) =>
    html('div', {}, cardDetail(node), html('div', {class: 'muted'}, siteOf(node)))));
  return [
    html('p', {class: 'kicker'}, 'Agent'),
    html('h2', {}, name),
    html('dl', {}, facts([
      own.length > 0 && ['Hosts', variables],
      eliminated.length > 0 && ['Eliminates',
        withTotalsFolded(eliminated, (shown) => shown.map((node) => node.variable).join(', '))],
      agent && ['Sent', `${bytes(agent.sentBytes)} in ${plural(agent.sent, 'message')}`],
      agent && ['Received', `${bytes(agent.receivedBytes)} in ${plural(agent.received, 'message')}`],
      agent?.cells > 0 &&
        ['Computed', `${plural(agent.cells, 'cell')} in ${duration(agent.computing)}`],
      exposureFacts(name),
    ])),
    messageList(run.messages.filter(({sender, receiver}) => sender === name || receiver === name),
                'It exchanged no message with another agent.'),
  ];
}

function edgeView({upper, lower, kind, bytesUp, bytesDown}) {
  const ends = [upper.variable, lower.variable];
  const isLocal = upper.agent === lower.agent;
  return [
    html('p', {class: 'kicker'}, kind === 'tree' ? 'Tree edge' : 'Pseudo edge'),
    html('h2', {}, `${lower.variable} – ${upper.variable}`),
    html('dl', {}, facts([
      ['Up', [bytes(bytesUp), ' from ', agentLink(lower.agent)]],
      ['Down', [bytes(bytesDown), ' from ', agentLink(upper.agent)]],
    ])),
    messageList(run.messages.filter(({from, to}) => ends.includes(from) && ends.includes(to)),
                isLocal ? 'One agent hosts both variables, so nothing crosses the network.'
                        : 'A constraint joins these two variables, but no message took this edge.'),
  ];
}

function overview() {
  return [
    html('p', {class: 'kicker'}, 'Whole run'),
    html('h2', {}, run.searches ? 'Click an agent' : 'Click an agent or an edge'),
    messageList(run.messages, 'The agents exchanged no message.'),
  ];
}

function showInspector() {
  const panel = byId('inspector');
  onSelect(({agent, edge}) => {
    const view = edge ? edgeView(edge) : agent === undefined ? null : agentView(agent);
    const close = html('button', {class: 'close', 'aria-label': 'Close', click: () => select({})}, '×');
    panel.replaceChildren();
    panel.classList.toggle('open', view !== null);
    fill(panel, {}, view ? [close, view] : overview()).scrollTo(0, 0);
  });
}
