// JavaScript's numbers round a 64-bit integer and forget that 1.0 was a double, and its objects reorder keys that look
// like integers. So users' JSON is read into values that keep all of this: numbers stay text, and objects are maps.

/** @typedef {string | boolean | null | ExactNumber | ExactList | ExactObject} Exact */
/** @typedef {Exact[]} ExactList */
/** @typedef {Map<string, Exact>} ExactObject */

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[\w.+-]+/g;

/** A number, spelled as it was written. */
export class ExactNumber {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }
}

/**
 * @param {string} text valid JSON
 * @returns {any} an {@link Exact}
 */
export function parseExact(text) {
  const tokens = text.match(TOKEN) ?? [];
  let next = 0;
  /** @returns {Exact} */
  function value() {
    const token = tokens[next++];
    if (token !== '[' && token !== '{') return /^[-\d]/.test(token) ? new ExactNumber(token) : JSON.parse(token);
    const items = [];
    while (tokens[next] !== ']' && tokens[next] !== '}') items.push(value());
    next++;
    if (token === '[') return items;
    const members = new Map();
    for (let i = 0; i < items.length; i += 2) members.set(items[i], items[i + 1]);
    return members;
  }
  return value();
}

/**
 * Reads an object that the user typed. A blank text is an empty object.
 *
 * @param {string} subject what an error calls it, such as "The filter"
 * @param {string} text
 * @returns {ExactObject}
 */
export function parseTyped(subject, text) {
  if (!text.trim()) return new Map();
  try {
    JSON.parse(text);
  } catch (error) {
    throw new Error(`${subject} is not JSON: ${/** @type {Error} */ (error).message}`);
  }
  const value = parseExact(text);
  if (!(value instanceof Map)) throw new Error(`${subject} must be a JSON object, in braces`);
  return value;
}

/** @type {(text: string | null) => ExactObject | undefined} */
export function parseFilter(text) {
  const filter = parseTyped('The filter', text ?? '');
  return filter.size ? filter : undefined;
}

/**
 * Writes plain and exact values as JSON, and leaves out members that are undefined.
 *
 * @param {unknown} value
 * @param {string} [indent] if given, each member of an object has a line of its own, indented further than this
 * @returns {string}
 */
export function stringify(value, indent) {
  if (value instanceof ExactNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map((item) => stringify(item, indent)).join(', ')}]`;
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  const inner = indent === undefined ? undefined : `${indent}  `;
  const members = [...(value instanceof Map ? value : Object.entries(value))]
    .filter(([, member]) => member !== undefined)
    .map(([name, member]) => `${JSON.stringify(name)}: ${stringify(member, inner)}`);
  return inner && members.length ? `{\n${inner}${members.join(`,\n${inner}`)}\n${indent}}` : `{${members.join(', ')}}`;
}

/**
 * Lists the strings, numbers and booleans within metadata, each with the dotted path that a filter would name.
 *
 * @param {Exact} value
 * @returns {[path: string, value: Exact][]}
 */
export function leaves(value, path = '') {
  if (value instanceof Map) return [...value].flatMap(([name, each]) => leaves(each, path ? `${path}.${name}` : name));
  if (Array.isArray(value)) return value.flatMap((item) => leaves(item, path));
  return value === null ? [] : [[path, value]];
}
