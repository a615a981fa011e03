// Everything on the page is made here. Strings become text nodes, never markup.

export const $ = (selector, within = document) => within.querySelector(selector);

export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

export const span = (className, ...children) => el('span', { className }, ...children);

export const div = (className, ...children) => el('div', { className }, ...children);

export const button = (text, onclick, className = '') =>
  el('button', { type: 'button', onclick, className }, text);

/** A button in a row. Its label names the row, for screen readers and for the focus to come back to. */
export const rowButton = (text, row, onclick) => Object.assign(button(text, onclick, 'quiet'), { ariaLabel: `${text} ${row}` });

/** Each row is an array of cells. On a narrow screen a cell shows its own heading. */
export function table(headings, rows) {
  const line = (tag, cells) => el('tr', {}, ...cells.map((content, column) => {
    const cell = el(tag, {}, content);
    cell.dataset.heading = headings[column];
    return cell;
  }));
  return div('scroll', el('table', {},
    el('thead', {}, line('th', headings)),
    el('tbody', {}, ...rows.map((cells) => line('td', cells)))));
}

/** Shows the text, or hides the element if there is none. */
export function say(element, text) {
  element.textContent = text;
  element.hidden = !text;
}
