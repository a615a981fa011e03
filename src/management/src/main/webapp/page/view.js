import { hasSession } from './api.js';
import { el } from './dom.js';

/**
 * Returns a function that loads data and draws it into the target. An answer that a later request
 * has overtaken is dropped. One that changes nothing leaves focus and selection alone.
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
      target.replaceChildren(...make());
    }
  };
}
