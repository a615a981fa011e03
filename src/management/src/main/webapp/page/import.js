// A dropped file gets a dry run. The very octets that it checked are stored on confirmation.

import { UNHURRIED, call, get } from './api.js';
import { $, button, div, el } from './dom.js';
import { number } from './format.js';
import { may } from './roles.js';

const MAX_MIB = 64;
const PROGRESS_PAUSE = 500;
let latest = 0;

function show(tone, name, ...parts) {
  const hadFocus = $('#import').contains(document.activeElement);
  $('#import').replaceChildren(div(`notice ${tone}`, el('strong', {}, name), ...parts));
  if (hadFocus) $('#import').focus();
}

const line = (text) => el('p', {}, text);

async function send(name, body, dryRun) {
  const bar = el('progress');
  const stage = line(dryRun ? 'Checking…' : 'Importing…');
  show('', name, stage, bar);
  const watching = setInterval(async () => {
    const progress = await get('subscribers/progress').catch(() => ({}));
    if (progress.total > 0) {
      stage.textContent = `${dryRun ? 'Dry run' : 'Import'}: ${progress.stage}…`;
      bar.value = progress.done / progress.total;
    }
  }, PROGRESS_PAUSE);
  try {
    return await (await call('POST', 'subscribers', { dryRun }, { body, seconds: UNHURRIED })).json();
  } finally {
    clearInterval(watching);
  }
}

function findings(report, counts) {
  const ignored = report.ignoredColumns.join(', ');
  return [`Read as: ${report.format}`, counts, ignored && `Ignored columns: ${ignored}.`, ...report.notes]
    .filter(Boolean).map(line);
}

async function check(files) {
  const turn = ++latest;
  const [file] = files;
  try {
    if (files.length > 1) throw new Error('Drop one file at a time.');
    if (file.size > MAX_MIB * 2 ** 20) throw new Error(`The file is over ${MAX_MIB} MiB. Split it.`);
    const body = await file.arrayBuffer()
      .catch(() => { throw new Error('It cannot be read. Drop a file, not a folder.'); });
    const report = await send(file.name, body, true);
    if (turn !== latest) return;
    const { added, updated, unchanged } = report;
    show('', file.name,
      ...findings(report, `${number(added)} to add, ${number(updated)} to update, ${number(unchanged)} unchanged.`),
      div('buttons',
        button('Import', () => store(file.name, body), 'primary'),
        button('Cancel', () => {
          $('#import').replaceChildren();
          $('#drop input').focus();
        })));
  } catch (failure) {
    if (turn === latest) show('bad', file.name, line(failure.message));
  }
}

async function store(name, body) {
  try {
    const report = await send(name, body, false);
    const { added, updated, unchanged } = report;
    show('good', name,
      ...findings(report, `${number(added)} added, ${number(updated)} updated, ${number(unchanged)} unchanged.`));
    window.dispatchEvent(new Event('changed'));
  } catch (failure) {
    show('bad', name, line(failure.message));
  }
}

/** The whole window takes the drop, or a near miss would make the browser open the file. */
export function acceptFiles() {
  const zone = $('#drop');
  const chooser = $('input', zone);
  chooser.onchange = () => {
    if (chooser.files.length > 0) check([...chooser.files]);
    chooser.value = '';
  };
  window.ondragover = (event) => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    zone.classList.add('over');
  };
  window.ondragleave = () => zone.classList.remove('over');
  window.ondrop = (event) => {
    const files = [...event.dataTransfer.files];
    if (files.length === 0) return;
    event.preventDefault();
    zone.classList.remove('over');
    location.hash = '#subscribers';
    if (may('Maintainer')) check(files);
    else show('bad', files[0].name, line('Importing needs the role Maintainer or a higher one.'));
  };
}
