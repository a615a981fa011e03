// One row for each phone and cause, so that a phone that retries hides no other.
import { $, div, span } from './dom.js';
import { number, time } from './format.js';
import { listing } from './listing.js';
import { whoLink } from './route.js';

const cells = (group) => [
  div('failure',
    span('badge bad', group.code), ' ', whoLink(group.who),
    div('muted', group.sentence)),
  span('time', number(group.count)),
  div('muted time', time(group.last), group.count > 1 && div('', `first ${time(group.first)}`)),
];

export const failures = listing($('#failures'), 'failures/groups', {
  headings: ['Cause and phone', 'Times', 'Last'],
  cells,
  nothing: ({ search }) => [search.trim() ? 'No failure matches.' : 'Nothing has been refused or dropped.'],
});
