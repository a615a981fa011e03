import { get, hasSession, signOut } from './api.js';
import { calls } from './calls.js';
import { day } from './day.js';
import { detail } from './detail.js';
import { $, say } from './dom.js';
import { failures } from './failures.js';
import { acceptFiles } from './import.js';
import { network } from './network.js';
import { overview } from './overview.js';
import { phones } from './phones.js';
import { assume } from './roles.js';
import { route } from './route.js';
import { askForUser } from './signin.js';
import { sms } from './sms.js';
import { subscribers } from './subscribers.js';

const PAUSE = 3000;
const LISTS = { phones, calls, sms, failures, subscribers, network, day };

async function refresh() {
  if (!hasSession()) return;
  const { tab } = route();
  for (const name of Object.keys(LISTS)) {
    $(`#${name}`).hidden = name !== tab;
    $(`nav a[href="#${name}"]`).ariaCurrent = name === tab ? 'page' : null;
  }
  await Promise.all([overview(), LISTS[tab](), detail()]);
}

/** The pause starts after the answers, so a busy server is asked less often. */
async function keepFresh() {
  if (!document.hidden) await refresh();
  setTimeout(keepFresh, PAUSE);
}

/** The page is not loaded anew until the next sign-in, because the server may be gone. */
async function leave({ detail: why }) {
  $('#subscriber').close();
  $('#app').hidden = true;
  for (const part of document.querySelectorAll('.rows, #overview, #import, #verdict, #history, #who, #toast')) {
    part.replaceChildren();
  }
  await askForUser(why);
  location.reload();
}

async function signOutAndTell() {
  say($('#sign-in-notice'), await signOut().then(() => 'You have signed out.', (failure) => (failure.status === 401
    ? failure.message
    : 'The sign-out did not reach the server. This tab has forgotten the session, but the server may accept it for another 30 minutes.')));
}

// A reverse proxy need not tell the server that it spoke to the browser in clear.
if (!isSecureContext) {
  $('#in-clear').hidden = false;
  await new Promise(() => {});
}
window.addEventListener('session-ended', leave);
if (!hasSession()) await askForUser('');
try {
  const caller = await get('session');
  assume(caller.role);
  $('#caller').textContent = `${caller.name} · ${caller.role}`;
  $('#sign-out').onclick = signOutAndTell;
  acceptFiles();
  window.addEventListener('hashchange', refresh);
  window.addEventListener('changed', refresh);
  document.addEventListener('visibilitychange', refresh);
  keepFresh();
} catch (failure) {
  say($('#trouble'), `${failure.message} Load the page again.`);
}
$('#app').hidden = !hasSession();
