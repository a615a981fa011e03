import { $, say } from './dom.js';

let fading;

/** A click handler that does the work once at a time, and tells how it went. */
export function action(work, question = () => '') {
  return async ({ currentTarget: pressed }) => {
    pressed.disabled = true;
    try {
      const place = location.hash;
      const text = await question();
      // The work acts on what the page shows now, which must be what the question was about.
      if (place !== location.hash || (text && !confirm(text))) return;
      toast(await work() ?? '', 'good');
      window.dispatchEvent(new Event('changed'));
    } catch (failure) {
      toast(failure.message, 'bad');
    } finally {
      pressed.disabled = false;
    }
  };
}

function toast(text, tone) {
  $('#toast').className = `notice ${tone}`;
  say($('#toast'), text);
  clearTimeout(fading);
  fading = setTimeout(() => say($('#toast'), ''), 10_000);
}
