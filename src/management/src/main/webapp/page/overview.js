import { PROMPTLY, get } from './api.js';
import { $, div, el } from './dom.js';
import { number } from './format.js';
import { showWhereToRegister } from './phones.js';
import { view } from './view.js';

const tile = (name, value, className = '') =>
  div('card', el('dt', {}, name), el('dd', { className }, value));

function networkTile(peers) {
  const down = peers.filter(({ state }) => state === 'down').length;
  return tile('Network', el('a', { href: '#network' }, down > 0 ? `${down} down` : 'No fault'), down > 0 ? 'bad' : 'good');
}

function pairTiles({ serving, standby, lagMillis }) {
  return [
    tile('Serving P-CSCF', serving ?? 'None', serving ? 'good' : 'bad'),
    tile('Standby', standby ? `${standby}, ${number(lagMillis)} ms behind` : 'None', standby ? 'good' : 'bad'),
  ];
}

const load = () => Promise.all(['status', 'peers'].map((path) => get(path, {}, { seconds: PROMPTLY })));

export const overview = view($('#overview'), load, ([status, peers]) => {
  $('#domain').textContent = status.domain;
  $('#first-step').hidden = !(status.hss.builtIn && status.serving.database && status.subscribers === 0);
  showWhereToRegister(status);
  const refusals = Object.values(status.refusals).reduce((sum, count) => sum + count, 0);
  const nodes = Object.entries(status.cluster);
  const alone = status.serving.pcscf ? 'No HSS' : status.homeNetwork ? 'No home network' : 'Not serving';
  const faults = status.hostFaults.map((fault) => tile('Fault', fault, 'bad'));
  const trouble = !status.serving.database ? 'No database' : nodes.length > 0 ? 'Waiting for a node' : alone;
  return [
    tile('State', status.ready ? 'Ready' : faults.length > 0 ? 'No network' : trouble, status.ready ? 'good' : 'bad'),
    ...faults,
    ...(status.pair ? pairTiles(status.pair) : []),
    ...('scscf' in status.serving ? [tile('Registrations', number(status.registrations))] : []),
    ...('pcscf' in status.serving ? [tile('SA sets', number(status.saSets)), tile('Calls', number(status.calls.inProgress))] : []),
    networkTile(peers),
    tile('Subscribers', number(status.subscribers)),
    tile('Refusals since the start', number(refusals)),
    tile('IPsec back end', status.backend.name),
    ...nodes.map(([node, roles]) =>
      roles.length > 0 ? tile(`Node ${node}`, roles.join(', ')) : tile(`Node ${node}`, 'Away', 'bad')),
  ];
});
