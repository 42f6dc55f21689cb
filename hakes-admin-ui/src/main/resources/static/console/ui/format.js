// Figures as people read them. One that is unknown is a dash.

/** @typedef {(value: number | null | undefined) => string} Format */

export const UNKNOWN = '–';

/** @type {Format} */
export const count = (value) => value?.toLocaleString('en-US') ?? UNKNOWN;

/** @type {Format} */
export const recall = (value) => value?.toFixed(3) ?? UNKNOWN;

/** @type {Format} */
export const figure = (value) =>
  value == null || Number.isNaN(value) ? UNKNOWN : value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

/**
 * Four decimals, unless they would pass off a near match as a perfect one, or a small score as none.
 *
 * @type {Format}
 */
export function score(value) {
  if (value == null) return UNKNOWN;
  const size = Math.abs(value);
  if (size !== 0 && (size < 0.001 || size >= 1e7)) return value.toExponential(2);
  if (size < 1 && size.toFixed(4) === '1.0000') return `${value}`;
  return size !== 0 && size < 0.1 ? value.toPrecision(4) : value.toFixed(4);
}

/** @type {Format} */
export const millis = (value) => (value == null ? UNKNOWN : `${value.toFixed(value < 10 ? 2 : 0)} ms`);

/** @type {Format} */
export function bytes(value) {
  if (value == null) return UNKNOWN;
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, value)) / 10));
  const scaled = value / 1024 ** power;
  return `${scaled.toFixed(power && scaled < 100 ? 1 : 0)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

/** @type {(value: number, noun: string) => string} */
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

/** @param {string | number} instant */
export const moment = (instant) =>
  new Date(instant).toLocaleString(undefined, { month: 'short', day: 'numeric', ...CLOCK });

/** @param {string} instant */
export const dateAndTime = (instant) =>
  new Date(instant).toLocaleString(undefined, { year: 'numeric', month: 'short', day: 'numeric', ...CLOCK });

/** @param {number} instant */
export const clock = (instant) => new Date(instant).toLocaleTimeString(undefined, { second: '2-digit', ...CLOCK });

/** @type {(from: string, to: string) => string} */
export function duration(from, to) {
  const seconds = (Date.parse(to) - Date.parse(from)) / 1000;
  return seconds < 60 ? `${seconds.toFixed(1)} s` : `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
}

/**
 * Joins the first few of some names, and counts the rest.
 *
 * @param {string[]} names
 */
export const some = (names, most = 5) =>
  names.slice(0, most).join(', ') + (names.length > most ? ` and ${count(names.length - most)} more` : '');

/**
 * Cuts a text short, but not within a surrogate pair.
 *
 * @type {(text: string, length: number) => string}
 */
export const preview = (text, length) =>
  text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…`;

/** @type {Intl.DateTimeFormatOptions} */
const CLOCK = { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' };
