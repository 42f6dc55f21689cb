// Colours a sample by the value that each point has under a metadata key. A list counts as its first element.

import { ExactNumber, leaves, stringify } from '../../json.js';
import { valueOf } from '../parts.js';

/** @import {Exact} from '../../json.js' */
/** @import {Point} from '../../types.js' */
/** @import {Content} from '../../ui/dom.js' */
/** @typedef {{label: Content, color: string, members: number[]}} Group members are places in the sample */

const COLORS = 7;
const SHADES = 5;
const MOST_KEYS = 200;

/**
 * Returns the keys in a sample, first those that divide it into a few groups.
 *
 * @param {Point[]} points
 */
export function colorKeys(points) {
  const byKey = Map.groupBy(points.flatMap(({ metadata }) => leaves(metadata ?? null)), ([key]) => key);
  return [...byKey]
    .map(([key, found]) => {
      const sizes = [...Map.groupBy(found, ([, value]) => stringify(value)).values()].map(({ length }) => length);
      // The points that would get a colour, leaving out the largest group, which alone would tell nothing.
      return { key, worth: sizes.sort((a, b) => b - a).slice(1, COLORS).reduce((sum, size) => sum + size, 0) };
    })
    .sort((a, b) => b.worth - a.worth)
    .slice(0, MOST_KEYS)
    .map(({ key }) => key);
}

/**
 * The most frequent values get a colour each. Numbers with more values than there are colours get shades by range.
 *
 * @type {(points: Point[], key: string) => Group[]}
 */
export function colorGroups(points, key) {
  const values = points.map(({ metadata }) => leaves(metadata ?? null).find(([path]) => path === key)?.[1] ?? null);
  const places = [...values.keys()];
  const present = places.filter((i) => values[i] !== null);
  const byValue = [...Map.groupBy(present, (i) => stringify(values[i])).values()].sort((a, b) => b.length - a.length);
  const colored = byValue.length > COLORS && present.every((i) => values[i] instanceof ExactNumber)
    ? ranges(byValue, values)
    : [
      ...byValue.slice(0, COLORS).map((members, color) =>
        ({ label: valueOf(values[members[0]], 60), color: `${color}`, members })),
      { label: 'other values', color: 'other', members: byValue.slice(COLORS).flat() },
    ];
  const without = { label: 'no value', color: 'none', members: places.filter((i) => values[i] === null) };
  return [...colored, without].filter(({ members }) => members.length);
}

/**
 * Cuts numbers into ranges with about as many points each, and keeps equal ones together.
 *
 * @type {(byValue: number[][], values: Exact[]) => Group[]}
 */
function ranges(byValue, values) {
  const text = (/** @type {number} */ place) => stringify(values[place]);
  const total = byValue.flat().length;
  let before = 0;
  const shades = Map.groupBy(byValue.toSorted((a, b) => Number(text(a[0])) - Number(text(b[0]))), ({ length }) => {
    before += length;
    return Math.floor((SHADES * (before - length)) / total);
  });
  return [...shades].map(([shade, groups]) => {
    const members = groups.flat();
    const label = [...new Set([text(members[0]), text(members[members.length - 1])])].join(' to ');
    return { label, color: `shade-${shade}`, members };
  });
}
