// Backup and restore. A backup may be far larger than the page's memory, so the browser streams it wherever it can.

import { change, collectionPath, key, send } from '../api.js';
import { hakes, keyHint } from '../commands.js';
import { ask } from '../ui/dialog.js';
import { h, patch } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { NAME_RULE, field, input, nameInput } from '../ui/forms.js';
import { copyable } from '../ui/widgets.js';
import { shardingFields } from './sharding.js';

/** @typedef {(options: {suggestedName: string}) => Promise<FileSystemFileHandle>} SavePicker */

/** A transfer takes as long as it takes. The server ends one that stalls. */
const NO_TIMEOUT = new AbortController().signal;

/** Long enough for the browser to have begun to save a blob. */
const BLOB_LIFETIME_MS = 60_000;

/** @param {string} name */
export function askBackup(name) {
  const [path, file] = [`${collectionPath(name)}/backup`, `${name}.hakes`];
  const pick = /** @type {{showSaveFilePicker?: SavePicker}} */ (window).showSaveFilePicker?.bind(window);
  const about = 'The file has the points, settings and index of one moment. Searches and writes go on meanwhile.';
  ask(
    { title: `Back up ${name}`, about, verb: 'Download' },
    [
      copyable('With the command line', hakes('backup', name, file)),
      h('p', { class: 'muted' }, 'The command also verifies the checksums. ', keyHint()),
      key.get() && !pick && h('p', { class: 'warning' },
        'This browser must hold the whole file before it saves it. For a large collection, use the command.'),
    ],
    async () => {
      if (!key.get()) {
        // A link cannot carry a key, but without one it leaves the whole transfer to the browser.
        h('a', { href: path, download: file }).click();
        return `The browser’s list of downloads shows how ${file} is getting on.`;
      }
      return pick ? streamToFile(path, file, pick) : saveAsBlob(path, file);
    });
}

/** @type {(path: string, file: string, pick: SavePicker) => Promise<string>} */
async function streamToFile(path, file, pick) {
  const handle = await pick({ suggestedName: file }).catch((error) => {
    throw error.name === 'AbortError' ? new Error('No file was chosen, so nothing was saved') : error;
  });
  const { body } = await send('GET', path, undefined, NO_TIMEOUT);
  // What was written replaces the file only when the stream has ended well.
  await body?.pipeTo(await handle.createWritable()).catch(brokeOff);
  return `Saved ${handle.name}, of ${format.bytes((await handle.getFile()).size)}.`;
}

/** @type {(path: string, file: string) => Promise<string>} */
async function saveAsBlob(path, file) {
  const blob = await (await send('GET', path, undefined, NO_TIMEOUT)).blob().catch(brokeOff);
  const href = URL.createObjectURL(blob);
  h('a', { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFETIME_MS);
  return `Downloaded ${file}, of ${format.bytes(blob.size)}.`;
}

/** @type {(error: Error) => never} */
function brokeOff({ message }) {
  throw new Error(`The backup broke off, and was not saved: ${message}`);
}

/** @param {() => unknown} refresh */
export function askRestore(refresh) {
  const file = input({ type: 'file', required: true });
  const name = nameInput();
  const sharding = shardingFields(undefined);
  const command = h('div');
  const showCommand = () => patch(command,
    copyable('With the command line', hakes('restore', name.value || 'NAME', file.files?.[0]?.name ?? 'FILE')));
  name.oninput = showCommand;
  file.onchange = () => {
    name.value ||= file.files?.[0]?.name.replace(/(\.hakes)?(\.gz)?$/, '') ?? '';
    showCommand();
  };
  showCommand();

  const about = 'The collection appears under a new name once all its points are in. Keep this browser tab open.';
  ask(
    { title: 'Restore a backup', about, verb: 'Restore' },
    [field('File', file), field('Name', name, NAME_RULE), sharding.element, command],
    async () => {
      const query = new URLSearchParams(Object.entries(sharding.changed()).map(([part, value]) => [part, `${value}`]));
      const path = `${collectionPath(name.value)}/restore${query.size ? `?${query}` : ''}`;
      const restored = await (await change('POST', path, file.files?.[0], NO_TIMEOUT)).json();
      refresh();
      const points = restored.count == null ? '' : `, with ${format.counted(restored.count, 'point')}`;
      return `Restored ${restored.name}${points}.`;
    });
}
