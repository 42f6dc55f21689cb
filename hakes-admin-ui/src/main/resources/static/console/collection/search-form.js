// The form that the Search and Map tabs share. The search is kept in the address, and runs again on a return to it.

import { remember } from '../address.js';
import { collectionPath, readExactly } from '../api.js';
import { parseFilter } from '../json.js';
import { h, patch } from '../ui/dom.js';
import { field, filterInput, form, input, numberIn, numberInput, prefill, recallInput } from '../ui/forms.js';
import { segments } from '../ui/widgets.js';

/** @import {Scope} from './frame.js' */
/** @import {Answer, Collection} from '../types.js' */
/** @typedef {{name: string, hint: string, read: (typed: string) => object}} Mode */
/** @typedef {Record<string, unknown>} SearchRequest */

/** @type {(scope: Scope) => string} */
export const searchPath = ({ collection }) => `${collectionPath(collection.name)}/search`;

/** @type {(scope: Scope, request: SearchRequest) => Promise<Answer>} */
export const search = (scope, request) =>
  readExactly(searchPath(scope), { ...request, explain: true }, ['hits', 'metadata']);

/**
 * @param {Scope} scope
 * @param {URLSearchParams} query
 * @param {(request: SearchRequest) => Promise<void>} run
 * @param {() => void} clear removes the last answer, which must not pass for that of a search that failed
 */
export function searchForm({ collection, tenant }, query, run, clear) {
  const modes = [...textModes(collection), BY_ID, vectorMode(collection)];
  const linked = modes.find(({ name }) => name === query.get('by'));
  let mode = linked ?? modes[0];

  const text = input({ required: true, dir: 'auto' });
  const typed = prefill(text, (linked && query.get('q')) ?? '');
  const filter = filterInput(query.get('filter'));
  const k = numberInput({ value: query.get('k') ?? 10, required: true });
  const recall = recallInput({ value: query.get('recall'), placeholder: collection.targetRecall });
  const weight = recallInput({ value: query.get('weight'), placeholder: 0.5 });
  const [recallField, weightField] = [field('Recall', recall), field('Keyword weight', weight)];
  const switcher = h('div');

  function showMode() {
    text.placeholder = mode.hint;
    recall.disabled = recallField.hidden = mode.name === 'Keywords';
    weight.disabled = weightField.hidden = mode.name !== 'Hybrid';
    patch(switcher, segments('Search by', modes.map(({ name }) => name), mode.name, (chosen) => {
      // The same words can be tried in each way of searching by text.
      if ([mode.name, chosen].some((name) => name === 'Id' || name === 'Vector')) text.value = '';
      mode = modes.find(({ name }) => name === chosen) ?? mode;
      text.focus();
      showMode();
    }));
  }

  /** @param {HTMLInputElement} control */
  const optional = (control) => (control.disabled ? undefined : numberIn(control));

  function submit() {
    clear();
    const keywordWeight = optional(weight);
    const request = {
      tenant,
      ...mode.read(typed()),
      k: numberIn(k),
      filter: parseFilter(filter.value),
      recall: optional(recall),
      fusion: keywordWeight === undefined ? undefined : { keywordWeight },
    };
    const state = {
      by: mode.name, q: typed(), filter: filter.value, k: k.value, recall: recall.value, weight: weight.value,
    };
    remember(query, state, isRepeat ? 'replaceState' : 'pushState');
    isRepeat = false;
    return run(request);
  }

  const element = form('card stack', submit,
    h('div', { class: 'controls' }, field('Query', text), switcher),
    h('div', { class: 'controls' },
      field('Filter', filter), field('k', k), recallField, weightField,
      h('button', { class: 'primary' }, 'Run search')));
  showMode();
  // The search that the address holds is no new step for the Back button. A form must be in the page to be submitted.
  let isRepeat = typed() !== '';
  if (isRepeat) setTimeout(() => element.isConnected && element.requestSubmit());
  return element;
}

/** @type {Mode} */
const BY_ID = { name: 'Id', hint: 'The id of a stored point', read: (id) => ({ id }) };

/**
 * Returns the ways in which a collection can be searched by text, the best first.
 *
 * @type {(collection: Collection) => Mode[]}
 */
function textModes({ embedder, text }) {
  const hasKeywords = text?.state === 'ready';
  /** @type {(name: string, mode: string, hint: string) => Mode[]} */
  const offer = (name, mode, hint) => [{ name, hint, read: (typed) => ({ text: typed, mode }) }];
  return [
    ...(embedder && hasKeywords ? offer('Hybrid', 'hybrid', 'Any text, to match by meaning and by its words') : []),
    ...(embedder ? offer('Text', 'vector', `Any text, for the embedder ${embedder}`) : []),
    ...(hasKeywords ? offer('Keywords', 'keyword', 'Words to find in the documents') : []),
  ];
}

/** @type {(collection: Collection) => Mode} */
const vectorMode = ({ dimension }) => ({
  name: 'Vector',
  hint: `${dimension} numbers, or base64 of little-endian float32`,
  read(typed) {
    const words = typed.split(/[\s,[\]"]+/).filter(Boolean);
    const wrong = words.find((word) => !Number.isFinite(Number(word)));
    if (wrong === undefined) return { vector: words.map(Number) };
    if (words.length === 1) return { vector: wrong };
    throw new Error(`The vector has “${wrong}”, which is not a number`);
  },
});
