import { hasSession } from './api.js';
import { el } from './dom.js';

/**
 * Returns a function that loads data and draws it into the target. An answer that a later request
 * has overtaken is dropped. One that changes nothing leaves the selection alone.
 */
export function view(target, load, draw) {
  let latest = 0;
  let drawn;
  return async () => {
    const turn = ++latest;
    let state;
    let make;
    try {
      const data = await load();
      state = JSON.stringify([location.hash, data]);
      make = () => draw(data);
    } catch (failure) {
      state = failure.message;
      make = () => [el('p', { className: 'notice bad' }, failure.message)];
    }
    if (hasSession() && turn === latest && state !== drawn) {
      drawn = state;
      redraw(target, make());
    }
  };
}

const CONTROLS = 'a, button:enabled, summary';
const nameOf = (control) => control.dataset.key ?? control.ariaLabel ?? `${control.getAttribute('href')} ${control.textContent}`;

/** The keyboard stays on the same control, or if that has gone, at the start of the same part. */
function redraw(target, children) {
  const named = (name) => [...target.querySelectorAll(CONTROLS)].filter((control) => nameOf(control) === name);
  const focused = document.activeElement;
  const name = target.contains(focused) && focused !== target && nameOf(focused);
  const nth = named(name).indexOf(focused);
  const unfolded = [...target.querySelectorAll('details[open] > summary')].map(nameOf);
  target.replaceChildren(...children);
  for (const summary of unfolded.flatMap(named)) summary.parentElement.open = true;
  if (name === false) return;
  target.tabIndex = -1;
  (named(name)[nth] ?? named(name)[0] ?? target).focus({ preventScroll: true });
}
