// Adds or changes one subscriber. The server never gives a secret back, so an empty field keeps the stored one.
import { toast } from './action.js';
import { call, get } from './api.js';
import { $, el, say } from './dom.js';

const dialog = $('#subscriber');
const form = $('form', dialog);
const field = form.elements;

/** Null while one is being added. */
let stored = null;
let saving = false;

const keepsKeys = () => stored?.auth === field.auth.value;

function showKind() {
  for (const part of form.querySelectorAll('[data-auth]')) part.hidden = !part.dataset.auth.split(' ').includes(field.auth.value);
  field.ki.placeholder = keepsKeys() ? 'Unchanged' : '32 hex digits';
  field.opc.placeholder = field.ki.placeholder;
  const optional = field.auth.value === 'none' ? '' : 'Optional, for phones on TLS';
  field.password.placeholder = stored?.password ? 'Unchanged' : optional;
}

function open(entry) {
  stored = entry;
  form.reset();
  showErrors({}, '');
  $('#subscriber-title').textContent = entry ? `Edit ${entry.imsi}` : 'Add a subscriber';
  $('#drop-password').hidden = !entry?.password;
  $('details', form).open = Boolean(entry?.impi || entry?.impu);
  field.imsi.readOnly = Boolean(entry);
  field.sqn.placeholder = entry?.sqn ?? 0;
  if (entry) {
    for (const name of ['imsi', 'msisdn', 'auth', 'impi', 'impu', 'amf']) field[name].value = entry[name];
    field.giba.checked = entry.giba;
  }
  showKind();
  dialog.showModal();
  (entry ? field.msisdn : field.imsi).focus();
}

export const addSubscriber = () => open(null);

export async function editSubscriber(who) {
  open(await get('subscribers/entry', { who }));
}

/** The keys are replaced together. A hidden field counts as empty, which removes a key that the SIM no longer needs. */
function changes() {
  const shown = (name) => (field[name].closest('[hidden]') ? '' : field[name].value);
  const body = { giba: field.giba.checked };
  for (const name of ['msisdn', 'auth', 'impi', 'impu', 'amf']) body[name] = field[name].value;
  body.sqn = shown('sqn');
  if (!keepsKeys() || shown('ki') || shown('opc')) Object.assign(body, { ki: shown('ki'), [field.variant.value]: shown('opc') });
  if (field.password.value || field.dropPassword.checked) body.password = field.password.value;
  return body;
}

/** Each sentence goes below its field, and the keyboard to the first. */
function showErrors(sentences, otherwise) {
  for (const old of form.querySelectorAll('.field-error')) old.remove();
  for (const input of field) input.ariaInvalid = null;
  const placed = Object.entries(sentences).filter(([name, sentence]) => {
    const input = field[name === 'op' ? 'opc' : name];
    if (!input || input.closest('[hidden]')) return false;
    input.ariaInvalid = 'true';
    input.after(el('span', { className: 'field-error' }, sentence));
    if (input.closest('details')) input.closest('details').open = true;
    return true;
  });
  const allPlaced = placed.length > 0 && placed.length === Object.keys(sentences).length;
  say($('#subscriber-error'), allPlaced ? '' : otherwise);
  $('[aria-invalid]', form)?.focus();
}

form.onsubmit = async (event) => {
  event.preventDefault();
  if (saving) return;
  // The IMSI goes into the URL and the log, where a key in the wrong field must not.
  if (!/^\d{15}$/.test(field.imsi.value.replace(/[\s\p{Cf}]|^imsi-?/giu, ''))) {
    showErrors({ imsi: 'Type the 15 digits of the IMSI, with any leading zeros.' }, '');
    return;
  }
  saving = true;
  try {
    const added = !stored;
    const answer = await call(added ? 'POST' : 'PATCH', 'subscribers/entry', { who: field.imsi.value.replace(/\D/g, '') }, { body: JSON.stringify(changes()) });
    const { imsi, notes } = await answer.json();
    dialog.close();
    toast([`${imsi} is ${added ? 'added' : 'saved'}.`, ...notes].join('\n'), notes.length > 0 ? 'temporary' : 'good');
    window.dispatchEvent(new Event('changed'));
  } catch (failure) {
    if (dialog.open) showErrors(failure.fields ?? {}, failure.message);
    else toast(failure.message, 'bad');
  } finally {
    saving = false;
  }
};

form.oninput = ({ target }) => {
  target.ariaInvalid = null;
  $('.field-error', target.parentElement)?.remove();
};
field.auth.onchange = showKind;
$('#subscriber-cancel').onclick = () => dialog.close();

// No key stays in the page. The button that opened the form may have been redrawn meanwhile.
dialog.onclose = () => {
  if (dialog.open) return;
  form.reset();
  const edit = stored && $(`#subscribers [aria-label="Edit ${stored.imsi}"]`);
  (edit || $('#add-subscriber')).focus();
};
