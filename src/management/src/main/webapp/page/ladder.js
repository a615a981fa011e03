import { div, el, span } from './dom.js';
import { time } from './format.js';

const label = ({ text, detail }) => [el('b', {}, text), ' ', span('muted', detail)];

// The name of a request ends in R. The HSS sends RTR and PPR, and answers the other requests.
const goesToHss = (command) => command.endsWith('R') !== /^(RT|PP)/.test(command);

function rung(event) {
  switch (event.kind) {
    case 'from-phone':
      return div('arrow access right', ...label(event));
    case 'to-phone':
      return div('arrow access left', ...label(event));
    case 'hss':
      return div(`arrow cx ${goesToHss(event.text) ? 'right' : 'left'}`, ...label(event));
    case 'to-policy':
      return div('arrow cx right', ...label(event));
    case 'from-policy':
      return div('arrow cx left', ...label(event));
    case 'sa':
      return div('note', span(`badge ${event.text}`, `${event.detail.split(',')[0]} ${event.text}`));
    default:
      return div('note refusal', ...label(event));
  }
}

export function ladder(events) {
  const far = events.some(({ kind }) => kind.endsWith('-policy')) ? 'HSS, PCRF or PCF' : 'HSS';
  const ends = ['Phone', 'Sallyport', far].map((name) => span('', name));
  return div('ladder',
    div('ends', ...ends),
    el('ol', {}, ...events.map((event) => el('li', { title: `${event.text} ${event.detail}` },
      span('muted time', time(event.at, true)),
      div('rails', rung(event))))));
}
