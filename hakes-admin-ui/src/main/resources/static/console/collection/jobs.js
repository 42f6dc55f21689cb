import { collectionPath, get } from '../api.js';
import { askStop } from '../dialogs/jobs.js';
import { chart, roundTicks } from '../ui/chart.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { badge, button, card, changeButton, empty, failure, messageOf, table } from '../ui/widgets.js';

/** @import {Collection, Job, Loss} from '../types.js' */

const MOST_JOBS = 20;
const TONES = /** @type {const} */ ({
  queued: 'plain', running: 'busy', succeeded: 'good', failed: 'bad', cancelled: 'plain',
});
const TITLES = { build: 'Build', train: 'Training', tune: 'Tuning', checkpoint: 'Checkpoint', erase: 'Erasure' };

/**
 * Loads a collection with its jobs, the newest first. They are read first, so that what a finished one made is in the
 * collection. A job of an earlier collection of the same name is left out.
 *
 * @type {(name: string, signal: AbortSignal) => Promise<{collection: Collection, jobs: Job[]}>}
 */
export async function loadJobs(name, signal) {
  const all = /** @type {Job[]} */ ((await get('v1/jobs', signal)).jobs);
  const collection = await get(collectionPath(name), signal);
  return { collection, jobs: all.filter(({ id }) => collection.jobIds.includes(id)).reverse() };
}

/** @param {Job} job */
const stateBadge = ({ state, result }) =>
  state === 'succeeded' && result?.skipped ? badge('warn', 'nothing done') : badge(TONES[state], state);

/** @type {(job: Job | undefined, refresh: () => unknown) => HTMLElement} */
export function jobCard(job, refresh) {
  if (!job) return card({ title: 'Job' }, empty('No recent job', 'The next one shows its progress here.'));
  const losses = job.result?.losses ?? [];
  const stop = !job.finishedAt && changeButton('admin', 'Stop', () => askStop(job, refresh), 'small');
  const aside = [stateBadge(job), stop];
  return card({ title: `${TITLES[job.type]} of ${format.moment(job.createdAt)}`, aside, kind: 'job' },
    job.finishedAt
      ? h('p', { role: 'status' }, outcome(job))
      : h('div', { class: 'share' },
        h('div', { class: 'spread' },
          h('span', {}, job.phase ?? 'waiting to start'), `${Math.floor(100 * job.progress)}%`),
        h('progress', { value: job.progress, 'aria-label': 'Progress' })),
    job.error != null && failure(job.error),
    losses.length > 0 && lossChart(losses),
    !losses.length && job.type === 'train' && !job.finishedAt
      && empty('No loss curve yet', 'It starts once the neighbours of the training queries have been found.'));
}

/** @type {(jobs: Job[], shown: Job | undefined, pick: (job: Job) => void) => HTMLElement} */
export const jobsCard = (jobs, shown, pick) =>
  card({ title: 'Recent jobs' }, table(jobs.slice(0, MOST_JOBS), [
    ['Job', (job) => button(job.type, () => pick(job), 'link')],
    ['State', stateBadge],
    ['Why', ({ reason }) => reason, 'wide'],
    ['Started', ({ createdAt }) => format.moment(createdAt), 'number'],
    ['Took', (job) => (job.finishedAt ? format.duration(job.createdAt, job.finishedAt) : format.UNKNOWN), 'number'],
  ], (job) => job === shown && 'active'));

/** @param {Job} job one that is over */
function outcome({ result, state, type }) {
  if (state === 'failed') return 'It failed.';
  if (state === 'cancelled') return `It was stopped before its end${type === 'train' ? ', and left no version' : ''}.`;
  const { built, partitions, points, version, activated, baselineRecall, validationRecall, queries } = result ?? {};
  const { skipped, notActivated, reason, deleted } = result ?? {};
  if (skipped) return messageOf(skipped);
  return [
    built && `Built ${format.counted(partitions ?? 0, 'partition')} over ${format.counted(points ?? 0, 'point')}.`,
    validationRecall != null &&
      `Validation recall went from ${format.recall(baselineRecall)} to ${format.recall(validationRecall)}.`,
    validationRecall != null && !notActivated &&
      (activated ? `So v${version} was activated.` : 'That is no clear gain, so nothing was swapped.'),
    notActivated && messageOf(notActivated),
    queries && `Tuned v${version} on ${format.count(queries)} queries.`,
    deleted != null && `Deleted ${format.counted(deleted, 'point')}. No file holds what was deleted before this job.`,
    reason && messageOf(reason),
  ].filter(Boolean).join(' ') || 'Done.';
}

/** @param {Loss[]} losses */
function lossChart(losses) {
  const loss = (/** @type {number} */ value) => `${Number(value.toPrecision(3))}`;
  const series = (/** @type {string} */ name, /** @type {'training' | 'validation'} */ set, color = 0) => ({
    name,
    color,
    marks: losses.map((at) => ({ x: at.epoch, y: at[set], note: `${loss(at[set])} after epoch ${at.epoch}` })),
  });
  return chart(
    { title: 'Epoch', format: format.count, ticks: (epochs) => roundTicks([1, ...epochs], 1) },
    { title: 'Loss', format: loss, ticks: (values) => roundTicks(values, Math.max(1e-6, ...values) / 100) },
    [series('Training', 'training'), series('Validation', 'validation', 1)]);
}
