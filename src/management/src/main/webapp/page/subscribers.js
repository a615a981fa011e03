import { action } from './action.js';
import { call, download } from './api.js';
import { $, rowButton, span } from './dom.js';
import { listing } from './listing.js';
import { may } from './roles.js';
import { whoLink } from './route.js';
import { addSubscriber, editSubscriber } from './subscriber-form.js';

function cells(subscriber) {
  const remove = action(
    () => call('DELETE', 'subscribers', { who: subscriber.impi }).then(() => `${subscriber.imsi} is removed.`),
    () => `Remove ${subscriber.imsi} and its keys? Its phone will be de-registered.`);
  const bar = action(
    () => call('POST', subscriber.barred ? 'subscribers/unbar' : 'subscribers/bar', { who: subscriber.impi })
      .then(() => `${subscriber.imsi} ${subscriber.barred ? 'may register again' : 'is barred'}.`),
    () => (subscriber.barred ? '' : `Bar ${subscriber.imsi}? Its registration and its calls will end.`));
  const barButton = rowButton(subscriber.barred ? 'Unbar' : 'Bar', subscriber.imsi, bar);
  barButton.dataset.key = `barring ${subscriber.imsi}`;
  const state = subscriber.registered ? span('badge good', 'registered') : span('muted', 'not registered');
  const proofs = [subscriber.auth, subscriber.password && 'password'];
  return [
    whoLink(subscriber.impi, subscriber.imsi),
    subscriber.msisdn,
    proofs.filter(Boolean).join(', '),
    subscriber.barred ? span('badge bad', 'barred') : state,
    may('Maintainer') && span('actions',
      rowButton('Edit', subscriber.imsi, action(() => editSubscriber(subscriber.imsi))),
      barButton,
      rowButton('Remove', subscriber.imsi, remove)),
  ];
}

export const subscribers = listing($('#subscribers'), 'subscribers', {
  headings: ['IMSI', 'Number', 'Authentication', 'State', ''],
  cells,
  nothing: ({ search }) => [search ? 'No subscriber matches.' : 'There is no subscriber yet.'],
});

$('#add-subscriber').onclick = addSubscriber;
$('#first-add').onclick = () => {
  location.hash = '#subscribers';
  addSubscriber();
};
$('#first-import').onclick = () => {
  location.hash = '#subscribers';
  $('#drop input').click();
};
$('#export').onclick = action(() => download('subscribers/export', {}, 'subscribers.csv'));
$('#export-keys').onclick = action(
  () => download('subscribers/export-with-keys', {}, 'subscribers-with-keys.csv'),
  () => 'Whoever has this file can clone every SIM. The export is logged. Go on?');
