import { collectionPath, get, send } from '../api.js';
import { chart } from '../ui/chart.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { ask, field, input, numberIn, recallInput, tick } from '../ui/forms.js';
import { live } from '../ui/live.js';
import { button, card, empty, facts, meter, stat } from '../ui/widgets.js';
import { indexBadge, recallBadge } from './parts.js';

/** @import {Collection, Measurement} from '../types.js' */

const DAY_MS = 86_400_000;
const MOST_DOTS = 60;

/** @type {(collection: Collection, signal: AbortSignal) => Node} */
export function overviewTab({ name }, signal) {
  const path = collectionPath(name);
  /** @type {ReturnType<typeof live>} */
  const view = live(signal, () => Promise.all([get(path), get(`${path}/recall`)]), ([collection, history]) => [
    figures(collection),
    card(
      { title: 'Recall over time', aside: 'Sampled searches, checked against their exact answers' },
      history.measurements.length ? recallChart(history.measurements) : whyUnmeasured(collection)),
    h('div', { class: 'pair' }, indexCard(collection, view.refresh), memoryCard(collection)),
  ]);
  return view.element;
}

/** @param {Collection} collection */
function figures({ count, size, targetRecall, measuredRecall: measured }) {
  return h('div', { class: 'stats' },
    stat('Measured recall',
      [format.recall(measured?.recall), measured && recallBadge(measured)],
      measured
        ? `${format.recall(measured.low)} to ${format.recall(measured.high)}, ` +
          `on ${format.count(measured.samples)} queries`
        : 'no recent measurement'),
    stat('Target recall', format.recall(targetRecall), 'unless a search asks otherwise'),
    stat('Points', format.count(count),
      size?.tombstones ? `and ${format.counted(size.tombstones, 'dead row')} to compact` : 'nothing to compact'),
    stat('Memory', format.bytes(size && size.filterBytes + size.refineBytes), 'one replica, mapped files included'));
}

/** @param {Collection} collection */
const whyUnmeasured = ({ activeParameters }) =>
  activeParameters == null
    ? empty('Every search is exact', 'There is no index yet, so nothing can be missed.')
    : empty('Nothing measured yet', 'The line starts after a few dozen different searches by vector.');

/** @param {Measurement[]} measurements */
function recallChart(measurements) {
  const marks = (/** @type {'recall' | 'low' | 'high' | 'target'} */ value) =>
    measurements.map((each) => ({ x: Date.parse(each.at), y: each[value] }));
  const note = (/** @type {Measurement} */ { recall, samples, at }) =>
    `${format.recall(recall)} on ${format.count(samples)} queries, ${format.moment(at)}`;
  const measured = marks('recall').map((mark, i) =>
    measurements.length > MOST_DOTS ? mark : { ...mark, note: note(measurements[i]) });
  const end = measured[measured.length - 1].x;
  const span = Math.max(end - measured[0].x, 60_000);
  // A target holds until the next one, so its line goes in steps.
  const target = marks('target').flatMap((mark, i, all) =>
    [i ? { x: mark.x, y: all[i - 1].y } : { x: end - span, y: mark.y }, mark]);
  const band = [...marks('low'), ...marks('high').reverse()];
  return chart(
    {
      title: 'Time',
      format: span < DAY_MS / 2 ? format.clock : format.moment,
      ticks: () => [3, 2, 1, 0].map((back) => end - (span * back) / 3),
    },
    { title: 'Recall', format: format.recall },
    [
      { name: 'Measured, with 95% interval', color: 0, marks: measured, band },
      { name: 'Target', color: 'rule', marks: target },
    ]);
}

/** @type {(collection: Collection, refresh: () => unknown) => HTMLElement} */
function indexCard(collection, refresh) {
  const { index, sharding, activeParameters } = collection;
  const built = activeParameters != null;
  const upkeep = built ? 'automatic' : `automatic, from ${format.counted(index.buildThreshold, 'point')}`;
  return card({ title: 'Index', aside: button('Settings', () => configure(collection, refresh), 'small') }, facts([
    ['State', indexBadge(collection)],
    ['Maintenance', index.autoMaintain ? upkeep : 'by hand'],
    ['Partitions', format.count(index.partitions)],
    ['Reduced dimension', format.count(index.reducedDimension)],
    ['Search parameters', built ? `v${activeParameters}` : format.UNKNOWN],
    ['Sharding', [
      format.counted(sharding.filterGroups, 'filter group'),
      `${format.counted(sharding.refineShards, 'refine shard')} by ${sharding.policy}`,
    ].join(', ')],
  ]));
}

/** @param {Collection} collection */
function memoryCard({ size, count }) {
  const title = 'Memory by stage';
  if (!size) return card({ title }, empty('Unknown', 'A worker does not answer. The cluster page shows which.'));
  const stage = (/** @type {string} */ name, /** @type {string} */ holds, /** @type {number} */ bytes, color = 0) =>
    h('div', { class: 'share' },
      h('div', { class: 'spread' }, h('strong', {}, name), h('strong', {}, format.bytes(bytes))),
      meter(bytes / (size.filterBytes + size.refineBytes), color),
      h('div', { class: 'spread muted' },
        h('span', {}, holds), h('span', {}, count ? `${format.bytes(bytes / count)} a point` : '')));
  return card({ title },
    stage('Filter', 'Codes, ids and metadata', size.filterBytes),
    stage('Refine', 'Full vectors and documents, mostly mapped', size.refineBytes, 1));
}

/** @type {(collection: Collection, refresh: () => unknown) => void} */
function configure({ name, targetRecall, index }, refresh) {
  const target = recallInput({ value: targetRecall, required: true });
  const automatic = input({ type: 'checkbox', checked: index.autoMaintain });
  ask(
    { title: `Settings of ${name}`, about: 'They apply at once.', verb: 'Save' },
    [field('Target recall', target), tick('Build, train, tune and compact automatically', automatic)],
    () => {
      const change = { targetRecall: numberIn(target), index: { autoMaintain: automatic.checked } };
      return send('PATCH', collectionPath(name), change).then(refresh);
    });
}
