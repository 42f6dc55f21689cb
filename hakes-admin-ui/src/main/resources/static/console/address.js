// The address's fragment names the page, and its query holds the page's state: the filter, the cursors, the search.
// So a page can be reloaded, bookmarked and returned to.

/** @typedef {Record<string, string | string[] | null | undefined>} Changes an empty value removes the parameter */

export function currentAddress() {
  const [path, ...query] = location.hash.slice(1).split('?');
  return { path, query: new URLSearchParams(query.join('?')) };
}

/** @type {(name: string, tab?: string, parameters?: Changes) => string} */
export const addressOf = (name, tab, parameters = {}) =>
  join(`/collections/${name}${tab ? `/${tab}` : ''}`, apply(new URLSearchParams(), parameters));

/**
 * Changes a page's state, and writes it to the address without opening the page again.
 *
 * @param {URLSearchParams} query the page's state
 * @param {Changes} changes
 * @param {'pushState' | 'replaceState'} how the first makes a step for the Back button
 */
export function remember(query, changes, how = 'pushState') {
  const address = join(currentAddress().path, apply(query, changes));
  if (address !== location.hash) history[how](null, '', address);
}

/**
 * Goes back to where the page was scrolled when it was left. The browser would try that before the page has loaded.
 *
 * @param {AbortSignal} signal ends when the page is left
 */
export function keepScrollPosition(signal) {
  const top = history.state?.top ?? 0;
  const growth = new ResizeObserver(() => {
    scrollTo({ top });
    if (scrollY >= top - 1) growth.disconnect();
  });
  growth.observe(document.body);
  signal.addEventListener('abort', () => growth.disconnect());
  for (const event of ['wheel', 'pointerdown', 'keydown']) {
    addEventListener(event, () => growth.disconnect(), { signal });
  }
  addEventListener('click', () => history.replaceState({ top: scrollY }, ''), { signal, capture: true });
}

/** @type {(path: string, query: URLSearchParams) => string} */
const join = (path, query) => `#${path || '/'}${query.size ? `?${query}` : ''}`;

/** @type {(query: URLSearchParams, changes: Changes) => URLSearchParams} */
function apply(query, changes) {
  for (const [name, values] of Object.entries(changes)) {
    query.delete(name);
    for (const value of [values].flat()) {
      if (value) query.append(name, value);
    }
  }
  return query;
}
