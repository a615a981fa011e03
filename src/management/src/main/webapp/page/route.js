// The fragment is #TAB or #TAB/WHO, so that a view can be bookmarked.

import { el } from './dom.js';

const TABS = ['phones', 'calls', 'sms', 'failures', 'subscribers', 'network', 'day'];

export function route() {
  const [tab, who = ''] = location.hash.slice(1).split('/');
  return { tab: TABS.includes(tab) ? tab : TABS[0], who: decoded(who) };
}

/** Opens a phone's history beside the list. */
export function whoLink(who, text = who) {
  const { tab, who: shown } = route();
  const href = `#${tab}/${encodeURIComponent(who)}`;
  return el('a', { href, title: who, className: who === shown ? 'who chosen' : 'who' }, text);
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
