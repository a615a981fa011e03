// One phone: its verdict, what can be done to it, and its history.

import { action } from './action.js';
import { call, download, get } from './api.js';
import { $, div, el } from './dom.js';
import { time } from './format.js';
import { ladder } from './ladder.js';
import { route, whoLink } from './route.js';
import { timeline } from './timeline.js';
import { view } from './view.js';

const about = () => ({ who: route().who });
const fileName = () => route().who.split('@')[0].replace(/[^\w+-]/g, '_');

const MOST_NAMED = 10;
const UNREACHABLE = 'no subscription to the reg event, or a closed TLS connection';

const userOf = (impi) => impi.split('@')[0] || impi;
const counted = (phones) => (phones.length === 1 ? '1 phone' : `${phones.length} phones`);

function named(impis) {
  const more = impis.length - MOST_NAMED;
  return impis.slice(0, MOST_NAMED).map(userOf).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

const sharing = (phones) => div('notice',
  el('p', {}, `${counted(phones)} are registered here, and the buttons act on all of them. To act on one, open it:`),
  div('buttons', ...phones.slice(0, MOST_NAMED).map((impi) => whoLink(impi, userOf(impi))),
    phones.length > MOST_NAMED && 'Search Phones for the others.'));

const notice = (verdict, before = '') => div(`notice ${verdict.good ? 'good' : 'bad'}`,
  el('strong', {}, before, verdict.code),
  el('p', {}, verdict.sentence),
  verdict.cure && el('p', {}, verdict.cure));

const several = (contacts) => div('notice',
  ...contacts.slice(0, MOST_NAMED).map(({ impi, contact, mechanism, address }) =>
    el('p', {}, `${userOf(impi)}${contact && ` (${contact})`}: ${mechanism} at ${address}`)));

function draw({ verdict, lastCall, lastMessage, events, phones, saSets, contacts }) {
  $('#verdict').replaceChildren(notice(verdict),
    ...lastCall ? [notice(lastCall.verdict, `Last call, ${time(lastCall.call.started)}: `)] : [],
    ...lastMessage ? [notice(lastMessage.verdict, `Last SMS, ${time(lastMessage.at)}: `)] : [],
    ...contacts.some(({ contact }) => contact) ? [several(contacts)] : [],
    ...phones.length > 1 ? [sharing(phones)] : []);
  const sets = timeline(events, saSets);
  return [
    ...sets ? [el('h3', {}, 'SA sets'), sets] : [],
    ...events.length > 0 ? [el('h3', {}, 'Messages'), ladder(events)] : [],
  ];
}

const history = view($('#history'), () => get('why', about()), draw);

export async function detail() {
  const { tab, who } = route();
  $('#detail').hidden = !who;
  $('#close').href = `#${tab}`;
  if (!who) {
    closed();
    return;
  }
  // The buttons act on the name in the title, so another phone's verdict must not stay below it.
  const other = $('#who').textContent !== who;
  $('#who').textContent = who;
  if (other) {
    $('#detail').classList.add('loading');
    $('#who').focus({ preventScroll: true });
  }
  await history();
  if (route().who === who) $('#detail').classList.remove('loading');
  if (other) $('#who').scrollIntoView({ block: 'nearest' });
}

/** The keyboard goes back to the name that was opened. */
function closed() {
  const was = $('#who').textContent;
  $('#who').textContent = '';
  if (was && (document.activeElement === document.body || $('#detail').contains(document.activeElement))) {
    const links = [...document.querySelectorAll('section:not([hidden]) a.who')];
    (links.find((link) => link.title === was) ?? $('nav [aria-current]')).focus();
  }
}

$('#detail').onkeydown = ({ key }) => {
  if (key === 'Escape') $('#close').click();
};

/** Asks the server, because phones may have come to an address since it was drawn. */
async function question(verb, alwaysAsk) {
  const { phones } = await get('why', about());
  if (phones.length > 1) return `${verb} all ${counted(phones)} at ${route().who}? They are ${named(phones)}.`;
  return alwaysAsk ? `${verb} ${route().who}?` : '';
}

/** Resolves to the IMPIs of those that were sent a NOTIFY, and of the others. */
async function actOn(path) {
  const phones = await (await call('POST', `registrations/${path}`, { ...about(), details: true })).json();
  return [true, false].map((sent) => phones.filter(({ notified }) => notified === sent).map(({ impi }) => impi));
}

const report = (impis, before, after = '') => (impis.length > 0 ? `${before} ${counted(impis)}: ${named(impis)}.${after} ` : '');

$('#reauthenticate').onclick = action(async () => {
  const [told, untold] = await actOn('reauthenticate');
  return report(told, 'A request to register again was sent to')
    + report(untold, 'Nothing could be sent to', ` The cause is ${UNREACHABLE}. The next REGISTER will be challenged.`);
}, () => question('Re-authenticate', false));
$('#deregister').onclick = action(async () => {
  const [told, untold] = await actOn('deregister');
  return report(told, 'De-registered and notified')
    + report(untold, 'De-registered, but could not notify,', ` The cause is ${UNREACHABLE}.`);
}, () => question('De-register', true));
$('#trace').onclick = action(() => download('trace', about(), `${fileName()}.pcapng`));
$('#esp-keys').onclick = action(
  () => download('trace/esp-with-keys', about(), 'esp_sa'),
  () => "Whoever has this file can read and forge the phone's ESP. The export is logged. Go on?");
