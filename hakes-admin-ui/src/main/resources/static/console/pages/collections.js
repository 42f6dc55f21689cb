import { addressOf } from '../address.js';
import { get } from '../api.js';
import { indexBadge, problemBadge, recallBadge } from '../collection/parts.js';
import { askRestore } from '../dialogs/backup.js';
import { askCreate } from '../dialogs/create.js';
import { askDrop } from '../dialogs/drop.js';
import { isTenantKey } from '../session.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { live } from '../ui/live.js';
import { PAGE_SIZE, cursorOf, pager, prefixField } from '../ui/paging.js';
import { changeButton, empty, failure, heading, messageOf, stat, table } from '../ui/widgets.js';

/** @import {Collection} from '../types.js' */
/** @import {Live} from '../ui/live.js' */

/** @type {(query: URLSearchParams, signal: AbortSignal) => Node} */
export function collectionsPage(query, signal) {
  const finder = prefixField(query, () => list.reload());
  finder.hidden = !query.size;

  /** @param {AbortSignal} attempt */
  function load(attempt) {
    const page = new URLSearchParams({ limit: `${PAGE_SIZE}`, prefix: query.get('prefix') ?? '' });
    const cursor = cursorOf(query);
    if (cursor) page.set('cursor', cursor);
    return get(`v1/collections?${page}`, attempt);
  }

  /** @type {Live} */
  const list = live(signal, load, ({ collections, unavailable, nextCursor }) => {
    const partial = Boolean(nextCursor || query.size);
    if (partial) finder.hidden = false;
    const failures = Object.entries(unavailable).map(([name, why]) =>
      failure(`The collection ${name} cannot be served. ${messageOf(why)}`));
    return [
      failures,
      collections.length
        ? [!isTenantKey() && totals(collections, partial), listing(collections, list.refresh)]
        : !failures.length && nothing(partial),
      pager(query, nextCursor, list.reload),
    ];
  });
  return h('div', { class: 'stack' },
    heading('Collections', 'What this server holds, and how well it finds it.',
      changeButton('admin', 'Restore a backup', () => askRestore(list.refresh)),
      changeButton('admin', 'New collection', askCreate, 'primary')),
    finder,
    list.element);
}

/** @param {boolean} partial */
const nothing = (partial) =>
  h('div', { class: 'card' }, partial
    ? empty('No collections here', 'Try a shorter name, or an earlier page.')
    : empty('No collections yet', 'Create one, and its page shows how to fill it.'));

/** @type {(collections: Collection[], partial: boolean) => HTMLElement} */
function totals(collections, partial) {
  const sum = (/** @type {(each: Collection) => number | null | undefined} */ of) =>
    collections.some((each) => of(each) == null) ? null : collections.reduce((all, each) => all + (of(each) ?? 0), 0);
  const scope = `in ${format.counted(collections.length, 'collection')}${partial ? ' on this page' : ''}`;
  return h('div', { class: 'stats' },
    stat('Points', format.count(sum((each) => each.count)), scope),
    stat('Filter stage', format.bytes(sum((each) => each.size?.filterBytes)), 'codes, ids and metadata'),
    stat('Refine stage', format.bytes(sum((each) => each.size?.refineBytes)), 'full vectors and documents'));
}

/** @type {(collections: Collection[], refresh: () => unknown) => HTMLElement} */
const listing = (collections, refresh) =>
  h('div', { class: 'card' }, table(collections, [
    ['Name', ({ name }) => h('a', { href: addressOf(name) }, name), 'name'],
    ['State', (collection) => problemBadge(collection) || indexBadge(collection)],
    ['Vectors', ({ dimension, metric }) => `${format.count(dimension)} · ${metric}`],
    ['Points', ({ count }) => format.count(count), 'number'],
    ['Memory', ({ size }) => format.bytes(size && size.filterBytes + size.refineBytes), 'number'],
    ['Target', ({ targetRecall }) => format.recall(targetRecall), 'number'],
    ['Measured', ({ measuredRecall }) => format.recall(measuredRecall?.recall), 'number'],
    ['', (each) => each.measuredRecall && !problemBadge(each) && recallBadge(each.measuredRecall)],
    ['', ({ name }) => changeButton('admin', 'Drop', () => askDrop(name, refresh), 'quiet small'), 'actions'],
  ]));
