// A sample of the points in two dimensions, coloured by a metadata key, with a search's hits marked.

import { remember } from '../../address.js';
import { isTemporary } from '../../api.js';
import { loadPoint } from '../../dialogs/point.js';
import { session } from '../../session.js';
import { h, patch } from '../../ui/dom.js';
import * as format from '../../ui/format.js';
import { field, select } from '../../ui/forms.js';
import { live } from '../../ui/live.js';
import { button, card, empty, failure } from '../../ui/widgets.js';
import { gettingStarted } from '../getting-started.js';
import { documentOf, idLink, metadataOf, pointAddress, similarLink } from '../parts.js';
import { search, searchForm } from '../search-form.js';
import { colorGroups, colorKeys } from './colors.js';
import { createPlot } from './plot.js';
import { forDistances, place } from './projection.js';
import { drawSample } from './sample.js';

/** @import {Scope, Tab} from '../frame.js' */
/** @import {Position} from './projection.js' */
/** @import {Point} from '../../types.js' */
/** @typedef {Awaited<ReturnType<typeof drawSample>> & {vectors: Float64Array[], positions: Position[]}} Layout */

const RETRY_MS = 3000;
const MOST_HITS = 200;

/** @type {Tab} */
export function mapTab(scope, query, signal) {
  const area = h('div', { class: 'stack' });
  /** @type {Point[]} */
  let hits = [];
  /** @type {((hits: Point[]) => void) | undefined} */
  let mark;
  let attempt = new AbortController();

  /** A map is costly to make, so it is made again only on request, or while it has nothing to show. */
  async function load() {
    attempt.abort();
    attempt = new AbortController();
    const current = AbortSignal.any([signal, attempt.signal]);
    const retry = () => setTimeout(() => current.aborted || load(), RETRY_MS);
    if (mark || !area.firstChild) {
      area.replaceChildren(h('div', { class: 'card' }, empty('Drawing the map…', 'This takes a few seconds.')));
    }
    mark = undefined;
    try {
      const sample = await drawSample(scope, current);
      if (!sample.points.length) {
        patch(area, gettingStarted(scope));
        retry();
        return;
      }
      const vectors = sample.points.map(({ vector = [] }) => forDistances(vector, scope.collection.metric));
      const positions = await layOut(vectors, current);
      const map = mapView(scope, { ...sample, vectors, positions }, query, current, load);
      area.replaceChildren(map.element);
      mark = map.mark;
      mark(hits);
    } catch (error) {
      if (current.aborted) return;
      patch(area, failure(error, isTemporary(error) ? ' Trying again.' : ''));
      if (isTemporary(error)) retry();
    }
  }

  /** @param {Point[]} found */
  function show(found) {
    hits = found.slice(0, MOST_HITS);
    mark?.(hits);
  }

  session.addEventListener('recovered', () => mark || load(), { signal });
  load();
  return h('div', { class: 'stack' },
    searchForm(scope, query,
      async (request) => show((await search(scope, { ...request, include: ['metadata', 'vector'] })).hits),
      () => show([])),
    area);
}

/** @type {(vectors: Float64Array[], signal: AbortSignal) => Promise<Position[]>} */
function layOut(vectors, signal) {
  const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = () => reject(new Error('The script that lays out the map did not run. Reload the page'));
    worker.postMessage(vectors);
  }).finally(() => worker.terminate());
}

/**
 * @param {Scope} scope
 * @param {Layout} layout
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 * @param {() => unknown} reload
 */
function mapView(scope, { points, among, total, vectors, positions }, query, signal, reload) {
  const keys = colorKeys(points);
  const colorBy = select(keys, query.get('color'));
  const legend = h('ul', { class: 'legend' });
  const hitList = h('div', { class: 'slot' });
  const details = h('div', { class: 'stack', 'aria-live': 'polite' });
  const plot = createPlot(choose, (id) => location.assign(pointAddress(scope, id)));
  /** @type {Point[]} */
  let hits = [];
  /** @type {{point: Point, position: Position}[]} the sample, and the hits that are not in it */
  let shown = [];
  let selection = new AbortController();

  function redraw() {
    const groups = colorGroups(shown.map(({ point }) => point), colorBy.value);
    const ranks = new Map(hits.map(({ id }, i) => [id, i + 1]));
    const dots = groups.toReversed().flatMap(({ color, members }) => members.map((i) => {
      const { point: { id }, position } = shown[i];
      return { id, position, color: keys.length ? color : '0', rank: ranks.get(id) };
    }));
    plot.draw(dots, query.get('point'));
    patch(legend, keys.length > 0 && groups.map(({ label, color, members }) =>
      h('li', { class: `color-${color}` },
        h('span', {}, label), h('span', { class: 'muted' }, format.count(members.length)))));
    patch(hitList, hits.length > 0 && card({ title: 'Hits' },
      h('ol', { class: 'ranks' }, hits.map(({ id }) =>
        h('li', {}, h('button', { type: 'button', class: 'link id', dir: 'auto', onclick: () => choose(id) }, id))))));
  }

  /** @param {string} id */
  function choose(id) {
    remember(query, { point: id }, 'replaceState');
    redraw();
    showSelected();
  }

  function showSelected() {
    selection.abort();
    selection = new AbortController();
    const id = query.get('point');
    details.replaceChildren(id === null
      ? h('p', { class: 'muted' }, 'Click a dot, or move to the map and use the arrow keys.')
      : live(AbortSignal.any([signal, selection.signal]), (attempt) => loadPoint(scope, id, attempt), (point) =>
        point
          ? [
            h('div', { class: 'spread' }, idLink(scope, point), similarLink(scope, point)),
            documentOf(point),
            metadataOf(point),
          ]
          : h('p', { class: 'muted' }, 'This point no longer exists.')).element);
  }

  /** @param {Point[]} found */
  function mark(found) {
    hits = found;
    const sampled = new Set(points.map(({ id }) => id));
    shown = [
      ...points.map((point, i) => ({ point, position: positions[i] })),
      ...found.filter(({ id }) => !sampled.has(id)).map((point) =>
        ({ point, position: place(forDistances(point.vector ?? [], scope.collection.metric), vectors, positions) })),
    ];
    redraw();
  }

  colorBy.onchange = () => {
    remember(query, { color: colorBy.value }, 'replaceState');
    redraw();
  };
  showSelected();
  const source = among < total ? `the first ${format.count(among)} of ${format.count(total)}` : format.count(total);
  const extent = points.length < total
    ? `${format.count(points.length)} of ${source} points`
    : format.counted(total, 'point');
  const aside = [`${extent}, as of ${format.clock(Date.now())}`, button('Draw again', reload, 'small')];
  const element = h('div', { class: 'map-layout' },
    card({ title: 'Map', aside },
      plot.element,
      h('p', { class: 'muted' }, 'Similar points lie together. The gaps between clusters mean little.')),
    h('div', { class: 'stack' },
      keys.length > 0 && h('div', { class: 'card' }, field('Colour by', colorBy), legend),
      card({ title: 'Selected point', kind: 'selection' }, details),
      hitList));
  return { element, mark };
}
