import { ratesOf } from '../traffic.js';
import { chart, roundTicks, timeAxis } from './chart.js';
import * as format from './format.js';
import { card, empty } from './widgets.js';

/** @import {Rates} from '../traffic.js' */

/** @param {string} collection its id, or '' for all of them */
export function trafficCards(collection) {
  const rates = ratesOf(collection);
  const last = rates.at(-1);

  /** @type {(title: string, searches: keyof Rates, writes: keyof Rates) => HTMLElement | false} */
  const plot = (title, searches, writes) =>
    rates.some((each) => each[searches] >= 0 || each[writes] >= 0) && chart(
      timeAxis(rates.map(({ at }) => at)),
      { title, format: format.figure, ticks: (values) => roundTicks([0, 1, ...values]) },
      [
        { name: 'Searches', color: 0, marks: rates.map((each) => ({ x: each.at, y: each[searches] })) },
        { name: 'Writes', color: 1, marks: rates.map((each) => ({ x: each.at, y: each[writes] })) },
      ]);

  const rate = last && last.searches >= 0
    && `${format.figure(last.searches)} searches/s, ${format.figure(last.writes)} writes/s`;
  const latency = last && [
    last.searchMillis >= 0 && `${format.figure(last.searchMillis)} ms a search`,
    last.writeMillis >= 0 && `${format.figure(last.writeMillis)} ms a write`,
  ].filter(Boolean).join(', ');

  return [
    card({ title: 'Traffic', aside: rate, kind: 'traffic' },
      plot('Requests a second', 'searches', 'writes')
        || empty('Measuring', 'Searches and writes through this gateway are plotted from now on.')),
    card({ title: 'Latency', aside: latency, kind: 'latency' },
      plot('Mean, in ms', 'searchMillis', 'writeMillis')
        || empty('No requests yet', 'The line starts with the next search or write through this gateway.')),
  ];
}
