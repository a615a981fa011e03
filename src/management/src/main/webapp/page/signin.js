import { get, signIn } from './api.js';
import { $, say } from './dom.js';

const forShell = (word) => (/^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function showSetup({ hasUsers, data }) {
  $('#no-users').hidden = hasUsers;
  if (!hasUsers) $('#no-users code').textContent = `./sallyport admin add NAME --data ${forShell(data)}`;
}

/** Resolves once somebody has signed in. */
export async function askForUser(notice) {
  const form = $('#sign-in');
  const { user, password } = form.elements;
  say($('#sign-in-notice'), notice);
  say($('#sign-in-error'), '');
  get('setup').then(showSetup, () => {});
  form.hidden = false;
  user.focus();
  await new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      signIn(user.value.trim(), password.value)
        .then(resolve, (failure) => say($('#sign-in-error'), failure.message));
      password.value = '';
    };
  });
  form.hidden = true;
}
