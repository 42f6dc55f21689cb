// What several pages show in the same way.

import { addressOf } from '../address.js';
import { stringify } from '../json.js';
import { isTenantKey, problemsOf } from '../session.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { badge } from '../ui/widgets.js';

/** @import {Scope} from './frame.js' */
/** @import {Exact} from '../json.js' */
/** @import {Collection, Measurement, Point} from '../types.js' */

const DOCUMENT_PREVIEW = 280;
const VALUE_PREVIEW = 80;
const KEYS_PREVIEW = 8;

/** @param {Collection} collection */
export function indexBadge({ index }) {
  if (index.state === 'exact') return badge('plain', 'exact search');
  if (index.state === 'building') return badge('busy', 'building');
  return index.tuned ? badge('good', 'ready') : badge('warn', 'not tuned');
}

/**
 * Returns a badge to show in place of good news, if the collection is not being served as it should be.
 *
 * @param {Collection} collection
 */
export const problemBadge = ({ name, count, size }) =>
  count == null || (size == null && !isTenantKey())
    ? badge('bad', 'a worker is away')
    : problemsOf(name).length > 0 && badge('warn', 'has a problem');

/**
 * A sample is below its target only when its whole interval is.
 *
 * @param {Measurement} measured
 */
export const recallBadge = ({ high, target }) =>
  high < target ? badge('warn', 'below target') : badge('good', 'on target');

/** @type {(scope: Scope, id: string) => string} */
export const pointAddress = ({ collection, tenant }, id) => addressOf(collection.name, 'points', { tenant, id });

/** @type {(scope: Scope, point: Point) => HTMLElement} */
export const idLink = (scope, { id }) => h('a', { class: 'id', dir: 'auto', href: pointAddress(scope, id) }, id);

/** @type {(scope: Scope, point: Point, text?: string) => HTMLElement} */
export const similarLink = ({ collection, tenant }, { id }, text = 'Similar') =>
  h('a', { href: addressOf(collection.name, 'search', { tenant, by: 'Id', q: id }) }, text);

/**
 * A string is shown as it reads. Other values are JSON, in a type that tells the number 1 from the string.
 *
 * @param {Exact} value
 * @param {number} [length] where to cut it; without this, an object is laid out on several lines
 */
export function valueOf(value, length) {
  const cut = (/** @type {string} */ text) => format.preview(text, length ?? Infinity);
  return typeof value === 'string' && value.trim()
    ? h('bdi', {}, cut(value))
    : h('code', { class: 'json' }, cut(stringify(value, length ? undefined : '')));
}

/** @param {Point} point */
export function metadataOf({ id, metadata = new Map() }) {
  const entries = [...metadata];
  const chips = (/** @type {typeof entries} */ shown, /** @type {number} */ length) =>
    h('div', { class: 'chips' }, shown.map(([key, value]) =>
      h('span', { class: 'chip' },
        h('bdi', { class: 'muted' }, format.preview(key, length)), ' ', valueOf(value, length))));
  const isShort = entries.length <= KEYS_PREVIEW && entries.every(([key, value]) =>
    Math.max(key.length, (typeof value === 'string' ? value : stringify(value)).length) <= VALUE_PREVIEW);
  const preview = chips(entries.slice(0, KEYS_PREVIEW), VALUE_PREVIEW);
  return isShort ? preview : expandable(id, preview, chips(entries, Infinity));
}

/** @param {Point} point */
export function documentOf({ id, document }) {
  if (!document) return null;
  // A document that is mostly line breaks would be tall long before it is long.
  const start = format.preview(document, DOCUMENT_PREVIEW).replace(/^((?:.*\n){4}.*)\n[^]+/, '$1…');
  return start === document ? wholeDocument(document) : expandable(id, wholeDocument(start), wholeDocument(document));
}

/** @param {string} text */
export const wholeDocument = (text) => h('div', { class: 'document', dir: 'auto' }, text);

/** @type {(id: string, preview: HTMLElement, whole: HTMLElement) => HTMLElement} */
const expandable = (id, preview, whole) =>
  h('details', { class: 'expandable', 'data-key': id }, h('summary', {}, preview), h('div', { tabindex: 0 }, whole));
