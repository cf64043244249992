// The pseudo-tree: a card for each variable, with the root at the top.

const ROOMY = {height: 42, rowHeight: 80, gap: 26, padding: 11, widest: 230, mostLevels: 8};
const COMPACT = {height: 24, rowHeight: 44, gap: 24, padding: 12, widest: 300};
const treeOrder = preorder();
const levels = 1 + most(treeOrder, (node) => node.depth);
const CARD = levels <= ROOMY.mostLevels ? ROOMY : COMPACT;
const ruler = document.createElement('canvas').getContext('2d');
const fontFamily = getComputedStyle(document.body).fontFamily;

function textWidth(text, font) {
  ruler.font = `${font} ${fontFamily}`;
  return ruler.measureText(text).width;
}

function shortened(text, font, room) {
  if (textWidth(text, font) <= room) return text;
  const characters = [...text].slice(0, 60);
  while (characters.length > 0 && textWidth(`${characters.join('')}…`, font) > room) {
    characters.pop();
  }
  return `${characters.join('')}…`;
}

const WORD_GAP = 8;
const TITLE_FONT = '600 13px';
const DETAIL_FONT = '11.5px';
const cardDetail = (node) =>
  node.value === undefined ? node.variable : `${node.variable} = ${node.value}`;

// This does not recurse, since a tree can be thousands of levels deep.
function preorder() {
  const order = [];
  const open = childrenOf(undefined).map((node) => ({node, depth: 0})).reverse();
  while (open.length > 0) {
    const {node, depth} = open.pop();
    order.push(Object.assign(node, {depth}));
    for (const child of [...childrenOf(node.variable)].reverse()) {
      open.push({node: child, depth: depth + 1});
    }
  }
  return order;
}

// Sets subtrees side by side, as close as their outlines allow. An outline has a [left, right] for
// each level, relative to the subtree's root. Returns the outline of all, centred.
function pack(subtrees) {
  const outline = [];
  for (const subtree of subtrees) {
    const shared = subtree.outline.slice(0, outline.length);
    subtree.offset = shared.reduce((x, [left], level) =>
      Math.max(x, outline[level][1] + 1 - left), 0);
    subtree.outline.forEach(([left, right], level) => {
      outline[level] = [outline[level]?.[0] ?? left + subtree.offset, right + subtree.offset];
    });
    delete subtree.outline;
  }
  const middle = (subtrees.at(-1)?.offset ?? 0) / 2;
  for (const subtree of subtrees) subtree.offset -= middle;
  return outline.map(([left, right]) => [left - middle, right - middle]);
}

function layOut(order, cardWidth) {
  for (const node of [...order].reverse()) {
    node.outline = [[0, 0], ...pack(childrenOf(node.variable))];
  }
  pack(childrenOf(undefined));
  for (const node of order) {
    node.x = (nodes.get(node.parent)?.x ?? 0) + node.offset * (cardWidth + CARD.gap);
    node.y = node.depth * CARD.rowHeight;
  }
}

function edgesOf(order) {
  const key = (from, to) => JSON.stringify([from, to]);
  const flows = new Map(run.flows.map((flow) => [key(flow.from, flow.to), flow.bytes]));
  const edge = (lower, name, kind) => ({
    lower,
    upper: nodes.get(name),
    kind,
    bytesUp: flows.get(key(lower.variable, name)) ?? 0,
    bytesDown: flows.get(key(name, lower.variable)) ?? 0,
  });
  return [
    ...order.flatMap((node) => node.pseudoParents.map((name) => edge(node, name, 'pseudo'))),
    ...order.map((node) => edge(node, node.parent, 'tree')),
  ].filter(({upper}) => upper?.depth !== undefined);
}

function treePath({upper, lower}) {
  const [top, bottom] = [upper.y + CARD.height / 2, lower.y - CARD.height / 2];
  const middle = (top + bottom) / 2;
  return `M${upper.x},${top} C${upper.x},${middle} ${lower.x},${middle} ${lower.x},${bottom}`;
}

// Bows out to the side, further for a longer edge, so that arcs along one chain stay apart.
function pseudoPath({upper, lower}, cardWidth) {
  const side = Math.sign(lower.x - upper.x) || (lower.depth % 2 === 0 ? 1 : -1);
  const [from, to] = [upper, lower].map((node) => node.x + (side * cardWidth) / 2);
  const bow = side * 38 * Math.sqrt(lower.depth - upper.depth - 1);
  return `M${from},${upper.y} C${to + bow},${upper.y} ${to + bow},${lower.y} ${to},${lower.y}`;
}

function clickable(selection) {
  return {
    role: 'button',
    tabindex: 0,
    click: () => select(selection),
    keydown: (event) => event.key === 'Enter' && select(selection),
  };
}

function drawEdge(edge, cardWidth, mostBytes) {
  const {upper, lower, kind} = edge;
  const total = edge.bytesUp + edge.bytesDown;
  const d = kind === 'tree' ? treePath(edge) : pseudoPath(edge, cardWidth);
  const width = (kind === 'tree' ? 1.5 : 1.1) + 6.5 * Math.sqrt(total / mostBytes);
  const side = lower.x < upper.x ? -1 : 1;
  const label = kind === 'tree' && total > 0 && svg('text', {
    x: lower.x + 9 * side,
    y: lower.y - CARD.height / 2 - 6,
    'text-anchor': side < 0 ? 'end' : 'start',
  }, bytes(total));
  return svg('g', {class: `edge ${kind}`, ...clickable({edge})},
    svg('title', {}, `${lower.variable} and ${upper.variable}: ${bytes(total)}`),
    svg('path', {class: 'reach', d}), svg('path', {class: 'line', d, 'stroke-width': width}), label);
}

function labelWidth(node) {
  const widths = [textWidth(node.agent, TITLE_FONT), textWidth(cardDetail(node), DETAIL_FONT)];
  return CARD === ROOMY ? Math.max(...widths) : widths[0] + WORD_GAP + widths[1];
}

// A label has two lines, or one in a compact card.
function drawLabel(node, room) {
  const fits = CARD === ROOMY || labelWidth(node) <= room;
  const name = shortened(node.agent, TITLE_FONT, fits ? room : room / 2);
  const rest = CARD === ROOMY ? room : room - WORD_GAP - textWidth(name, TITLE_FONT) + 0.5;
  const place = CARD === ROOMY ? {x: 0, y: 13} : {dx: WORD_GAP};
  return svg('text', {y: CARD === ROOMY ? -3 : 4.5},
    svg('tspan', {class: 'name'}, name),
    svg('tspan', {class: 'detail', ...place}, shortened(cardDetail(node), DETAIL_FONT, rest)));
}

function drawCard(node, width) {
  const eliminated = eliminatedAt(node.variable).length;
  const selection = {agent: node.agent, node};
  return svg('g',
    {class: 'node', transform: `translate(${node.x},${node.y})`, ...clickable(selection)},
    svg('title', {}, `${node.agent}: ${cardDetail(node)}`),
    svg('rect', {x: -width / 2, y: -CARD.height / 2, width, height: CARD.height, rx: 9}),
    drawLabel(node, width - 2 * CARD.padding),
    eliminated > 0 &&
      svg('g', {class: 'site', transform: `translate(${-width / 2 + 2},${-CARD.height / 2 + 2})`},
        svg('circle', {r: 9}), svg('text', {y: 3.7}, eliminated)));
}

// Zooms `picture` within its scrolling view. Returns a function that brings a node into view.
function makeZoomable(picture, view) {
  const margin = 18;
  const drawn = picture.getBBox();
  const box = {x: drawn.x - margin, y: drawn.y - margin,
               width: drawn.width + 2 * margin, height: drawn.height + 2 * margin};
  picture.setAttribute('viewBox', `${box.x} ${box.y} ${box.width} ${box.height}`);
  const tallest = parseFloat(getComputedStyle(view).maxHeight);
  const fitting = () => Math.min(1.1, (view.offsetWidth - 2) / box.width, tallest / box.height);
  let scale = 1;
  function centre(x, y) {
    view.scrollTo((x - box.x) * scale - view.clientWidth / 2,
                  (y - box.y) * scale - view.clientHeight / 2);
  }
  function zoom(wanted) {
    const x = box.x + Math.min(box.width / 2 + view.scrollLeft / scale,
                               (view.scrollLeft + view.clientWidth / 2) / scale);
    const y = box.y + (view.scrollTop + view.clientHeight / 2) / scale;
    scale = Math.min(2.5, Math.max(0.1, wanted, Math.min(0.5, fitting())));
    fill(picture, {width: Math.floor(box.width * scale), height: Math.floor(box.height * scale)}, []);
    centre(x, y);
  }
  byId('zoom-in').onclick = () => zoom(scale * 1.5);
  byId('zoom-out').onclick = () => zoom(scale / 1.5);
  byId('zoom-fit').onclick = () => zoom(fitting());
  const legible = 0.75;
  zoom(Math.max(legible, fitting()));
  view.style.height = `${Math.min(tallest, view.offsetHeight)}px`;
  return (node) => {
    if (scale < legible) zoom(legible);
    const [card, frame] = [node.card, view].map((element) => element.getBoundingClientRect());
    const isInView = card.top >= frame.top && card.bottom <= frame.bottom &&
                     card.left >= frame.left && card.right <= frame.right;
    if (!isInView) centre(node.x, node.y);
  };
}

function highlight(order, edges, {agent, edge: chosen}) {
  const sites = new Set(nodesOf(agent).map((node) => node.site));
  for (const node of order) {
    const isChosen = node.agent === agent || node === chosen?.upper || node === chosen?.lower;
    node.card.classList.toggle('chosen', isChosen);
    node.card.classList.toggle('its-site', sites.has(node.variable));
  }
  for (const edge of edges) {
    const isChosen = edge === chosen || edge.upper.agent === agent || edge.lower.agent === agent;
    edge.drawing.classList.toggle('chosen', isChosen);
  }
}

function showTree(order) {
  const view = byId('tree-view');
  const widest = most(order, labelWidth);
  const cardWidth = Math.min(CARD.widest, Math.max(76, Math.ceil(widest) + 2 * CARD.padding));
  layOut(order, cardWidth);
  const edges = edgesOf(order);
  const mostBytes = Math.max(1, most(edges, (edge) => edge.bytesUp + edge.bytesDown));
  const picture = svg('svg', {'aria-label': 'The pseudo-tree'},
    edges.map((edge) => (edge.drawing = drawEdge(edge, cardWidth, mostBytes))),
    order.map((node) => (node.card = drawCard(node, cardWidth))));
  view.append(picture);
  if (order.some((node) => node.hidden)) {
    byId('tree').querySelector('.legend').append(html('li', {},
      'Variables in brackets are hidden: a total carries a sum through a wide constraint, and a ' +
      'helper or a mirror stands for an agent beside others’ variables'));
  }
  byId('tree').querySelector('.legend').append(html('li', {class: 'aside'},
    `${plural(order.length, 'variable')} on ${plural(levels, 'level')}`));
  view.addEventListener('click', (event) => event.target.closest('[role=button]') || select({}));
  const reveal = makeZoomable(picture, view);
  reveal(order[0]);
  onSelect((selection) => {
    highlight(order, edges, selection);
    const node = selection.node ?? nodesOf(selection.agent)[0];
    if (node?.card) reveal(node);
  });
}
