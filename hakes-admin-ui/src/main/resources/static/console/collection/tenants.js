import { addressOf } from '../address.js';
import { change, collectionPath, get } from '../api.js';
import { isTenantKey } from '../session.js';
import { ask } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { field, form, input, prefill } from '../ui/forms.js';
import { live } from '../ui/live.js';
import { PAGE_SIZE, cursorOf, pager } from '../ui/paging.js';
import { card, changeButton, empty, table } from '../ui/widgets.js';
import { jobCard, loadJobs } from './jobs.js';

/** @import {Tab} from './frame.js' */
/** @import {Live} from '../ui/live.js' */
/** @typedef {{tenant: string, count: number}} Tenant */

/** @type {Tab} */
export function tenantsTab({ collection: { name } }, query, signal) {
  /** @param {AbortSignal} attempt */
  async function load(attempt) {
    const page = new URLSearchParams({ limit: `${PAGE_SIZE}` });
    const cursor = cursorOf(query);
    if (cursor) page.set('cursor', cursor);
    const { jobs } = await loadJobs(name, attempt);
    /** @type {{tenants: Tenant[], nextCursor: string | null}} */
    const answer = await get(`${collectionPath(name)}/tenants?${page}`, attempt);
    return { ...answer, erasure: jobs.find(({ type }) => type === 'erase') };
  }

  /** @type {Live} */
  const view = live(signal, load, ({ tenants, nextCursor, erasure }) => [
    erasure && jobCard(erasure, view.refresh),
    card({ title: 'Tenants', aside: pager(query, nextCursor, view.reload), kind: 'tenants' },
      tenants.length
        ? table(tenants, [
          ['Tenant', ({ tenant }) =>
            h('a', { class: 'id', dir: 'auto', href: addressOf(name, 'points', { tenant }) }, tenant), 'name'],
          ['Points', ({ count }) => format.count(count), 'number'],
          ['', (each) =>
            changeButton('admin', 'Erase', () => askErase(name, each, view.refresh), 'quiet small'), 'actions'],
        ])
        : empty('No tenants here', 'A tenant exists while it has points.')),
  ]);
  return h('div', { class: 'stack' }, tenantForm(name, 'points', undefined), view.element);
}

/**
 * Says whose points a tab shows, and lets the user choose another tenant's.
 *
 * @type {(name: string, tab: string, tenant: string | undefined) => HTMLElement}
 */
export function tenantChooser(name, tab, tenant) {
  if (isTenantKey()) {
    return h('p', { class: 'muted' }, 'Your key is for the tenant ', h('bdi', { class: 'id' }, tenant));
  }
  const all = h('a', { href: addressOf(name, 'tenants') }, 'choose one from the list');
  return h('div', { class: 'stack' },
    tenantForm(name, tab, tenant),
    tenant === undefined && h('div', { class: 'card' },
      empty('Whose points?', 'Each tenant’s are kept apart. Type a tenant above, or ', all, '.')));
}

/** @type {(name: string, tab: string, tenant: string | undefined) => HTMLElement} */
function tenantForm(name, tab, tenant) {
  const control = input({ required: true, dir: 'auto' });
  const typed = prefill(control, tenant ?? '');
  return form('controls finder', () => location.assign(addressOf(name, tab, { tenant: typed() })),
    field('Tenant', control), h('button', {}, 'Show'));
}

/** @type {(name: string, tenant: Tenant, refresh: () => unknown) => void} */
function askErase(name, { tenant, count }, refresh) {
  const typed = input({ required: true, dir: 'auto' });
  const about = `A job deletes its ${format.counted(count, 'point')}, and then removes them from every file of the ` +
    'service. This cannot be undone. Backups that you have made still hold them.';
  // An input cannot take the line breaks that a tenant may have.
  const expected = tenant.replace(/[\r\n]/g, '');
  ask(
    { title: `Erase ${format.preview(tenant, 60)}?`, about, verb: 'Erase for ever', danger: true },
    [field('Tenant', typed, `Type ${expected} to confirm.`)],
    async () => {
      if (typed.value !== expected) throw new Error('That is not its name');
      await change('POST', `${collectionPath(name)}/jobs`, { type: 'erase', tenant });
      refresh();
      return 'The erasure has started. It is complete when its job has succeeded.';
    });
}
