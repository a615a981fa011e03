// The nodes that this one depends on, each with its state.
import { get } from './api.js';
import { $, el, span, table } from './dom.js';
import { view } from './view.js';

// A part without a sentence for "none" is left out while it is empty.
const PARTS = [
  { kind: 'hss', title: 'HSS', use: 'Kind', none: 'This node has no I- or S-CSCF, so it uses no HSS.' },
  { kind: 'home-network', title: 'Home network', use: 'Role' },
  { kind: 'policy', title: 'Policy function', use: 'Kind', none: 'None, so calls get no bearers. Name one in the setting pcrf or pcf.' },
  { kind: 'route', title: 'Routes', use: 'For', none: 'None at this node. Calls to other networks need the setting routes.' },
  { kind: 'server', title: 'Application servers', use: 'Address', none: 'None at this node. They are named in the setting application-servers.' },
  { kind: 'application', title: 'SIP applications', use: 'Runs' },
];

const cells = ({ name, use, state, detail }) => [name, use, span(`badge ${state}`, state), span('muted', detail)];

export const network = view($('#network .rows'), () => get('peers'), (peers) => PARTS.flatMap(({ kind, title, use, none }) => {
  const rows = peers.filter((peer) => peer.kind === kind).map(cells);
  if (rows.length === 0 && !none) return [];
  return [el('h3', {}, title), rows.length > 0 ? table(['Name', use, 'State', 'Detail'], rows) : el('p', { className: 'none' }, none)];
}));
