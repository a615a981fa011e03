// The latest short messages, and a form that sends one.
import { action } from './action.js';
import { call, get } from './api.js';
import { $, div, span, table } from './dom.js';
import { time } from './format.js';
import { afterTyping } from './listing.js';
import { whoLink } from './route.js';
import { view } from './view.js';

const SHOWN = 50;
const TONES = { delivered: 'good', expired: 'bad', failed: 'bad' };

const party = (name) => (/^\+?\d+$/.test(name) ? whoLink(name) : name);

const cells = (message) => [
  span('muted time', time(message.submitted)),
  party(message.from),
  party(message.to),
  div('', span(`badge ${TONES[message.state] ?? ''}`, message.state),
    message.part && div('muted', `part ${message.part}`), message.detail && div('muted', message.detail)),
  message.text ?? '',
];

const withText = $('#sms-texts input');
const who = $('#sms-who');

const load = () => get(withText.checked ? 'sms/with-text' : 'sms', { who: who.value, limit: SHOWN });

export const sms = view($('#sms .rows'), load, (rows) => [
  rows.length > 0
    ? table(['Submitted', 'From', 'To', 'State', withText.checked ? 'Text' : ''], rows.map(cells))
    : div('empty', 'There is no such SMS yet.'),
]);

withText.onchange = sms;
who.oninput = afterTyping(sms);

const form = $('#sms form');
form.onsubmit = (event) => event.preventDefault();
$('button', form).onclick = action(async () => {
  await call('POST', 'sms', { to: form.to.value }, { body: form.text.value });
  form.text.value = '';
  return 'The message is stored.';
});
