import { PROMPTLY, get } from './api.js';
import { $, div, el } from './dom.js';
import { number } from './format.js';
import { view } from './view.js';

const tile = (name, value, className = '') =>
  div('card', el('dt', {}, name), el('dd', { className }, value));

const load = () => get('status', {}, { seconds: PROMPTLY });

export const overview = view($('#overview'), load, (status) => {
  $('#domain').textContent = status.domain;
  const refusals = Object.values(status.refusals).reduce((sum, count) => sum + count, 0);
  const nodes = Object.entries(status.cluster);
  const alone = status.serving.pcscf ? 'No HSS' : status.homeNetwork ? 'No home network' : 'Not serving';
  const faults = status.hostFaults.map((fault) => tile('Fault', fault, 'bad'));
  const trouble = !status.serving.database ? 'No database' : nodes.length > 0 ? 'Waiting for a node' : alone;
  return [
    tile('State', status.ready ? 'Ready' : faults.length > 0 ? 'No network' : trouble, status.ready ? 'good' : 'bad'),
    ...faults,
    ...('scscf' in status.serving ? [tile('Registrations', number(status.registrations))] : []),
    ...('pcscf' in status.serving ? [tile('SA sets', number(status.saSets)), tile('Calls', number(status.calls.inProgress))] : []),
    ...Object.entries(status.calls.policyFunctions).map(([via, { connected }]) =>
      tile(via === 'rx' ? 'PCRF' : 'PCF', connected ? 'Connected' : 'Not connected', connected ? 'good' : 'bad')),
    ...[status.homeNetwork ?? [], status.hops].flat().map(({ address, connected }) =>
      tile(address, connected ? 'Up' : 'Down', connected ? 'good' : 'bad')),
    tile('Subscribers', number(status.subscribers)),
    tile('Refusals since the start', number(refusals)),
    tile('IPsec back end', status.backend.name),
    ...nodes.map(([node, roles]) =>
      roles.length > 0 ? tile(`Node ${node}`, roles.join(', ')) : tile(`Node ${node}`, 'Away', 'bad')),
  ];
});
