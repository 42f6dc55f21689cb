// The frame of a collection's tabs. It follows the name: it waits out an outage, and starts the tab afresh if the name
// comes to stand for another collection.

import { addressOf } from '../address.js';
import { collectionPath, get, hasCode, isTemporary } from '../api.js';
import { askBackup } from '../dialogs/backup.js';
import { askDrop } from '../dialogs/drop.js';
import { poll } from '../poll.js';
import { isTenantKey, session } from '../session.js';
import { closeDialogs } from '../ui/dialog.js';
import { h, patch } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { button, changeButton, empty, failure, heading, loading } from '../ui/widgets.js';
import { mapTab } from './map/tab.js';
import { overviewTab } from './overview.js';
import { pointTab } from './point.js';
import { pointsTab } from './points.js';
import { searchTab } from './search.js';
import { tenantChooser, tenantsTab } from './tenants.js';
import { trainingTab } from './training.js';

/** @import {Collection} from '../types.js' */
/** @typedef {{collection: Collection, tenant: string | undefined}} Scope whose points a tab shows */
/** @typedef {(scope: Scope, query: URLSearchParams, signal: AbortSignal) => Node} Tab */

/** @type {{title: string, open: Tab, showsPoints?: boolean, isOffered?: (collection: Collection) => boolean}[]} */
const TABS = [
  { title: 'Overview', open: overviewTab, isOffered: () => !isTenantKey() },
  { title: 'Points', open: (...all) => (all[1].has('id') ? pointTab : pointsTab)(...all), showsPoints: true },
  { title: 'Search', open: searchTab, showsPoints: true },
  { title: 'Map', open: mapTab, showsPoints: true },
  { title: 'Tenants', open: tenantsTab, isOffered: ({ multiTenant }) => multiTenant && !isTenantKey() },
  { title: 'Training', open: trainingTab, isOffered: () => !isTenantKey() },
];

/**
 * @param {string} name a collection's or an alias's
 * @param {string | undefined} tab
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 */
export function collectionPage(name, tab, query, signal) {
  const page = h('div', { class: 'stack' }, heading(name, '\u00a0'), loading());
  let opened = new AbortController();
  /** @type {string | undefined} what the open tab was made for */
  let identity;
  /** @type {string | undefined} that of the collection which an open dialog is about */
  let lastId;

  /** @param {Collection} collection */
  function loaded(collection) {
    const next = `${collection.id} ${collection.text?.state}`;
    if (next === identity) return;
    if (lastId && lastId !== collection.id) closeDialogs();
    [identity, lastId] = [next, collection.id];
    opened.abort();
    opened = new AbortController();
    page.replaceChildren(...frame(name, collection, tab, query, AbortSignal.any([signal, opened.signal])));
  }

  /** @param {unknown} error */
  function failed(error) {
    // An open tab reports an outage itself, beside what it last had.
    if (identity && isTemporary(error)) return;
    if (identity) page.replaceChildren();
    identity = undefined;
    opened.abort();
    const back = h('a', { href: '#/' }, 'See the collections');
    patch(page, [
      heading(name, '\u00a0'),
      hasCode(error, 'collection_not_found')
        ? h('div', { class: 'card' }, empty('There is no collection of this name', 'It may have been dropped. ', back))
        : failure(error, isTemporary(error) ? ' Trying again.' : ''),
    ]);
  }

  const refresh = poll(signal, (attempt) => get(collectionPath(name), attempt), loaded, failed);
  session.addEventListener('recovered', refresh, { signal });
  return page;
}

/**
 * @param {string} name
 * @param {Collection} collection
 * @param {string | undefined} tab
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 */
function frame(name, collection, tab, query, signal) {
  const tabs = TABS.filter(({ isOffered }) => isOffered?.(collection) ?? true);
  const current = tabs.find(({ title }) => title.toLowerCase() === tab) ?? tabs[0];
  const tenant = collection.multiTenant ? (session.grant?.tenant ?? query.get('tenant') ?? undefined) : undefined;
  const note = [
    name !== collection.name && `an alias of ${collection.name}`,
    format.counted(collection.dimension, 'dimension'),
    collection.metric,
    collection.embedder && `embedder ${collection.embedder}`,
    collection.multiTenant && 'multi-tenant',
  ];
  const asksForTenant = collection.multiTenant && current.showsPoints;
  return [
    heading(name, note.filter(Boolean).join(' · '),
      !isTenantKey() && button('Back up', () => askBackup(collection.name)),
      changeButton('admin', 'Drop', () => askDrop(collection.name, leaveIfStill(signal)))),
    h('nav', { class: 'tabs', 'aria-label': 'Collection' }, tabs.map(({ title }) =>
      h('a', {
        href: addressOf(name, title.toLowerCase(), { tenant }),
        'aria-current': title === current.title && 'page',
      }, title))),
    h('div', { class: 'stack' },
      asksForTenant && tenantChooser(name, current.title.toLowerCase(), tenant),
      (!asksForTenant || tenant !== undefined) && current.open({ collection, tenant }, query, signal)),
  ];
}

/** @param {AbortSignal} signal aborted if the user has gone elsewhere meanwhile */
const leaveIfStill = (signal) => () => signal.aborted || location.assign('#/');
