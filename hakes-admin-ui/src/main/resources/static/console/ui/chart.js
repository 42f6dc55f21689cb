// A line chart in SVG. Every position is a percentage, so it follows its box's width without being drawn again.

import { h, svg } from './dom.js';
import * as format from './format.js';

/**
 * A mark with a note gets a dot, which shows it on hover. One whose `y` is NaN breaks the line.
 *
 * @typedef {{x: number, y: number, note?: string}} Mark
 */
/** @typedef {{name: string, color: number | 'rule', marks: Mark[], band?: Mark[]}} Series `band` is an outline */
/** @typedef {{title: string, format: (value: number) => string, ticks?: (values: number[]) => number[]}} Axis */

const HALF_DAY_MS = 43_200_000;

/**
 * Round values that enclose all of `values`.
 *
 * @param {number[]} values
 */
export function roundTicks(values, smallestStep = 0.001) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max((high - low) / 6, smallestStep);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((times) => times * unit >= rough) ?? 10);
  const last = Math.ceil(high / step - 1e-9);
  const first = Math.min(Math.floor(low / step + 1e-9), last - 1);
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * An axis that spans the instants, and at least a minute.
 *
 * @param {number[]} instants in order
 * @returns {Axis & {start: number}}
 */
export function timeAxis(instants) {
  const end = instants[instants.length - 1];
  const start = Math.min(instants[0], end - 60_000);
  const clock = end - start < HALF_DAY_MS ? format.clock : format.moment;
  return { title: 'Time', start, format: clock, ticks: () => [start, (start + end) / 2, end] };
}

/**
 * @param {Axis} xAxis
 * @param {Axis} yAxis
 * @param {Series[]} series with at least one mark among them; the first is drawn on top
 */
export function chart(xAxis, yAxis, series) {
  const all = series.flatMap(({ marks, band = [] }) => [...marks, ...band]).filter((mark) => !Number.isNaN(mark.y));
  const xTicks = (xAxis.ticks ?? roundTicks)(all.map((mark) => mark.x));
  const yTicks = (yAxis.ticks ?? roundTicks)(all.map((mark) => mark.y));
  const x = (/** @type {number} */ value) => percent(xTicks, value);
  const y = (/** @type {number} */ value) => 100 - percent(yTicks, value);
  const outline = (/** @type {Mark[]} */ marks) => marks.map((mark) => `${x(mark.x)},${y(mark.y)}`).join(' ');

  const draw = (/** @type {Series} */ { color, marks, band }) =>
    svg('g', { class: `color-${color}` },
      svg('svg', { viewBox: '0 0 100 100', preserveAspectRatio: 'none' },
        band && svg('polygon', { points: outline(band) }),
        // The first mark is doubled, so that a run of one shows as a dot.
        unbrokenRuns(marks).map((run) =>
          svg('polyline', { class: run.length === 1 ? 'lone' : 'run', points: outline([run[0], ...run]) }))),
      marks.filter((mark) => mark.note).map((mark) =>
        svg('circle', { cx: `${x(mark.x)}%`, cy: `${y(mark.y)}%`, r: 3 }, svg('title', {}, mark.note))));

  return h('figure', { class: 'chart' },
    h('figcaption', { class: 'row muted' },
      h('span', {}, yAxis.title),
      series.map(({ name, color }) => h('span', { class: `key color-${color}` }, name))),
    svg('svg', { role: 'img', 'aria-label': `${yAxis.title} against ${xAxis.title}` },
      yTicks.map((tick) => [
        svg('line', { x2: '100%', y1: `${y(tick)}%`, y2: `${y(tick)}%` }),
        svg('text', { x: -10, y: `${y(tick)}%`, dy: 4, 'text-anchor': 'end' }, yAxis.format(tick)),
      ]),
      xTicks.map((tick) =>
        svg('text', { x: `${x(tick)}%`, y: '100%', dy: 20, 'text-anchor': 'middle' }, xAxis.format(tick))),
      series.map(draw).reverse()),
    h('div', { class: 'muted' }, xAxis.title));
}

/** @param {Mark[]} marks */
function unbrokenRuns(marks) {
  /** @type {Mark[][]} */
  const runs = [[]];
  for (const mark of marks) {
    if (Number.isNaN(mark.y)) runs.push([]);
    else runs[runs.length - 1].push(mark);
  }
  return runs.filter((run) => run.length);
}

/** @type {(ticks: number[], value: number) => number} */
const percent = (ticks, value) => (100 * (value - ticks[0])) / (ticks[ticks.length - 1] - ticks[0]);
