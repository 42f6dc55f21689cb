// Starting and cancelling jobs, and choosing the search parameters.

import { change, collectionPath, get } from '../api.js';
import { ask } from '../ui/dialog.js';
import { h, patch } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { field, input, numberIn, numberInput, tick } from '../ui/forms.js';
import { shardingFields } from './sharding.js';

/** @import {Collection, Job, Version} from '../types.js' */
/** @typedef {(collection: Collection, started: () => unknown) => void} JobDialog */

/** @type {(name: string, request: Record<string, unknown>, started: () => unknown) => Promise<void>} */
async function start(name, request, started) {
  await change('POST', `${collectionPath(name)}/jobs`, request);
  started();
}

/** @type {JobDialog} */
export function askBuild({ name, dimension, index, sharding, activeParameters }, started) {
  const partitions = numberInput({ placeholder: 'automatic' });
  const reduced = numberInput({ placeholder: 'automatic', max: dimension });
  const train = input({ type: 'checkbox', checked: index.tuned });
  const layout = shardingFields(sharding);

  const warning = (/** @type {string} */ versions) =>
    `This discards ${versions} of the search parameters. You cannot roll back past a build.`;
  const loss = h('p', { class: 'warning', hidden: activeParameters == null }, warning('every version'));
  // The warning is true without their names.
  get(`${collectionPath(name)}/parameters`).then((/** @type {{parameters: Version[]}} */ { parameters }) => {
    loss.hidden = !parameters.length;
    patch(loss, warning(format.some(parameters.map(({ version }) => `v${version}`), 8)));
  }, () => {});

  ask(
    { title: 'Build a new index', about: 'Searches switch to it once it is complete.', verb: 'Start' },
    [
      loss,
      h('div', { class: 'pair' }, field('Partitions', partitions), field('Reduced dimension', reduced)),
      layout.element,
      tick('Train and tune it before the switch', train),
    ],
    () => start(name, {
      type: 'build',
      partitions: numberIn(partitions),
      reducedDimension: numberIn(reduced),
      train: train.checked,
      sharding: Object.keys(layout.changed()).length ? layout.changed() : undefined,
    }, started));
}

/** @type {JobDialog} */
export function askTrain({ name }, started) {
  const samples = numberInput({ placeholder: '20000', min: 200 });
  const epochs = numberInput({ placeholder: '3' });
  const about = 'This makes a new version, which is activated only if it does better on held-out queries.';
  ask(
    { title: 'Train search parameters', about, verb: 'Start' },
    [h('div', { class: 'pair' }, field('Samples', samples, 'The most queries to learn from'),
      field('Epochs', epochs, 'The most passes over them'))],
    () => start(name, { type: 'train', samples: numberIn(samples), epochs: numberIn(epochs) }, started));
}

/** @type {JobDialog} */
export function askTune({ name }, started) {
  const about = 'This measures again the cheapest way for the active version to reach each level of recall.';
  ask({ title: 'Tune the index', about, verb: 'Start' }, [], () => start(name, { type: 'tune' }, started));
}

/** @type {(job: Job, refresh: () => unknown) => void} */
export function askStop({ id, type }, refresh) {
  const about = type === 'erase'
    ? 'What it has deleted stays deleted, but may remain in files.'
    : 'It stops at its next step, and searches go on as before. If it has no step left, it succeeds.';
  ask({ title: `Stop the ${type} job?`, about, verb: 'Stop the job', danger: true }, [], async () => {
    const { state, finishedAt } = await (await change('DELETE', `v1/jobs/${id}`)).json();
    refresh();
    if (finishedAt && state !== 'cancelled') throw new Error(`It is too late: the job has ${state}`);
    return finishedAt ? 'The job is cancelled.' : 'The job has been asked to stop.';
  });
}

/** @type {(name: string, version: number, running: Job | undefined, refresh: () => unknown) => void} */
export function askActivate(name, version, running, refresh) {
  const notes = /** @type {Record<string, string>} */ ({
    train: 'A training is under way. Your choice stands: the training will not activate its own version.',
    build: 'A build is under way. When it ends, its own parameters replace every version, this one included.',
  });
  const note = running && notes[running.type];
  ask(
    { title: `Search with v${version}?`, about: 'This applies at once, with no rebuild.', verb: `Use v${version}` },
    [note && h('p', { class: 'warning' }, note)],
    async () => {
      await change('POST', `${collectionPath(name)}/parameters/${version}/activate`);
      refresh();
      return `Searches of ${name} now use v${version}.`;
    });
}
