import { $, say } from './dom.js';

let fading;

/** A click handler that does the work once at a time, and tells how it went. */
export function action(work, question = () => '') {
  return async ({ currentTarget: pressed }) => {
    // A disabled button would lose the keyboard's focus.
    if (pressed.ariaDisabled) return;
    pressed.ariaDisabled = 'true';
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
      pressed.ariaDisabled = null;
    }
  };
}

export function toast(text, tone) {
  $('#toast').className = `notice ${tone}`;
  say($('#toast'), text);
  clearTimeout(fading);
  fading = setTimeout(() => say($('#toast'), ''), Math.max(10_000, 80 * text.length));
}
