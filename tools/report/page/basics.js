// The run's data, and what every part of the page builds with. Names only ever become text nodes,
// attribute values and keys of Maps, so none can be taken for markup.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId('data').textContent);
const agents = new Map(run.agents.map((agent) => [agent.name, agent]));
const nodes = new Map(run.nodes.map((node) => [node.variable, node]));

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return (key) => groups.get(key) ?? [];
}

const nodesOf = groupBy(run.nodes, (node) => node.agent);
const childrenOf = groupBy(run.nodes, (node) => node.parent);
const eliminatedAt = groupBy(run.nodes, (node) => node.site);
const sentBy = groupBy(run.messages, (message) => message.sender);

const sum = (items, valueOf) => items.reduce((total, item) => total + valueOf(item), 0);
const most = (items, valueOf) => items.reduce((top, item) => Math.max(top, valueOf(item)), 0);
// The page counts time from the first START, since setting up can take far longer than solving.
const startTime =
  run.agents.reduce((first, {lane}) => Math.min(first, lane?.begin ?? first), Infinity);
const buildsTree = (message) => message.buildsTree === true;
const isRound = (message) => message.type === 'ROUND';
const isTotal = (node) => Boolean(node?.hidden) && / total \d+\)$/.test(node.variable);
const hasAnswer = ['optimal', 'found'].includes(run.status);
const auditedFunctions =
  run.audit.error ? [] : [...run.audit.by_unary_function, ...run.audit.by_function];
const isExposed = (one) => one.exposed_to.length > 0;
const byName = new Intl.Collator('en', {numeric: true}).compare;

// Attributes that are functions become listeners; children that are false or absent are left out.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child !== false && child != null) element.append(child);
  }
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const count = (number) => number.toLocaleString('en');
const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const rounded = (number) => Number(number.toPrecision(3));

function bytes(number) {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const unit = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, number)) / 10));
  return `${unit === 0 ? number : rounded(number / 1024 ** unit)} ${units[unit]}`;
}

function duration(seconds) {
  if (seconds < 1) return `${rounded(seconds * 1000)} ms`;
  return seconds < 600 ? `${rounded(seconds)} s` : `${rounded(seconds / 60)} min`;
}

// A selection is {agent}, {edge} or {}. Each part of the page listens for it.
function select(selection) {
  document.dispatchEvent(new CustomEvent('selected', {detail: selection}));
}

function onSelect(listener) {
  document.addEventListener('selected', (event) => listener(event.detail));
}

function agentLink(name) {
  if (!agents.has(name)) return name;
  return html('button', {class: 'link', click: () => select({agent: name})}, name);
}

const commas = (items) => items.flatMap((item, index) => (index === 0 ? [item] : [', ', item]));

// Puts `items` into `container` a page at a time, and returns the button that adds the next.
function paged(container, items, render, pageSize) {
  let shown = 0;
  const button = html('button', {class: 'more', click: () => show(10 * pageSize)});
  function show(more) {
    fill(container, {}, items.slice(shown, shown + more).map(render));
    shown += more;
    button.hidden = shown >= items.length;
    button.textContent = `Show more (${count(items.length - shown)} left)`;
  }
  show(pageSize);
  return button;
}

function table(heading, items, cellsOf) {
  const body = html('tbody');
  const row = (item) => html('tr', {}, cellsOf(item).map((cell) => html('td', {}, cell)));
  const head = html('thead', {}, html('tr', {}, heading.map((name) => html('th', {}, name))));
  return html('div', {class: 'table'}, html('table', {}, head, body), paged(body, items, row, 12));
}

const facts = (pairs) =>
  pairs.filter(Boolean).map(([term, value]) =>
    html('div', {}, html('dt', {}, term), html('dd', {}, value)));
