// The last day's registrations, calls and failures.
import { get } from './api.js';
import { $, el } from './dom.js';
import { number } from './format.js';
import { plot, sum } from './plot.js';
import { view } from './view.js';

const NAMED = 6;

/** The commonest names of a field get a series each, and the others share one. */
function commonest(intervals, field, label) {
  const total = (value) => sum(intervals.map(value));
  const of = (names) => (interval) => sum(names.map((name) => interval[field][name] ?? 0));
  const names = [...new Set(intervals.flatMap((interval) => Object.keys(interval[field])))]
    .sort((one, other) => total(of([other])) - total(of([one])));
  const series = (name, value, colour, shown) => ({ name, value, colour, legend: [shown, ` ${number(total(value))}`] });
  return {
    total: total(of(names)),
    series: [
      ...names.slice(0, NAMED).map((name, rank) => series(name, of([name]), `series-${rank}`, label(name))),
      ...names.length > NAMED ? [series('others', of(names.slice(NAMED)), 'series-rest', 'others')] : [],
    ],
  };
}

function toFailures(code) {
  const search = $('#failures [name=search]');
  const onclick = () => {
    search.value = code;
    search.form.dispatchEvent(new Event('input'));
    $('nav a[href="#failures"]').focus();
  };
  return el('a', { href: '#failures', onclick }, code);
}

function draw({ start, seconds, count, intervals }) {
  const byStart = new Map(intervals.map((interval) => [Date.parse(interval.start), interval]));
  const slots = Array.from({ length: count }, (unused, index) => Date.parse(start) + index * seconds * 1000)
    .map((at) => ({ at: new Date(at), interval: byStart.get(at) }));
  const registered = ({ registrations }) => registrations;
  const calls = commonest(intervals, 'calls', (cause) => cause);
  const failures = commonest(intervals, 'failures', toFailures);
  return [
    plot('Registrations', `at most ${number(Math.max(0, ...intervals.map(registered)))} at once`, slots,
      [{ name: 'registered', value: registered, colour: 'series-0' }]),
    plot('Calls', `${number(calls.total)} ended`, slots, calls.series),
    plot('Failures', `${number(failures.total)} refused or dropped`, slots, failures.series),
    el('p', { className: 'none' }, `Each bar is ${seconds / 60} minutes at this node. Grey is when the server did not run.`),
  ];
}

export const day = view($('#day .rows'), () => get('day'), draw);
