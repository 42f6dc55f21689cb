// Every change is made from a dialog, so a refusal appears beside the button that asked for it, wherever the page is
// scrolled, and goes with the dialog.

import { h } from './dom.js';
import { form } from './forms.js';
import { notify } from './notices.js';
import { button, messageOf } from './widgets.js';

/** @import {Content} from './dom.js' */

/**
 * Opens a modal form, which closes once its action has succeeded. A request that has been sent cannot be taken back.
 * So from then on the form offers no Cancel, and if it is closed, a notice follows the action to its end.
 *
 * @param {{title: string, about: Content, verb: string, danger?: boolean}} words
 * @param {Content[]} fields
 * @param {(dialog: HTMLDialogElement) => Promise<string | void>} action may return a sentence on what it did
 */
export function ask({ title, about, verb, danger }, fields, action) {
  const subject = title.replace(/\?$/, '');
  const dismiss = button('Cancel', () => dialog.close());
  const sent = h('p', { class: 'warning', role: 'status', hidden: true },
    'This is under way, and cannot be cancelled. If you close this, its outcome appears at the foot of the page.');
  /** @type {HTMLElement | undefined} */
  let notice;

  async function run() {
    const running = new AbortController();
    const { signal } = running;
    [dismiss.textContent, sent.hidden] = ['Close', false];
    addEventListener('beforeunload', (event) => event.preventDefault(), { signal });
    dialog.addEventListener('close', () => (notice = notify('busy', `${subject}: still under way.`)), { signal });
    try {
      const outcome = await action(dialog);
      if (outcome || notice) notify('good', outcome || `${subject}: done.`, notice);
      dialog.close();
    } catch (error) {
      if (dialog.open) throw error;
      notify('bad', `${subject}: ${messageOf(error)}`, notice);
    } finally {
      running.abort();
      [dismiss.textContent, sent.hidden] = ['Cancel', true];
    }
  }

  const dialog = open(title, form('stack', run,
    h('h2', {}, title),
    h('p', { class: 'muted' }, about),
    ...fields,
    sent,
    h('footer', { class: 'row' }, dismiss, h('button', { class: danger ? 'danger' : 'primary' }, verb))));
}

/** @type {(title: string, ...content: Content[]) => void} */
export function tell(title, ...content) {
  const dialog = open(title, h('div', { class: 'stack' },
    h('h2', {}, title),
    ...content,
    h('footer', { class: 'row' }, button('Close', () => dialog.close()))));
}

export const closeDialogs = () => document.querySelectorAll('dialog').forEach((dialog) => dialog.close());

/** @type {(title: string, content: HTMLElement) => HTMLDialogElement} */
function open(title, content) {
  const dialog = h('dialog', { 'aria-label': title }, content);
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
