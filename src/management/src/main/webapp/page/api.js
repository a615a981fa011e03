// The session's token is kept for this tab alone, and is sent only by this file.

const TOKEN = 'sallyport-token';

// How many seconds to wait. A server that hangs keeps its connections open, and would look well.
const PATIENCE = 20;
export const PROMPTLY = 5;
export const UNHURRIED = 3600;

export const hasSession = () => sessionStorage.getItem(TOKEN) !== null;

/** Resolves to the response, or fails with the server's sentence. */
export async function call(method, path, query = {}, { body, authorization, seconds = PATIENCE } = {}) {
  const headers = { Authorization: authorization ?? `Bearer ${sessionStorage.getItem(TOKEN)}` };
  if (body) headers['Content-Type'] = 'application/octet-stream';
  const signal = AbortSignal.timeout(seconds * 1000);
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, { method, headers, body, signal })
    .catch(() => {
      const changes = method !== 'GET' && path !== 'session' && !query.dryRun;
      throw new Error(`The server does not answer.${changes ? ' It may still carry out the request.' : ''}`);
    });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  const sentence = problem.error ?? `The server answered HTTP ${response.status}.`;
  if (response.status === 401 && !authorization) forgetSession(sentence);
  throw Object.assign(new Error(sentence), { status: response.status, fields: problem.fields });
}

export const get = async (path, query, options) => (await call('GET', path, query, options)).json();

export async function getPage(path, query) {
  const response = await call('GET', path, query);
  return { rows: await response.json(), total: Number(response.headers.get('X-Total-Count')) };
}

export async function download(path, query, name) {
  const url = URL.createObjectURL(await (await call('GET', path, query, { seconds: UNHURRIED })).blob());
  Object.assign(document.createElement('a'), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export async function signIn(name, password) {
  const octets = String.fromCharCode(...new TextEncoder().encode(`${name}:${password}`));
  const response = await call('POST', 'session', {}, { authorization: `Basic ${btoa(octets)}` });
  sessionStorage.setItem(TOKEN, (await response.json()).token);
}

/** The tab forgets the session at once, since whoever signs out may not stay for the answer. */
export function signOut() {
  const authorization = `Bearer ${sessionStorage.getItem(TOKEN)}`;
  forgetSession('Signing out…');
  return call('DELETE', 'session', {}, { authorization, seconds: PROMPTLY });
}

function forgetSession(why) {
  if (!hasSession()) return;
  sessionStorage.removeItem(TOKEN);
  window.dispatchEvent(new CustomEvent('session-ended', { detail: why }));
}
