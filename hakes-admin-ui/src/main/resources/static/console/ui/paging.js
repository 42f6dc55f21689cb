// Paging and finding in lists. The place in the list is kept in the address.

import { remember } from '../address.js';
import { h } from './dom.js';
import { field, input } from './forms.js';
import { button } from './widgets.js';

export const PAGE_SIZE = 50;

/**
 * A cursor only goes forward, so the address holds all those that led to the present page.
 *
 * @param {URLSearchParams} query
 */
export const cursorOf = (query) => query.getAll('cursor').at(-1);

/** @type {(query: URLSearchParams, nextCursor: string | null, reload: () => unknown) => HTMLElement | false} */
export function pager(query, nextCursor, reload) {
  const cursors = query.getAll('cursor');
  const go = (/** @type {string[]} */ cursor) => () => {
    remember(query, { cursor });
    reload();
  };
  return Boolean(nextCursor || cursors.length) && h('div', { class: 'row' },
    button('First', go([]), 'small', !cursors.length),
    button('Previous', go(cursors.slice(0, -1)), 'small', !cursors.length),
    button('Next', go([...cursors, nextCursor ?? '']), 'small', !nextCursor));
}

/** @type {(query: URLSearchParams, reload: () => unknown) => HTMLElement} */
export function prefixField(query, reload) {
  const typed = input({ type: 'search', value: query.get('prefix') });
  typed.oninput = () => {
    remember(query, { prefix: typed.value, cursor: null }, 'replaceState');
    reload();
  };
  return h('div', { class: 'finder' }, field('Name starts with', typed));
}

/**
 * Cuts the present page from a list that the server sends whole.
 *
 * @template T
 * @param {T[]} all
 * @param {(item: T) => string} nameOf
 * @param {URLSearchParams} query
 */
export function pageOf(all, nameOf, query) {
  const matches = all.filter((item) => nameOf(item).startsWith(query.get('prefix') ?? ''));
  const start = Number(cursorOf(query)) || 0;
  const end = start + PAGE_SIZE;
  const total = matches.length;
  return { items: matches.slice(start, end), total, nextCursor: end < total ? `${end}` : null };
}
