// A search's answer, beside the exact one if it was by vector.

import { h, patch } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { badge, button, card, empty, stat } from '../ui/widgets.js';
import { documentOf, metadataOf, similarLink } from './parts.js';

/** @import {Answer, Collection, Point} from '../types.js' */

/** @type {(collection: Collection, answer: Answer, exact: Answer, command: string) => HTMLElement[]} */
export function comparison({ name, metric }, answer, exact, command) {
  // As for the server's own measure, a hit that ties with the last true one is a true one.
  const sign = metric === 'l2' ? -1 : 1;
  const closeness = (/** @type {Point | undefined} */ hit) => sign * (hit?.score ?? NaN);
  const isTrue = (/** @type {Point} */ hit) => closeness(hit) >= closeness(exact.hits.at(-1));
  const found = answer.hits.filter(isTrue).length;
  const ids = new Set(answer.hits.map(({ id }) => id));
  const isMissed = (/** @type {Point} */ hit) => found < exact.hits.length && !ids.has(hit.id);

  const { tuning, codesScanned, candidates, filterMillis, refineMillis } = answer.explanation;
  const shell = h('div', { class: 'slot' });
  const copyButton = button('Copy as curl', () => copy(command, shell), 'small');
  return [
    h('div', { class: 'stats' },
      stat('Recall', format.recall(exact.hits.length ? found / exact.hits.length : null),
        `${found} of the ${format.count(exact.hits.length)} true neighbours`),
      stat('Filter stage', format.millis(filterMillis),
        tuning ? `${format.count(codesScanned)} codes, nprobe ${tuning.nprobe}` : 'no codes: this search was exact'),
      stat('Refine stage', format.millis(refineMillis),
        `${candidates ? format.counted(candidates, 'candidate') : 'every match'} scored exactly`),
      stat('Exact search', format.millis(exact.explanation.filterMillis + exact.explanation.refineMillis),
        'both stages, for comparison')),
    shell,
    h('div', { class: 'pair' },
      card({ title: 'Answer', aside: copyButton, kind: 'answer' },
        hits(name, answer, (hit) => !isTrue(hit) && badge('plain', 'stand-in'))),
      card({ title: 'Exact answer', kind: 'exact' },
        hits(name, exact, (hit) => isMissed(hit) && badge('warn', 'missed')))),
  ];
}

/**
 * Shows the answer of a keyword or hybrid search. The first is exact, and the second's scores are relative to its own
 * hits, so neither is compared with another.
 *
 * @type {(collection: Collection, answer: Answer, command: string) => HTMLElement[]}
 */
export function ranking({ name }, answer, command) {
  const shell = h('div', { class: 'slot' });
  const copyButton = button('Copy as curl', () => copy(command, shell), 'small');
  return [
    h('div', { class: 'stats' },
      stat('Filter stage', format.millis(answer.explanation.filterMillis), 'to find and rank the matches'),
      stat('Refine stage', format.millis(answer.explanation.refineMillis), 'to complete the hits')),
    shell,
    card({ title: 'Answer', aside: copyButton, kind: 'answer' }, hits(name, answer, () => false)),
  ];
}

/** @type {(name: string, answer: Answer, remark: (hit: Point) => HTMLElement | false) => HTMLElement} */
function hits(name, answer, remark) {
  if (!answer.hits.length) return empty('No hits', 'No other point matches.');
  return h('ol', { class: 'hits' }, answer.hits.map((hit) =>
    h('li', {},
      h('div', { class: 'spread' },
        h('div', { class: 'row' }, h('span', { class: 'id' }, hit.id), remark(hit)),
        h('div', { class: 'row' }, similarLink(name, hit), h('strong', {}, hit.score?.toFixed(4)))),
      documentOf(hit),
      metadataOf(hit))));
}

/**
 * Shows the command too, since a page that is served without TLS from another machine has no clipboard.
 *
 * @type {(command: string, place: Element) => Promise<void>}
 */
async function copy(command, place) {
  const copied = await navigator.clipboard?.writeText(command).then(() => true, () => false);
  const aside = h('span', { role: 'status' }, copied ? 'Copied' : 'Select it to copy');
  patch(place, card({ title: 'As curl', aside }, h('pre', { tabindex: 0 }, command)));
}
