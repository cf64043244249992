// An agent's own page: its answer, and in plain words what its run could tell others.

const andList = (names) => new Intl.ListFormat('en-GB').format(names);
const SHAPE = 'your variables, their possible values, and which of them each of your costs depends on';

function secureLessons({agent, revealsOwn}) {
  const others = run.committee.filter((member) => member !== agent);
  const serves = others.length < run.committee.length;
  return [
    ['Your costs', `They left this machine only as random-looking shares, for ${andList(others)}. ` +
      `None of them can read a cost alone. ${serves ? 'The two together' : 'Any two together'} could.`],
    ['The shape', `They and the coordinator saw ${SHAPE}.`],
    ['Sizes', run.searches ?
      'They saw how many decimal places the costs have, and no capacity or budget.' :
      'They saw roughly how large all parties’ costs are together, and how many decimal places ' +
      'they have. If a capacity or a budget became running totals, they saw roughly its size.'],
    ['The answer', 'Each agent got the values of the variables in its own file, which may include ' +
      `yours. The coordinator got ${revealsOwn ? 'no value and no total' : 'all values and the total'}.`],
  ];
}

function openLessons({agent, exposures}) {
  const receivers = [...new Set(sentBy(agent).filter((message) => message.tables)
    .map((message) => message.receiver))];
  const exposed = exposures.map(({constraint, to}) => `“${constraint}” to ${andList(to)}`);
  return [
    ['Your costs', [
      `This run did not keep them secret${run.sealed ? ', though it masked them' : ''}. `,
      receivers.length > 0 && `${andList(receivers)} got tables made of them. `,
      exposed.length > 0 &&
        `The plan shows how much dearer one choice is than another for ${andList(exposed)}. `,
      run.pruned && 'The search told your neighbours more about which choices are cheap. ',
      'A secure run prevents all that.']],
    ['The shape', `The coordinator saw ${SHAPE}.`],
    ['The answer', 'The coordinator got all values and the total. Other agents may know your values.'],
  ];
}

function lessons(own) {
  if (!own.attempts) return [['Your costs', 'The run never began, so they stayed on this machine.']];
  return [
    ...(run.committee ? secureLessons(own) : openLessons(own)),
    own.attempts > 1 && ['Attempts', `The run took ${own.attempts} attempts, and each may show as much.`],
    run.absent.length > 0 && ['Absence',
      'Comparing this answer with one in which an absent agent took part says something about that agent.'],
  ];
}

// The messages are a click away.
function showOwnView(own) {
  byId('answer').hidden = own.values.length === 0;
  byId('answer').querySelector('h2').textContent = hasAnswer ? 'Your answer' : 'Best so far';
  byId('answer').append(table(['Variable', 'Value', 'Chosen for'], own.values,
    ({variable, value, agent}) => [variable, html('b', {}, value), agent]));
  const unfold = ({target}) => {
    target.remove();
    document.body.classList.remove('folded');
    showWorkings();
  };
  document.body.classList.add('folded');
  byId('learnt').hidden = false;
  fill(byId('learnt'), {}, [html('dl', {}, facts(lessons(own))),
    html('button', {class: 'more', click: unfold}, 'Show this agent’s messages')]);
}
