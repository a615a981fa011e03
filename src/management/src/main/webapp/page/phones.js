import { $, div, el, span } from './dom.js';
import { time } from './format.js';
import { listing } from './listing.js';
import { whoLink } from './route.js';

const MECHANISMS = { ipsec: 'IPsec', tls: 'TLS', giba: 'Early IMS', 'aka-unprotected': 'Unprotected' };

function cells(phone) {
  const telephone = phone.identities.find((uri) => uri.startsWith('tel:'))?.slice('tel:'.length);
  const without = phone.mechanism === 'tls' ? 'connection closed' : 'none';
  return [
    div('', whoLink(phone.impi, phone.impi.split('@')[0] || phone.impi),
      div('muted', telephone ?? phone.identities[0]),
      phone.contact && div(phone.contact === 'emergency' ? 'badge bad' : 'muted', phone.contact.split(' of ')[0])),
    span(`badge ${phone.mechanism}`, MECHANISMS[phone.mechanism]),
    phone.algorithms
      ? el('code', {}, ...phone.algorithms.split(/[/ ]/).map((name) => div('', name)))
      : span('muted', without),
    div('', phone.address, div('muted', phone.transport)),
    span('muted time', phone.expires && time(phone.expires)),
  ];
}

function nothing({ search, mechanism }) {
  const who = search.trim();
  if (mechanism) {
    return [`No phone${who ? ' that matches' : ''} is registered with the mechanism ${MECHANISMS[mechanism]}.`];
  }
  return who
    ? ['No registered phone matches. ', whoLink(who, `Why is ${who} not registered?`)]
    : ['No phone is registered.', advice];
}

const advice = el('p');

export function showWhereToRegister({ listen, domain }) {
  const reachable = listen.filter((address) => !/^(127\.|::1$)/.test(address));
  advice.hidden = listen.length === 0;
  advice.textContent = reachable.length > 0
    ? `Have the packet core give phones ${reachable.join(' or ')} as their P-CSCF. The home domain is ${domain}. A phone that is refused appears under Failures.`
    : 'The P-CSCF listens only on loopback, which no handset can reach. Put an address of the phones\' network in the setting listen.';
}

export const phones = listing($('#phones'), 'phones', {
  headings: ['Phone', 'Mechanism', 'Algorithms', 'Address', 'Expires'],
  cells,
  nothing,
});
