// Starts jobs and follows them. Polling finds the jobs, whoever started them; events then bring their progress.

import { collectionPath, get, post, send, watchJob } from '../api.js';
import { h } from '../ui/dom.js';
import { ask, attempt, field, input, numberIn, numberInput, tick } from '../ui/forms.js';
import { live } from '../ui/live.js';
import { button } from '../ui/widgets.js';
import { jobCard, jobsCard } from './jobs.js';
import { curvesCard, versionsCard } from './versions.js';

/** @import {Collection, Job, Version} from '../types.js' */
/** @typedef {(request: Record<string, unknown>) => Promise<void>} Start */

/** @type {(collection: Collection, signal: AbortSignal) => Node} */
export function trainingTab({ name }, signal) {
  const path = collectionPath(name);
  const problem = h('div', { class: 'slot' });
  /** @type {Map<string, Job>} the latest event of each job that is being followed */
  const followed = new Map();
  /** @type {string | undefined} the job that the user picked */
  let picked;
  let k = 10;

  /** @returns {Promise<{collection: Collection, versions: Version[], jobs: Job[]}>} */
  async function load() {
    // Jobs first: what a finished one made is then sure to be in the other answers.
    const all = /** @type {Job[]} */ ((await get('v1/jobs')).jobs);
    const [collection, { parameters }] = await Promise.all([get(path), get(`${path}/parameters`)]);
    const jobs = all.filter((job) => job.collection === name).reverse();
    jobs.filter((job) => !job.finishedAt && !followed.has(job.id)).forEach(follow);
    return { collection, versions: parameters, jobs };
  }

  /** @param {Job} job */
  async function follow(job) {
    followed.set(job.id, job);
    try {
      for await (const now of watchJob(job.id, signal)) {
        if (now.finishedAt) {
          await view.refresh();
        } else {
          followed.set(job.id, now);
          view.redraw();
        }
      }
    } catch {
      // The next poll shows what is wrong, or follows the job again.
    }
    followed.delete(job.id);
  }

  /** @type {Start} */
  async function start(request) {
    await post(`${path}/jobs`, request);
    picked = undefined;
    await view.refresh();
  }

  /** @type {(method: string, target: string) => Promise<void>} */
  const change = (method, target) => attempt(problem, () => send(method, target).then(view.refresh));

  const view = live(signal, load, ({ collection, versions, jobs: polled }) => {
    const jobs = polled.map((job) => (job.finishedAt ? job : (followed.get(job.id) ?? job)));
    const indexJobs = jobs.filter((job) => job.type !== 'checkpoint');
    const busy = indexJobs.some((job) => !job.finishedAt);
    const shown = jobs.find((job) => job.id === picked) ?? indexJobs[0];
    return [
      toolbar(collection, busy, start),
      h('div', { class: 'pair' },
        jobCard(shown, () => change('DELETE', `v1/jobs/${shown.id}`)),
        curvesCard(versions, k, (chosen) => {
          k = chosen;
          view.redraw();
        })),
      versions.length > 0 && versionsCard(versions, collection.targetRecall, k, (version) =>
        change('POST', `${path}/parameters/${version}/activate`)),
      jobs.length > 0 && jobsCard(jobs, shown, (job) => {
        picked = job.id;
        view.redraw();
      }),
    ];
  });
  return h('div', { class: 'stack' }, problem, view.element);
}

/** @type {(collection: Collection, busy: boolean, start: Start) => HTMLElement} */
function toolbar(collection, busy, start) {
  const built = collection.activeParameters != null;
  return h('div', { class: 'spread' },
    h('span', { class: 'muted' }, collection.index.autoMaintain
      ? 'The server starts these jobs when they are needed. Searches and writes go on meanwhile.'
      : 'Automatic maintenance is off: jobs start only by hand. Searches and writes go on meanwhile.'),
    h('div', { class: 'row' },
      button('Build', () => askBuild(collection, start), built ? '' : 'primary', busy),
      button('Tune', () => askTune(start), '', busy || !built),
      button('Train', () => askTrain(start), built ? 'primary' : '', busy || !built)));
}

/** @type {(collection: Collection, start: Start) => void} */
function askBuild({ dimension, index }, start) {
  const partitions = numberInput({ placeholder: 'automatic' });
  const reduced = numberInput({ placeholder: 'automatic', max: dimension });
  const train = input({ type: 'checkbox', checked: index.tuned });
  ask(
    { title: 'Build a new index', about: 'Searches switch to it once it is complete.', verb: 'Start' },
    [
      h('div', { class: 'pair' }, field('Partitions', partitions), field('Reduced dimension', reduced)),
      tick('Train and tune it before the switch', train),
    ],
    () => start({
      type: 'build', partitions: numberIn(partitions), reducedDimension: numberIn(reduced), train: train.checked,
    }));
}

/** @param {Start} start */
function askTrain(start) {
  const samples = numberInput({ placeholder: '20000', min: 200 });
  const epochs = numberInput({ placeholder: '3' });
  const about = 'This makes a new version, which is activated only if it does better on held-out queries.';
  ask(
    { title: 'Train search parameters', about, verb: 'Start' },
    [h('div', { class: 'pair' }, field('Samples', samples, 'The most queries to learn from'),
      field('Epochs', epochs, 'The most passes over them'))],
    () => start({ type: 'train', samples: numberIn(samples), epochs: numberIn(epochs) }));
}

/** @param {Start} start */
function askTune(start) {
  const about = 'This measures again the cheapest way for the active version to reach each level of recall.';
  ask({ title: 'Tune the index', about, verb: 'Start' }, [], () => start({ type: 'tune' }));
}
