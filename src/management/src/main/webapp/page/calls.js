// The calls in progress, and below them the latest records.
import { action } from './action.js';
import { call as request, download, get } from './api.js';
import { $, div, rowButton, span, table } from './dom.js';
import { time } from './format.js';
import { listing } from './listing.js';
import { may } from './roles.js';
import { whoLink } from './route.js';
import { view } from './view.js';

const RECORDS_SHOWN = 50;
const FINE = ['hung-up', 'cancelled', 'operator'];

const short = (uri) => uri.replace(/^(tel|sips?):/, '').split(/[;@]/)[0] || uri;
const length = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;

function party({ identity, impi, address, bearer, bearerDetail }, note) {
  const fate = span(`badge ${bearer === 'granted' && !bearerDetail ? 'good' : 'bad'}`, `bearer ${bearer}`);
  fate.title = bearerDetail;
  return div('',
    impi || address ? whoLink(impi || address, short(identity)) : short(identity),
    note && div('muted', note),
    bearer !== 'none' && div('', fate));
}

function parties(call) {
  const dialled = short(call.dialled) !== short(call.callee.identity) && `dialled ${short(call.dialled)}`;
  return [
    span('muted time', time(call.started)),
    party(call.caller),
    party(call.callee, [dialled, call.nextHop && `by ${call.nextHop}`].filter(Boolean).join(', ')),
  ];
}

function inProgress(call) {
  const end = action(
    () => request('POST', 'calls/end', { who: call.id }).then(() => 'The call is ended.'),
    () => `End the ${call.emergency ? 'EMERGENCY ' : ''}call from ${short(call.caller.identity)} to ${short(call.destination)}?`);
  return [
    ...parties(call),
    div('', span(`badge ${call.emergency ? 'bad' : 'good'}`, call.emergency ? `emergency, ${call.state}` : call.state),
      call.answered && div('muted time', length(call.seconds))),
    may('Operator') && rowButton('End', `the call of ${short(call.caller.identity)} at ${time(call.started)}`, end),
  ];
}

const ended = (call) => [
  ...parties(call),
  span('muted time', call.answered && length(call.seconds)),
  div('', span(`badge ${FINE.includes(call.cause) ? '' : 'bad'}`, call.cause === 'failed' ? `failed ${call.status}` : call.cause),
    div('muted', `by the ${call.endedBy}`), call.detail && div('muted', call.detail)),
];

const current = listing($('#calls'), 'calls', {
  headings: ['Started', 'Caller', 'Callee', 'State', ''],
  cells: inProgress,
  nothing: ({ who }) => [who.trim() ? 'That party has no call in progress.' : 'No call is in progress.'],
});

const records = view($('#call-records'), () => get('calls/records/latest', { limit: RECORDS_SHOWN }), (rows) => [
  rows.length > 0
    ? table(['Started', 'Caller', 'Callee', 'Length', 'End'], rows.map(ended))
    : div('empty', 'No call has ended yet.'),
]);

export const calls = () => Promise.all([current(), records()]);

$('#export-calls').onclick = action(() => download('calls/records/export', {}, 'calls.csv'));
