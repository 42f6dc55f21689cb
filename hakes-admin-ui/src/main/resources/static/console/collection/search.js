// A search by vector is sent twice: as asked, and exactly.

import { curl } from '../commands.js';
import { h } from '../ui/dom.js';
import { copyable, empty } from '../ui/widgets.js';
import { comparison, ranking } from './answers.js';
import { search, searchForm, searchPath } from './search-form.js';

/** @import {Tab} from './frame.js' */
/** @import {SearchRequest} from './search-form.js' */

/** @type {Tab} */
export function searchTab(scope, query) {
  const results = h('div', { class: 'stack' }, h('div', { class: 'card' },
    empty('Try a search', 'Its hits appear here, with their scores and the time that each stage took.')));

  /** @param {SearchRequest} request */
  async function run(request) {
    const answer = await search(scope, request);
    // One after the other, so that neither's time includes waiting for the other.
    const shown = request.mode === 'keyword' || request.mode === 'hybrid'
      ? ranking(scope, answer, request.mode === 'hybrid')
      : comparison(scope, answer, await search(scope, { ...request, recall: undefined, exact: true }));
    const command = copyable('As curl', curl(searchPath(scope), request));
    results.replaceChildren(...shown, h('div', { class: 'card' }, command));
  }

  return h('div', { class: 'stack' }, searchForm(scope, query, run, () => results.replaceChildren()), results);
}
