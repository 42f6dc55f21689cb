// Messages at the foot of the window, for an outcome whose form is no longer in view. They outlive the page.

import { h, patch } from './dom.js';
import { button } from './widgets.js';

const SHOWN_MS = 8000;

/**
 * A success goes away by itself, and anything else stays until it is dismissed.
 *
 * @param {'good' | 'busy' | 'bad'} tone
 * @param {string} text
 * @param {HTMLElement} [notice] an earlier one, to take the place of
 */
export function notify(tone, text, notice = h('div')) {
  notice.className = `notice ${tone}`;
  patch(notice, [h('span', {}, text), button('Dismiss', () => notice.remove(), 'quiet small')]);
  document.querySelector('#notices')?.append(notice);
  if (tone === 'good') setTimeout(() => notice.remove(), SHOWN_MS);
  return notice;
}
