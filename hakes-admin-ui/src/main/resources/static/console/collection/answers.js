// A search's answer, beside the exact one if it was by vector.

import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { badge, card, empty, stat } from '../ui/widgets.js';
import { documentOf, idLink, metadataOf, similarLink } from './parts.js';

/** @import {Scope} from './frame.js' */
/** @import {Answer, Point} from '../types.js' */
/** @import {Content} from '../ui/dom.js' */

/** An answer is not kept up to date, so it says how old it is. */
const asOf = () => `as of ${format.clock(Date.now())}`;

/** @type {(scope: Scope, answer: Answer, exact: Answer) => HTMLElement[]} */
export function comparison(scope, answer, exact) {
  // As for the server's own measure, a hit that ties with the last true one is a true one.
  const sign = scope.collection.metric === 'l2' ? -1 : 1;
  const closeness = (/** @type {Point | undefined} */ hit) => sign * (hit?.score ?? NaN);
  const isTrue = (/** @type {Point} */ hit) => closeness(hit) >= closeness(exact.hits.at(-1));
  const found = answer.hits.filter(isTrue).length;
  const ids = new Set(answer.hits.map(({ id }) => id));
  const isMissed = (/** @type {Point} */ hit) => found < exact.hits.length && !ids.has(hit.id);

  const { tuning, codesScanned, candidates, filterMillis, refineMillis } = answer.explanation;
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
    h('div', { class: 'pair' },
      card({ title: 'Answer', aside: asOf(), kind: 'answer' },
        hits(scope, answer, (hit) => !isTrue(hit) && badge('plain', 'stand-in'))),
      card({ title: 'Exact answer', kind: 'exact' },
        hits(scope, exact, (hit) => isMissed(hit) && badge('warn', 'missed')))),
  ];
}

/**
 * Shows the answer of a keyword or hybrid search. The first is exact, and the second's scores are relative to its own
 * hits, so neither is compared with another.
 *
 * @type {(scope: Scope, answer: Answer, isHybrid: boolean) => HTMLElement[]}
 */
export function ranking(scope, answer, isHybrid) {
  const side = (/** @type {string} */ name, /** @type {number | undefined} */ score) =>
    h('span', { class: 'side muted' }, score === undefined ? `not found by ${name}` : `${name} ${format.score(score)}`);
  return [
    h('div', { class: 'stats' },
      stat('Filter stage', format.millis(answer.explanation.filterMillis), 'to find and rank the matches'),
      stat('Refine stage', format.millis(answer.explanation.refineMillis), 'to complete the hits')),
    card({ title: 'Answer', aside: `${isHybrid ? 'Fused' : 'BM25'} scores, ${asOf()}`, kind: 'answer' },
      hits(scope, answer, (hit) => isHybrid && [side('vector', hit.vectorScore), side('keywords', hit.keywordScore)])),
  ];
}

/** @type {(scope: Scope, answer: Answer, remark: (hit: Point) => Content) => HTMLElement} */
function hits(scope, answer, remark) {
  if (!answer.hits.length) return empty('No hits', 'No other point matches.');
  return h('ol', { class: 'hits' }, answer.hits.map((hit) =>
    h('li', {},
      h('div', { class: 'spread' },
        h('div', { class: 'row' }, idLink(scope, hit), similarLink(scope, hit)),
        h('div', { class: 'row' },
          remark(hit), h('strong', { class: 'score', title: hit.score }, format.score(hit.score)))),
      documentOf(hit),
      metadataOf(hit))));
}
