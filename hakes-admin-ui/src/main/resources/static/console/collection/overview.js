import { addressOf } from '../address.js';
import { collectionPath, get } from '../api.js';
import { askBuild } from '../dialogs/jobs.js';
import { askSettings } from '../dialogs/settings.js';
import { recordTraffic } from '../traffic.js';
import { chart, timeAxis } from '../ui/chart.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { live } from '../ui/live.js';
import { trafficCards } from '../ui/traffic-charts.js';
import { card, changeButton, empty, facts, meter, stat } from '../ui/widgets.js';
import { gettingStarted } from './getting-started.js';
import { indexBadge, problemBadge, recallBadge } from './parts.js';

/** @import {Tab} from './frame.js' */
/** @import {Collection, Measurement} from '../types.js' */
/** @import {Live} from '../ui/live.js' */

const MOST_DOTS = 30;

/** @type {Tab} */
export function overviewTab({ collection: { id, name }, tenant }, _query, signal) {
  const path = collectionPath(name);

  /** @type {(attempt: AbortSignal) => Promise<[Collection, {measurements: Measurement[]}, void]>} */
  const load = (attempt) => Promise.all([
    get(path, attempt),
    get(`${path}/recall`, attempt),
    get(`${path}/traffic`, attempt).then((traffic) => recordTraffic(id, traffic)),
  ]);

  /** @type {Live} */
  const view = live(signal, load, ([collection, { measurements }]) => [
    collection.count === 0 ? gettingStarted({ collection, tenant }) : figures(collection),
    collection.count !== 0 && h('div', { class: 'charts' },
      card({ title: 'Recall', aside: 'of sampled searches' },
        measurements.length ? recallChart(measurements) : whyUnmeasured(collection)),
      trafficCards(id)),
    h('div', { class: 'pair' }, indexCard(collection, view.refresh), memoryCard(collection)),
  ]);
  return view.element;
}

/** @param {Collection} collection */
function figures(collection) {
  const { count, size, targetRecall, measuredRecall: measured } = collection;
  const waste = size?.tombstones
    ? `and ${format.counted(size.tombstones, 'dead row')} to compact`
    : 'nothing to compact';
  return h('div', { class: 'stats' },
    stat('Measured recall',
      [format.recall(measured?.recall), measured && !problemBadge(collection) && recallBadge(measured)],
      measured
        ? `${format.recall(measured.low)} to ${format.recall(measured.high)}, ` +
          `on ${format.count(measured.samples)} queries`
        : 'no recent measurement'),
    stat('Target recall', format.recall(targetRecall), 'unless a search asks otherwise'),
    stat('Points', [format.count(count), problemBadge(collection)], size ? waste : 'not all are being served'),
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
  const time = timeAxis(measured.map(({ x }) => x));
  // A target holds until the next one, so its line goes in steps.
  const target = marks('target').flatMap((mark, i, all) =>
    [i ? { x: mark.x, y: all[i - 1].y } : { x: time.start, y: mark.y }, mark]);
  const band = [...marks('low'), ...marks('high').reverse()];
  return chart(
    time,
    { title: 'Recall', format: format.recall },
    [
      { name: '95% interval', color: 0, marks: measured, band },
      { name: 'Target', color: 'rule', marks: target },
    ]);
}

/** @type {(collection: Collection, refresh: () => unknown) => HTMLElement} */
function indexCard(collection, refresh) {
  const { index, sharding, activeParameters, text, ttlSeconds } = collection;
  const built = activeParameters != null;
  const upkeep = built ? 'automatic' : `automatic, from ${format.counted(index.buildThreshold, 'point')}`;
  const followBuild = () => location.assign(addressOf(collection.name, 'training'));
  const aside = [
    changeButton('admin', 'Rebuild', () => askBuild(collection, followBuild), 'small'),
    changeButton('admin', 'Settings', () => askSettings(collection, refresh), 'small'),
  ];
  return card({ title: 'Index', aside }, facts([
    ['State', problemBadge(collection) || indexBadge(collection)],
    ['Maintenance', index.autoMaintain ? upkeep : 'by hand'],
    ['Partitions', format.count(index.partitions)],
    ['Reduced dimension', format.count(index.reducedDimension)],
    ['Search parameters', built ? `v${activeParameters}` : format.UNKNOWN],
    ['Keyword search', text ? `${text.language}${text.state === 'building' ? ', being built' : ''}` : 'off'],
    ['Points are kept', ttlSeconds ? `for ${format.counted(ttlSeconds, 'second')}` : 'for ever'],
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
