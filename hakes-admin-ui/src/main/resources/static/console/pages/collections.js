import { collectionPath, get, send } from '../api.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { ask, field, input, numberIn, numberInput, recallInput } from '../ui/forms.js';
import { live } from '../ui/live.js';
import { button, empty, failure, heading, stat, table } from '../ui/widgets.js';
import { addressOf, indexBadge, recallBadge } from './parts.js';

/** @import {Collection} from '../types.js' */

const PAGE = 50;

/** @param {AbortSignal} signal */
export function collectionsPage(signal) {
  const prefix = input({ type: 'search', oninput: () => go([]) });
  const finder = h('div', { hidden: true }, field('Name starts with', prefix));
  /** @type {string[]} the cursors that led to the present page */
  let cursors = [];

  function load() {
    const query = new URLSearchParams({ limit: `${PAGE}`, prefix: prefix.value });
    if (cursors.length) query.set('cursor', cursors[cursors.length - 1]);
    return get(`v1/collections?${query}`);
  }

  /** @param {string[]} path */
  function go(path) {
    cursors = path;
    return list.refresh();
  }

  /** @type {ReturnType<typeof live>} */
  const list = live(signal, load, ({ collections, unavailable, nextCursor }) => {
    const paged = Boolean(nextCursor || cursors.length);
    const partial = paged || prefix.value !== '';
    if (partial) finder.hidden = false;
    const before = cursors;
    return [
      ...Object.entries(unavailable).map(([name, why]) => failure(new Error(`${name} cannot be served: ${why}`))),
      ...(collections.length ? [totals(collections, partial), listing(collections, list.refresh)] : [nothing(partial)]),
      paged && h('div', { class: 'row' },
        button('Previous', () => go(before.slice(0, -1)), 'small', !before.length),
        button('Next', () => go([...before, nextCursor]), 'small', !nextCursor)),
    ];
  });
  return h('div', { class: 'stack' },
    heading('Collections', 'What this server holds, and how well it finds it.',
      button('New collection', create, 'primary')),
    finder,
    list.element);
}

/** @param {boolean} partial */
const nothing = (partial) =>
  h('div', { class: 'card' }, partial
    ? empty('No collections here', 'Try a shorter name, or an earlier page.')
    : empty('No collections yet', 'Create one here, or load a file with ', h('code', {}, 'hakes import'), '.'));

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
    ['Name', ({ name }) => h('a', { href: addressOf(name) }, name)],
    ['Index', indexBadge],
    ['Vectors', ({ dimension, metric }) => `${format.count(dimension)} · ${metric}`],
    ['Points', ({ count }) => format.count(count), 'number'],
    ['Memory', ({ size }) => format.bytes(size && size.filterBytes + size.refineBytes), 'number'],
    ['Target', ({ targetRecall }) => format.recall(targetRecall), 'number'],
    ['Measured', ({ measuredRecall }) => format.recall(measuredRecall?.recall), 'number'],
    ['', ({ measuredRecall }) => measuredRecall && recallBadge(measuredRecall)],
    ['', (collection) => button('Drop', () => drop(collection, refresh), 'quiet small'), 'number'],
  ]));

function create() {
  const name = input({ required: true, pattern: '[a-zA-Z0-9][\\w.\\-]{0,127}' });
  const dimension = numberInput({ required: true });
  const metric = h('select', {}, ['cosine', 'dot', 'l2'].map((each) => h('option', {}, each)));
  const target = recallInput({ placeholder: '0.95' });
  ask(
    { title: 'New collection', about: 'Its dimension and metric cannot be changed later.', verb: 'Create' },
    [
      field('Name', name, 'Letters, digits, and after the first also _ . and -'),
      h('div', { class: 'pair' }, field('Dimension', dimension), field('Metric', metric)),
      field('Target recall', target, 'The share of the true neighbours that a search must find, on average.'),
    ],
    async () => {
      const settings = { dimension: numberIn(dimension), metric: metric.value, targetRecall: numberIn(target) };
      await send('PUT', collectionPath(name.value), settings);
      location.hash = addressOf(name.value);
    });
}

/** @type {(collection: Collection, refresh: () => unknown) => void} */
function drop({ name, count }, refresh) {
  const typed = input({ required: true });
  const points = count == null ? 'points' : format.counted(count, 'point');
  const about = `This deletes its ${points} and its index, and cannot be undone.`;
  ask(
    { title: `Drop ${name}?`, about, verb: 'Drop for ever', danger: true },
    [field('Name', typed, `Type ${name} to confirm.`)],
    async () => {
      if (typed.value !== name) throw new Error('That is not its name');
      await send('DELETE', collectionPath(name));
      await refresh();
    });
}
