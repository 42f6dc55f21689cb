import { isTemporary } from '../api.js';
import { poll } from '../poll.js';
import { session } from '../session.js';
import { h, patch } from './dom.js';
import * as format from './format.js';
import { failure, loading, messageOf } from './widgets.js';

/** @import {Content} from './dom.js' */
/**
 * @typedef {object} Live
 * @property {HTMLElement} element
 * @property {() => Promise<void>} refresh loads now
 * @property {() => Promise<void>} reload loads now, after a change to what is asked for; old data is not kept
 * @property {() => void} redraw renders again what was last loaded
 */

/**
 * A region that keeps itself up to date. While its loads fail, it greys what it last had, and says since when and why.
 *
 * @template T
 * @param {AbortSignal} signal ends it
 * @param {(signal: AbortSignal) => Promise<T>} load
 * @param {(data: T) => Content} render
 * @returns {Live}
 */
export function live(signal, load, render) {
  const problem = h('div', { class: 'slot' });
  const content = h('div', { class: 'stack slot live' }, loading());
  /** @type {T | undefined} */
  let data;
  let loadedAt = 0;

  const redraw = () => data !== undefined && patch(content, render(data));

  /** @param {T} fresh */
  function loaded(fresh) {
    [data, loadedAt] = [fresh, Date.now()];
    content.classList.remove('stale');
    patch(problem, null);
    redraw();
  }

  /** @param {unknown} error */
  function failed(error) {
    if (data !== undefined && isTemporary(error)) {
      content.classList.add('stale');
      patch(problem, h('div', { class: 'warning' },
        `Not updated since ${format.clock(loadedAt)}. ${messageOf(error)} Trying again.`));
    } else {
      data = undefined;
      patch(content, null);
      patch(problem, failure(error, isTemporary(error) ? ' Trying again.' : ''));
    }
  }

  const refresh = poll(signal, load, loaded, failed);
  session.addEventListener('recovered', refresh, { signal });
  // A hidden tab does not poll, so what it shows on its return is old.
  document.addEventListener('visibilitychange', () => content.classList.add('stale'), { signal });

  function reload() {
    data = undefined;
    return refresh();
  }

  return { element: h('div', { class: 'stack' }, problem, content), refresh, reload, redraw };
}
