// One bar for each SA set. A set is temporary for milliseconds and current for days, so the axis
// is not to scale: it gives each change of state the same width.

import { div, span } from './dom.js';
import { time } from './format.js';

const SETS_SHOWN = 8;

/** The sets' changes are lost in a restart, so a set that the history does not mention begins at an unknown time. */
export function timeline(events, liveSets) {
  const known = events.filter((event) => event.kind === 'sa');
  const earlier = liveSets
    .filter(({ name }) => !known.some((change) => change.detail === name))
    .map(({ name, state }) => ({ detail: name, text: state }));
  const all = [...earlier, ...known];
  const names = [...new Set(all.map((change) => change.detail))].slice(-SETS_SHOWN);
  const changes = all.filter((change) => names.includes(change.detail));
  if (changes.length === 0) return null;
  return div('timeline',
    ...names.map((name) => div('set', div('muted', name), bar(name, changes))),
    div('axis muted', span('', since(changes[0])), span('', 'not to scale'), span('', 'now')));
}

const since = ({ at }, exact) => (at ? time(at, exact) : 'earlier');

function bar(name, changes) {
  const own = changes.filter((change) => change.detail === name);
  const track = div('track');
  track.style.gridTemplateColumns = `repeat(${changes.length}, minmax(0, 1fr))`;
  own.forEach((change, index) => {
    if (change.text === 'removed') return;
    const next = own[index + 1];
    const stretch = span(change.text, change.text);
    stretch.title = `${change.text} from ${since(change, true)} until ${next ? since(next, true) : 'now'}`;
    stretch.style.gridColumn = `${changes.indexOf(change) + 1} / ${next ? changes.indexOf(next) + 1 : -1}`;
    track.append(stretch);
  });
  return track;
}
