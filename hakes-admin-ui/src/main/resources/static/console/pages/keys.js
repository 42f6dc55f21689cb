import { change, get, key } from '../api.js';
import { may, session } from '../session.js';
import { ask, tell } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { field, input, numberIn, numberInput, select } from '../ui/forms.js';
import { live } from '../ui/live.js';
import { pageOf, pager, prefixField } from '../ui/paging.js';
import { badge, button, card, copyable, empty, facts, heading, table } from '../ui/widgets.js';

/** @import {Grant, StoredKey} from '../types.js' */
/** @import {Live} from '../ui/live.js' */

const ABILITIES = {
  read: 'Read and search',
  write: 'Read, search and change points',
  admin: 'Change points, collections and aliases, and run jobs',
};

/** Tells the user why some buttons are disabled. */
export function accessBadge() {
  return session.grant && !may('admin') && badge('plain', may('write') ? 'points only' : 'read only');
}

/** @type {(query: URLSearchParams, signal: AbortSignal) => Node} */
export function keysPage(query, signal) {
  const grant = /** @type {Grant} */ (session.grant);
  const note = 'Who may do what.';
  if (!key.get() || !grant.managesKeys) return h('div', { class: 'stack' }, heading('Keys', note), ownKey(grant));

  /** @type {Live} */
  const list = live(signal, (attempt) => get('v1/keys', attempt), ({ keys }) => {
    const { items, total, nextCursor } = pageOf(/** @type {StoredKey[]} */ (keys), ({ name }) => name, query);
    return card({ title: 'Keys', aside: [format.count(total), pager(query, nextCursor, list.redraw)] },
      items.length
        ? table(items, [
          ['Name', ({ name }) => h('bdi', {}, name), 'name'],
          ['Access', ({ access }) => access],
          ['Collections', collectionsOf, 'name'],
          ['Tenant', tenantOf, 'name'],
          ['Rate', rateOf],
          ['Expires', expiryOf],
          ['Made', ({ createdAt }) => format.moment(createdAt)],
          ['', (each) => button('Revoke', () => askRevoke(each, list.refresh), 'quiet small'), 'actions'],
        ])
        : empty('No keys here', 'Give each application its own. Those in the server’s environment are not listed.'));
  });
  return h('div', { class: 'stack' },
    heading('Keys', note, button('New key', () => askCreate(list.refresh), 'primary')),
    prefixField(query, list.redraw),
    list.element);
}

const collectionsOf = (/** @type {Grant} */ { collections }) => collections?.join(', ') ?? 'all';

const tenantOf = (/** @type {Grant} */ { tenant }) => (tenant == null ? 'any' : h('bdi', { class: 'id' }, tenant));

const rateOf = (/** @type {Grant} */ { requestsPerSecond: rate }) =>
  rate == null ? 'no limit' : `${format.count(rate)} a second`;

/** @param {Grant} grant */
function expiryOf({ expiresAt }) {
  if (!expiresAt) return 'never';
  return Date.parse(expiresAt) < Date.now() ? badge('warn', 'expired') : format.dateAndTime(expiresAt);
}

/** @param {Grant} grant */
const ownKey = (grant) =>
  key.get()
    ? card({ title: 'Your key', aside: 'Only an admin key with no limits manages keys', kind: 'narrow' }, facts([
      ['Name', h('bdi', {}, grant.name)],
      ['May', ABILITIES[grant.access === 'admin' && !may('admin') ? 'write' : grant.access]],
      ['Collections', collectionsOf(grant)],
      ['Tenant', tenantOf(grant)],
      ['Rate', rateOf(grant)],
      ['Expires', expiryOf(grant)],
    ]))
    : h('div', { class: 'card' }, empty('This server has no keys',
      'Whoever can reach it may do anything. To use keys, start it with ', h('code', {}, 'HAKES_API_KEY'), ' set.'));

/** @param {() => unknown} refresh */
function askCreate(refresh) {
  const name = input({ required: true });
  const access = select(Object.entries(ABILITIES).map(([level, can]) => [level, `${level}: ${can.toLowerCase()}`]));
  const collections = input({ placeholder: 'all' });
  const tenant = input({ placeholder: 'any' });
  const expires = input({ type: 'datetime-local' });
  const rate = numberInput({ placeholder: 'no limit' });
  ask(
    { title: 'New key', about: 'Its limits cannot be changed later.', verb: 'Create' },
    [
      field('Name', name, 'Who or what will use it'),
      field('Access', access),
      field('Collections', collections, 'Names or patterns with commas between them, such as docs, team-*'),
      field('Tenant', tenant, 'With one, the key reaches only that tenant’s points'),
      h('div', { class: 'pair' }, field('Expires', expires, 'In your time zone'), field('Requests a second', rate)),
    ],
    async () => {
      const response = await change('POST', 'v1/keys', {
        name: name.value,
        access: access.value,
        collections: collections.value ? collections.value.split(/[\s,]+/).filter(Boolean) : undefined,
        tenant: tenant.value || undefined,
        expiresAt: expires.value ? new Date(expires.value).toISOString() : undefined,
        requestsPerSecond: numberIn(rate),
      });
      const made = await response.json();
      refresh();
      tell('Your new key',
        h('p', { class: 'muted' }, 'Copy it now. The server keeps only its hash, and cannot show it again.'),
        copyable(made.name, made.key));
    });
}

/** @type {(stored: StoredKey, refresh: () => unknown) => void} */
function askRevoke({ id, name }, refresh) {
  const about = 'Whatever uses this key is refused from then on. This cannot be undone.';
  ask({ title: `Revoke ${name}?`, about, verb: 'Revoke', danger: true }, [], async () => {
    await change('DELETE', `v1/keys/${encodeURIComponent(id)}`);
    refresh();
    return `Revoked the key ${name}.`;
  });
}
