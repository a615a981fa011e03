// A plot of stacked bars, one for each interval. The bars are SVG that stretches, and the text is HTML, which does not.
import { div, el, span, table } from './dom.js';
import { minute, number } from './format.js';

const HOURS_BETWEEN_TICKS = 4;

function shape(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** A round number that is at least this, and whose half is whole. */
function ceiling(most) {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(most, 1)));
  return [1, 2, 4, 6, 8, 10].map((factor) => factor * magnitude).find((top) => top >= Math.max(most, 2));
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);

function column({ at, interval }, index, series, top) {
  const bar = (className, y, height) => shape('rect', { class: className, x: index, width: 1, y, height });
  if (!interval) return shape('g', {}, shape('title', {}, `${minute(at)}: the server did not run`), bar('absent', 0, 100));
  const present = series.filter(({ value }) => value(interval) > 0);
  // One failure beside a bar of thousands must still be seen.
  const scale = 100 / Math.min(top, 100 * sum(present.map(({ value }) => value(interval))));
  let y = 100;
  const bars = present.map(({ value, colour }) => {
    const height = scale * value(interval);
    y -= height;
    return bar(`bar ${colour}`, y, height);
  });
  const figures = present.map(({ name, value }) => `${name} ${number(value(interval))}`).join(', ') || 'none';
  return shape('g', {}, shape('title', {}, `${minute(at)}: ${figures}`), bar('hover', 0, 100), ...bars);
}

function ticks(slots) {
  const hour = ({ at }) => at.toDateString() + at.getHours();
  return slots.flatMap((slot, index) => {
    if (index === 0 || hour(slot) === hour(slots[index - 1]) || slot.at.getHours() % HOURS_BETWEEN_TICKS !== 0) return [];
    const tick = span('', minute(slot.at));
    tick.style.left = `${100 * index / slots.length}%`;
    return [tick];
  });
}

function figures(title, slots, series) {
  const summary = el('summary', {}, 'As a table');
  summary.dataset.key = title;
  const rows = slots.filter(({ interval }) => interval && series.some(({ value }) => value(interval) > 0)).reverse()
    .map(({ at, interval }) => [minute(at), ...series.map(({ value }) => number(value(interval)))]);
  return rows.length > 0 && el('details', {}, summary, table(['From', ...series.map(({ name }) => name)], rows));
}

/** A slot is a time and its interval, if it has one. A series has a name, a colour, its value in an interval, and a legend. */
export function plot(title, summary, slots, series) {
  const top = ceiling(Math.max(...slots.map(({ interval }) => (interval ? sum(series.map(({ value }) => value(interval))) : 0))));
  const bars = shape('svg', { viewBox: `0 0 ${slots.length} 100`, preserveAspectRatio: 'none', role: 'img', 'aria-label': `${title}: ${summary}` },
    ...slots.map((slot, index) => column(slot, index, series, top)));
  return el('figure', { className: 'plot' },
    el('figcaption', {}, el('b', {}, title), ' ', span('muted', summary)),
    div('scale muted', ...[top, top / 2, 0].map((value) => span('', number(value)))),
    bars,
    div('hours muted', ...ticks(slots)),
    div('legend', ...series.filter(({ legend }) => legend).map(({ colour, legend }) => span(colour, ...legend))),
    figures(title, slots, series));
}
