import { chart, roundTicks } from '../ui/chart.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { badge, button, card, empty, failure, table } from '../ui/widgets.js';

/** @import {Job, Loss} from '../types.js' */

const MOST_JOBS = 20;
const TONES = /** @type {const} */ ({
  queued: 'plain', running: 'busy', succeeded: 'good', failed: 'bad', cancelled: 'plain',
});
const TITLES = { build: 'Build', train: 'Training', tune: 'Tuning', checkpoint: 'Checkpoint' };

/** @param {Job} job */
const stateBadge = ({ state }) => badge(TONES[state], state);

/** @type {(job: Job | undefined, cancel: () => unknown) => HTMLElement} */
export function jobCard(job, cancel) {
  if (!job) return card({ title: 'Job' }, empty('No recent job', 'The next one shows its progress here.'));
  const losses = job.result?.losses ?? [];
  const aside = [stateBadge(job), !job.finishedAt && button('Cancel job', cancel, 'small')];
  return card({ title: `${TITLES[job.type]} of ${format.moment(job.createdAt)}`, aside, kind: 'job' },
    job.finishedAt
      ? h('p', { role: 'status' }, outcome(job))
      : h('div', { class: 'share' },
        h('div', { class: 'spread' },
          h('span', {}, job.phase ?? 'waiting for its turn'), `${Math.floor(100 * job.progress)}%`),
        h('progress', { value: job.progress, 'aria-label': 'Progress' })),
    job.error != null && failure(job.error),
    losses.length
      ? lossChart(losses)
      : empty('No loss curve', job.type === 'train' && !job.finishedAt
        ? 'It starts once the neighbours of the training queries have been found.'
        : 'A job draws one when it trains. Pick one from the list below.'));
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
function outcome({ result, state }) {
  if (state !== 'succeeded') return state === 'failed' ? 'It failed.' : 'It was stopped before its end.';
  const { built, partitions, points, version, activated, baselineRecall, validationRecall, queries, reason } =
    result ?? {};
  return [
    built && `Built ${format.count(partitions)} partitions over ${format.count(points)} points.`,
    validationRecall != null &&
      `Validation recall went from ${format.recall(baselineRecall)} to ${format.recall(validationRecall)}, so ` +
      (activated ? `v${version} was activated.` : 'nothing was swapped.'),
    queries && `Tuned v${version} on ${format.count(queries)} queries.`,
    reason && `Note: ${reason}.`,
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
