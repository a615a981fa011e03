import { getPage } from './api.js';
import { $, button, div, span, table } from './dom.js';
import { number } from './format.js';
import { view } from './view.js';

const SIZE = 25;
const TYPING_PAUSE = 200;

/** A table that the server searches and pages. The section's form holds the query. */
export function listing(section, path, { headings, cells, nothing }) {
  const form = $('form', section);
  let offset = 0;

  async function load() {
    const query = { ...Object.fromEntries(new FormData(form)), offset, limit: SIZE };
    const page = await getPage(path, query);
    if (query.offset === offset && offset > 0 && offset >= page.total) {
      offset = lastOffset(page.total);
      return load();
    }
    return { ...page, query };
  }

  function draw({ rows, total, query }) {
    if (rows.length === 0) return [div('empty', ...nothing(query))];
    const step = (text, to) => Object.assign(button(text, () => go(to)), {
      disabled: to === query.offset || to < 0 || to >= total,
    });
    const range = `${number(query.offset + 1)}–${number(query.offset + rows.length)}`;
    return [
      table(headings, rows.map(cells)),
      div('pager',
        span('muted', `${range} of ${number(total)}`),
        step('First', 0),
        step('Previous', query.offset - SIZE),
        step('Next', query.offset + SIZE),
        step('Last', lastOffset(total))),
    ];
  }

  const refresh = view($('.rows', section), load, draw);

  function go(to) {
    offset = to;
    refresh();
  }

  form.onsubmit = (event) => event.preventDefault();
  form.oninput = afterTyping(() => go(0));
  return refresh;
}

export function afterTyping(work) {
  let typing;
  return () => {
    clearTimeout(typing);
    typing = setTimeout(work, TYPING_PAUSE);
  };
}

const lastOffset = (total) => Math.max(0, Math.ceil(total / SIZE) - 1) * SIZE;
