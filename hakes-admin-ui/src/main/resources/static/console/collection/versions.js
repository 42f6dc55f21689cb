import { chart, roundTicks } from '../ui/chart.js';
import * as format from '../ui/format.js';
import { badge, card, changeButton, empty, segments, table } from '../ui/widgets.js';

/** @import {Version} from '../types.js' */

/** @type {(version: Version, k: number) => NonNullable<Version['curve']>['steps']} */
const stepsOf = ({ curve }, k) => curve?.steps.filter((step) => step.k === k) ?? [];

/** @param {number} nanos */
const micros = (nanos) => `${format.count(Number((nanos / 1000).toPrecision(3)))} µs`;

/**
 * Recall is plotted by its number of nines. On an even scale, every curve would hug the top edge.
 *
 * @param {number} recall
 */
const nines = (recall) => -Math.log10(1 - recall);

/** @type {(versions: Version[], k: number, choose: (k: number) => void) => HTMLElement} */
export function curvesCard(versions, k, choose) {
  const ks = [...new Set(versions.flatMap(({ curve }) => curve?.steps.map((step) => step.k) ?? []))];
  // The active version has the accent colour, whatever its place.
  const series = versions
    .toSorted((a, b) => Number(b.active) - Number(a.active) || b.version - a.version)
    .map((version, color) => ({
      name: `v${version.version}${version.active ? ', active' : ''}`,
      color,
      marks: stepsOf(version, k).map(({ cost, recall, tuning }) => ({
        x: cost / 1000,
        y: nines(recall),
        note: `${recall} for ${micros(cost)}: nprobe ${tuning.nprobe}, ${tuning.candidates} candidates`,
      })),
    }))
    .filter(({ marks }) => marks.length);
  const aside = ks.length > 0 && ['k', segments('k', ks.sort((a, b) => a - b), k, choose)];
  return card({ title: 'Recall against cost', aside },
    series.length
      ? chart(
        { title: 'Modelled work of one search, in µs', format: format.count, ticks: (xs) => roundTicks([0, ...xs]) },
        {
          title: `Recall@${k}`,
          format: (y) => format.recall(1 - 10 ** -y),
          ticks: () => [0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999].map(nines),
        },
        series)
      : empty('No curve yet', 'Tuning or training a built index measures what each level of recall costs.'));
}

/** @type {(versions: Version[], target: number, k: number, activate: (version: number) => unknown) => HTMLElement} */
export function versionsCard(versions, target, k, activate) {
  const current = versions.find(({ active }) => active)?.version ?? 0;
  const cost = (/** @type {Version} */ version) => {
    const step = stepsOf(version, k).find(({ recall }) => recall >= target);
    return step ? micros(step.cost) : version.curve ? 'exact search' : format.UNKNOWN;
  };
  return card({ title: 'Search parameters', aside: 'A swap applies at once, with no rebuild', kind: 'versions' },
    table(versions.toReversed(), [
      ['Version', ({ version }) => `v${version}`],
      ['Kind', ({ kind }) => kind],
      ['Made', ({ createdAt }) => format.moment(createdAt)],
      ['Tuned on', ({ curve }) =>
        curve ? `${format.count(curve.queries)} ${curve.realQueries ? 'real queries' : 'stored points'}` : 'not tuned'],
      ['Validation recall', ({ baselineRecall: before, validationRecall: after }) =>
        after == null ? format.UNKNOWN : `${format.recall(before)} → ${format.recall(after)}`, 'number'],
      [`Cost at ${target}, k = ${k}`, cost, 'number'],
      ['', ({ version, active }) => active
        ? badge('good', 'active')
        : changeButton('admin', version < current ? 'Roll back' : 'Activate', () => activate(version), 'small'),
      'actions'],
    ], ({ active }) => active && 'active'));
}
