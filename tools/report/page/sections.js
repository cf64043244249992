// The header and the sections that are plain text and tables.

const STATUS_NAMES = new Map([
  ['optimal', 'Optimal'], ['within_gap', 'Within the gap'],
  ['found', 'Found, without a proof'], ['not_found', 'Not found'],
  ['infeasible', 'Infeasible'], ['too_large', 'Too large'],
  ['timeout', 'Timed out'], ['failed', 'Failed'], ['bad_input', 'Bad input'], ['', 'Unfinished'],
]);

// Adds up the functions of one variable and the larger ones, for the audit or one of its agents.
function exposure(counts) {
  return {
    exposed: counts.exposed_functions + counts.exposed_unary_functions,
    functions: counts.functions + counts.unary_functions,
  };
}

function exposedShare() {
  if (run.audit.exposed_functions == null) return false;
  const {exposed, functions} = exposure(run.audit);
  return `${run.audit.complete ? '' : '≥ '}${count(exposed)} of ${count(functions)}`;
}

function showHeader() {
  document.title = `${run.title} · AsymDPOP`;
  const about = [run.own?.agent, run.title, run.algorithm, run.sealed && 'sealed', run.pruned && 'pruned',
    run.committee &&
      `secure${run.searches ? ' search' : ''}, computed by ${run.committee.join(', ')}`,
  ].filter(Boolean);
  byId('subtitle').append(html('b', {}, 'AsymDPOP'), ...about.map((part) => ` · ${part}`));
  fill(byId('headline'), {}, [
    html('span', {class: ['optimal', 'within_gap', 'found'].includes(run.status) ? 'good' : 'bad'},
      STATUS_NAMES.get(run.status) ?? run.status),
    run.own?.cost && ` own ${run.maximize ? 'utility' : 'cost'} ${run.own.cost}`,
    run.cost && ` total ${run.maximize ? 'utility' : 'cost'} ${run.cost}`,
    !run.cost && run.standings.at(-1)?.cost != null && ` ${run.standings.at(-1).text}`,
  ]);
  // As in the result of `solve`, the totals leave out the building of the tree.
  const setUp = run.messages.filter(buildsTree);
  fill(byId('figures'), {}, run.own ? [] : facts([
    ['agents', count(run.agents.length)],
    ['messages', count(sum(run.agents, (agent) => agent.sent) - setUp.length)],
    ['sent', bytes(sum(run.agents, (agent) => agent.sentBytes) - sum(setUp, (one) => one.bytes))],
    ['in all', duration(run.seconds)],
    exposedShare() && ['constraints exposed', exposedShare()],
  ]));
  fill(byId('notes'), {}, [
    run.error !== '' && html('p', {class: 'error'}, run.error),
    run.absent.length > 0 && html('p', {}, `Absent: ${run.absent.join(', ')}.`),
    [...run.gaps, ...run.notes].map((note) => html('p', {}, note)),
  ]);
}

function showStandstill() {
  byId('standstill').hidden = run.standstill.length === 0;
  byId('standstill').append(table(['Party', 'Its log', 'Last state'], run.standstill,
    ({party, hasEnded, state}) => [agentLink(party), hasEnded ? 'ended' : 'breaks off', state]));
}

function showAnswer() {
  const assigned = run.nodes.filter((node) => node.value !== undefined && !node.hidden)
    .sort((one, other) => byName(one.variable, other.variable));
  const where = (node) => {
    if (run.committee) return 'the committee';
    return node.cut ? 'conditioned on' : agentLink(nodes.get(node.site)?.agent ?? '');
  };
  byId('answer').hidden = assigned.length === 0;
  if (!hasAnswer) byId('answer').querySelector('h2').textContent = 'Best so far';
  const last = run.searches ? 'Chosen by' : 'Eliminated at';
  byId('answer').append(table(['Variable', 'Value', 'Agent', last], assigned,
    (node) => [node.variable, html('b', {}, node.value), agentLink(node.agent), where(node)]));
}

function gauge(name, share, explanation) {
  return html('div', {class: 'gauge'},
    html('div', {}, name, html('b', {}, share === null ? 'not measured' : percent(share))),
    html('div', {class: 'track'}, html('div', {style: `width:${percent(share ?? 0)}`})),
    html('p', {class: 'muted'}, explanation));
}

function worstOff(audit) {
  const agent = audit.agents.find((one) => one.name === audit.worst_off);
  if (!agent) return false;
  const {exposed, functions} = exposure(agent);
  const losses = [
    exposed > 0 && `${count(exposed)} of its ${count(functions)} constraints exposed`,
    agent.entries_revealed > 0 &&
      `${percent(agent.entries_revealed / agent.private_entries)} of its entries revealed`,
  ];
  return html('p', {id: 'worst-off'},
    'Worst off: ', agentLink(agent.name), `, with ${losses.filter(Boolean).join(' and ')}.`);
}

function showPrivacy() {
  const {audit} = run;
  // Without a figure, the plain words above say more.
  byId('privacy').hidden = Boolean(run.own && (audit.error || run.committee));
  if (audit.error) {
    fill(byId('privacy'), {}, [html('p', {class: 'muted'}, `No audit: ${audit.error}.`)]);
    return;
  }
  const exposed = auditedFunctions.filter(isExposed);
  const share = audit.exposed_functions === null ?
    null : exposed.length / Math.max(1, exposure(audit).functions);
  fill(byId('privacy'), {}, [
    html('div', {class: 'gauges'},
      gauge(audit.complete ? 'Exposure' : 'Exposure, at least', share,
        'Private constraints whose cost differences another agent can work out.'),
      gauge('Entropy loss', audit.entropy_loss,
        'Single private costs that another agent is told outright.')),
    worstOff(audit),
    audit.caveats.map((caveat) => html('p', {class: 'muted'}, caveat)),
    exposed.length > 0 && table(['Constraint', 'Owner', 'Exposed to'], exposed,
      (one) => [one.function, agentLink(one.owner), commas(one.exposed_to.map(agentLink))]),
  ]);
}
