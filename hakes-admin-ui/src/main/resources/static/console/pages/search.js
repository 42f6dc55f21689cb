// The playground's form. A search by vector is sent twice: as asked, and exactly.

import { collectionPath, curl, send } from '../api.js';
import { readFilter, readPoints } from '../json.js';
import { h, patch } from '../ui/dom.js';
import { field, filterInput, form, input, numberIn, numberInput, recallInput } from '../ui/forms.js';
import { empty, segments } from '../ui/widgets.js';
import { comparison, ranking } from './answers.js';

/** @import {Answer, Collection} from '../types.js' */
/** @typedef {{name: string, hint: string, usesKeywords?: boolean, read: (typed: string) => object}} Mode */

/** @type {(collection: Collection, signal: AbortSignal, address: URLSearchParams) => Promise<Node>} */
export async function searchTab(collection, _signal, address) {
  const path = `${collectionPath(collection.name)}/search`;
  const linkedId = address.get('id');
  const query = input({ required: true, value: linkedId });
  const filter = filterInput();
  const k = numberInput({ value: 10, required: true });
  const recall = recallInput({ placeholder: collection.targetRecall });
  const switcher = h('div');
  const results = h('div', { class: 'stack' }, h('div', { class: 'card' },
    empty('Try a search', 'The exact answer appears beside it, with the time that each stage took.')));

  // A field drops line breaks, which an id may have.
  const linkedAsShown = query.value;
  /** @type {Mode} */
  const byId = {
    name: 'Id',
    hint: 'The id of a stored point',
    read: (typed) => ({ id: typed === linkedAsShown ? linkedId : typed }),
  };
  const modes = [...textModes(collection), byId, vectorMode(collection)];
  let mode = linkedId === null ? modes[0] : byId;

  function showMode() {
    query.placeholder = mode.hint;
    patch(switcher, segments('Search by', modes.map(({ name }) => name), mode.name, (chosen) => {
      mode = modes.find(({ name }) => name === chosen) ?? mode;
      query.value = '';
      query.focus();
      showMode();
    }));
  }

  /** @type {(request: Record<string, unknown>) => Promise<Answer>} */
  const search = async (request) =>
    readPoints(await (await send('POST', path, { ...request, explain: true })).text(), 'hits');

  async function run() {
    results.replaceChildren();
    const common = { k: numberIn(k), filter: readFilter(filter.value), ...mode.read(query.value) };
    const { usesKeywords } = mode;
    const asked = { recall: numberIn(recall), ...common };
    const answer = await search(asked);
    if (usesKeywords) {
      results.replaceChildren(...ranking(collection, answer, curl(path, asked)));
      return;
    }
    // One after the other, so that neither's time includes waiting for the other.
    const exact = await search({ ...common, exact: true });
    results.replaceChildren(...comparison(collection, answer, exact, curl(path, asked)));
  }

  const controls = form('card stack', run,
    h('div', { class: 'controls' }, field('Query', query), switcher),
    h('div', { class: 'controls' },
      field('Filter', filter), field('k', k), field('Recall', recall),
      h('button', { class: 'primary' }, 'Run search')));
  showMode();
  // A form can be submitted only once it is in the page.
  if (linkedId !== null) setTimeout(() => controls.isConnected && controls.requestSubmit());
  return h('div', { class: 'stack' }, controls, results);
}

/**
 * Returns the ways in which a collection can be searched by text, the best first.
 *
 * @type {(collection: Collection) => Mode[]}
 */
function textModes({ embedder, text }) {
  const hasKeywords = text?.state === 'ready';
  /** @type {(name: string, mode: string, hint: string) => Mode[]} */
  const offer = (name, mode, hint) =>
    [{ name, hint, usesKeywords: mode !== 'vector', read: (typed) => ({ text: typed, mode }) }];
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
