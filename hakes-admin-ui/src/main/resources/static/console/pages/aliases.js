import { addressOf } from '../address.js';
import { change, get } from '../api.js';
import { ask } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { NAME_RULE, field, nameInput, suggestions } from '../ui/forms.js';
import { live } from '../ui/live.js';
import { pageOf, pager, prefixField } from '../ui/paging.js';
import { card, changeButton, empty, heading, table } from '../ui/widgets.js';

/** @import {Alias, Collection} from '../types.js' */
/** @import {Live} from '../ui/live.js' */

const aliasPath = (/** @type {string} */ alias) => `v1/aliases/${encodeURIComponent(alias)}`;

/** @type {(signal?: AbortSignal) => Promise<Alias[]>} */
export const loadAliases = async (signal) => (await get('v1/aliases', signal)).aliases;

/** @type {(query: URLSearchParams, signal: AbortSignal) => Node} */
export function aliasesPage(query, signal) {
  /** @type {Live} */
  const list = live(signal, loadAliases, (aliases) => {
    const { items, total, nextCursor } = pageOf(aliases, ({ alias }) => alias, query);
    return card({ title: 'Aliases', aside: [format.count(total), pager(query, nextCursor, list.redraw)] },
      items.length
        ? table(items, [
          ['Alias', ({ alias }) => alias, 'name'],
          ['Collection', ({ collection }) => h('a', { href: addressOf(collection) }, collection), 'name'],
          ['', (alias) => [
            changeButton('admin', 'Move', () => askMove(alias, list.refresh), 'small'),
            changeButton('admin', 'Remove', () => askRemove(alias, list.refresh), 'quiet small'),
          ], 'actions'],
        ])
        : empty('No aliases here', 'Let applications use an alias, and you can swap its collection in one step.'));
  });
  return h('div', { class: 'stack' },
    heading('Aliases', 'Second names for collections.',
      changeButton('admin', 'New alias', () => askCreate(list.refresh), 'primary')),
    prefixField(query, list.redraw),
    list.element);
}

/** There may be thousands of collections, so only those that start with what is typed are suggested. */
function collectionField() {
  const typed = nameInput();
  const [list, suggest] = suggestions(typed, 'collection-names');
  const look = () =>
    get(`v1/collections?${new URLSearchParams({ limit: '10', prefix: typed.value })}`).then(
      ({ collections }) => suggest(collections.map((/** @type {Collection} */ { name }) => name)),
      () => suggest([]));
  typed.oninput = typed.onfocus = look;
  return { typed, element: [field('Collection', typed), list] };
}

/** @type {(alias: string, collection: string, refresh: () => unknown) => Promise<string>} */
async function point(alias, collection, refresh) {
  await change('PUT', aliasPath(alias), { collection });
  refresh();
  return `${alias} now stands for ${collection}.`;
}

/** @param {() => unknown} refresh */
function askCreate(refresh) {
  const name = nameInput();
  const target = collectionField();
  const about = 'It works wherever the name of a collection does, except to create or drop one.';
  ask({ title: 'New alias', about, verb: 'Create' }, [field('Alias', name, NAME_RULE), target.element], async () => {
    // The same request would move an alias that exists.
    const taken = (await loadAliases()).find(({ alias }) => alias === name.value);
    if (taken) throw new Error(`The name ${taken.alias} is taken by an alias of ${taken.collection}`);
    return point(name.value, target.typed.value, refresh);
  });
}

/** @type {(alias: Alias, refresh: () => unknown) => void} */
function askMove({ alias, collection }, refresh) {
  const target = collectionField();
  const about = `It stands for ${collection}. Requests that name it go to the other collection at once.`;
  ask({ title: `Move ${alias}`, about, verb: 'Move' }, [target.element],
    () => point(alias, target.typed.value, refresh));
}

/** @type {(alias: Alias, refresh: () => unknown) => void} */
function askRemove({ alias, collection }, refresh) {
  const about = `Requests that name it will fail. The collection ${collection} stays as it is.`;
  ask({ title: `Remove ${alias}?`, about, verb: 'Remove', danger: true }, [], async () => {
    await change('DELETE', aliasPath(alias));
    refresh();
    return `Removed the alias ${alias}.`;
  });
}
