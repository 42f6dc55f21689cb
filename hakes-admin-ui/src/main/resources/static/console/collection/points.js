// The points, a page at a time, beside the most frequent values of a metadata key.

import { remember } from '../address.js';
import { collectionPath, read, readExactly } from '../api.js';
import { leaves, parseFilter, stringify } from '../json.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { field, filterInput, form, input, suggestions } from '../ui/forms.js';
import { live } from '../ui/live.js';
import { cursorOf, pager } from '../ui/paging.js';
import { card, empty, meter, table } from '../ui/widgets.js';
import { gettingStarted } from './getting-started.js';
import { documentOf, idLink, metadataOf, pointAddress, similarLink, valueOf } from './parts.js';

/** @import {Scope, Tab} from './frame.js' */
/** @import {Exact} from '../json.js' */
/** @import {Point} from '../types.js' */
/** @import {Live} from '../ui/live.js' */
/** @typedef {{value: Exact, count: number}} Facet */

const PAGE = 25;
const MOST_FACETS = 20;

/** @type {Tab} */
export function pointsTab(scope, query, signal) {
  const { collection, tenant } = scope;
  const path = `${collectionPath(collection.name)}/points`;
  const filterField = filterInput(query.get('filter'));
  const facetField = input({ value: query.get('facet'), placeholder: 'A metadata key' });
  const [keyList, suggestKeys] = suggestions(facetField, 'metadata-keys');

  /**
   * @param {AbortSignal} attempt
   * @returns {Promise<{points: Point[], nextCursor: string | null, count: number, facets: Facet[] | undefined}>}
   */
  async function load(attempt) {
    const matching = { tenant, filter: parseFilter(query.get('filter')) };
    const key = query.get('facet');
    const scroll = { ...matching, limit: PAGE, cursor: cursorOf(query) };
    const facet = { ...matching, key, limit: MOST_FACETS };
    const [page, { count }, facets] = await Promise.all([
      readExactly(`${path}/scroll`, scroll, ['points', 'metadata'], attempt),
      read(`${path}/count`, matching, attempt),
      key ? readExactly(`${path}/facets`, facet, ['values', 'value'], attempt) : null,
    ]);
    return { ...page, count, facets: facets?.values };
  }

  function apply() {
    parseFilter(filterField.value);
    remember(query, { filter: filterField.value.trim(), facet: facetField.value, cursor: null });
    return view.reload();
  }

  /** @param {Exact} value */
  function narrow(value) {
    const filter = parseFilter(query.get('filter')) ?? new Map();
    const condition = new Map([[query.get('facet'), value]]);
    if (stringify(filter.get(query.get('facet') ?? '') ?? null) === stringify(value)) return;
    const both = new Map([...filter, ...condition]);
    filterField.value = stringify(both.size > filter.size ? both : { $and: [filter, condition] });
    facetField.value = query.get('facet') ?? '';
    apply();
  }

  /** @type {Live} */
  const view = live(signal, load, ({ points, nextCursor, count, facets }) => {
    if (!count && !query.has('filter') && !query.has('cursor')) return gettingStarted(scope);
    suggestKeys([...new Set(points.flatMap(({ metadata }) => leaves(metadata ?? null).map(([key]) => key)))]);
    const before = query.getAll('cursor').length * PAGE;
    const range = `${format.count(before + 1)}–${format.count(before + points.length)} of ${format.count(count)}`;
    return [
      facets && facetsCard(query.get('facet') ?? '', facets, count, narrow),
      card({ title: 'Points', aside: [points.length > 0 && range, pager(query, nextCursor, view.reload)] },
        points.length ? listing(scope, points) : nothing(count)),
    ];
  });

  const id = input({ required: true });
  return h('div', { class: 'stack' },
    h('div', { class: 'card forms' },
      form('controls', apply,
        field('Filter', filterField), field('Count values of', facetField), keyList, h('button', {}, 'Apply')),
      form('controls', () => location.assign(pointAddress(scope, id.value)), field('Id', id), h('button', {}, 'Open'))),
    view.element);
}

/** @type {(scope: Scope, points: Point[]) => HTMLElement} */
const listing = (scope, points) =>
  table(points, [
    ['Id', (point) => idLink(scope, point)],
    ['Document', documentOf, 'wide'],
    ['Metadata', metadataOf, 'wide'],
    ['', (point) => similarLink(scope, point), 'actions'],
  ]);

/** @param {number} count */
const nothing = (count) =>
  count
    ? empty('This page is empty now', 'Its points have been deleted or changed. Go back to the first page.')
    : empty('No point matches', 'Keys and strings are compared exactly, and a number never equals a string.');

/** @type {(key: string, facets: Facet[], total: number, choose: (value: Exact) => void) => HTMLElement} */
const facetsCard = (key, facets, total, choose) =>
  card({ title: `Values of ${key}`, aside: facets.length > 0 && 'The most frequent. Choose one to filter by it' },
    facets.length
      ? h('div', { class: 'facets' }, facets.map(({ value, count }) =>
        h('button', { type: 'button', class: 'facet', onclick: () => choose(value) },
          valueOf(value, 80), h('span', { class: 'muted' }, format.count(count)), meter(count / total))))
      : h('p', { class: 'muted' }, 'No matching point has a string, a number or a boolean under this key.'));
