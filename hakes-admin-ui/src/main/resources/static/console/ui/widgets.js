import { may } from '../session.js';
import { h, svg } from './dom.js';

/** @import {Access} from '../types.js' */
/** @import {Content} from './dom.js' */
/** @typedef {'good' | 'busy' | 'warn' | 'bad' | 'plain'} Tone */

/** @type {(title: string, note: Content, ...actions: Content[]) => HTMLElement} */
export const heading = (title, note, ...actions) =>
  h('header', { class: 'heading' },
    h('div', {}, h('h1', {}, title), h('div', { class: 'muted' }, note)),
    h('div', { class: 'row' }, ...actions));

/** @type {(head: {title: string, aside?: Content, kind?: string}, ...body: Content[]) => HTMLElement} */
export const card = ({ title, aside, kind = '' }, ...body) =>
  h('section', { class: `card ${kind}` },
    h('header', {}, h('h2', {}, title), h('div', { class: 'row muted' }, aside)),
    ...body);

/** @type {(label: string, value: Content, note: Content) => HTMLElement} */
export const stat = (label, value, note) =>
  h('div', { class: 'card stat' },
    h('div', { class: 'muted' }, label), h('strong', {}, value), h('div', { class: 'muted' }, note));

/** @type {(tone: Tone, text: string) => HTMLElement} */
export const badge = (tone, text) => h('span', { class: `badge ${tone}` }, text);

/** @type {(text: string, onclick: () => unknown, kind?: string, disabled?: boolean) => HTMLElement} */
export const button = (text, onclick, kind, disabled) =>
  h('button', { type: 'button', class: kind, disabled, onclick }, text);

/**
 * A button for a change, which is disabled if the key may not make it.
 *
 * @type {(level: Access, text: string, onclick: () => unknown, kind?: string, disabled?: boolean) => HTMLElement}
 */
export function changeButton(level, text, onclick, kind, disabled) {
  const element = button(text, onclick, kind, disabled || !may(level));
  if (!may(level)) element.title = `This needs a key with ${level} access.`;
  return element;
}

/** @type {(title: string, ...advice: Content[]) => HTMLElement} */
export const empty = (title, ...advice) =>
  h('div', { class: 'empty' }, h('strong', {}, title), h('p', { class: 'muted' }, ...advice));

export const loading = () => h('div', { class: 'loading muted', role: 'status' }, 'Loading…');

/**
 * Makes a whole sentence of an error's message, or of a phrase from the server.
 *
 * @param {unknown} error
 */
export const messageOf = (error) =>
  (error instanceof Error ? error.message : String(error))
    .replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase())
    .replace(/\.?$/, '.');

/** @type {(error: unknown, more?: string) => HTMLElement} */
export const failure = (error, more = '') => h('div', { class: 'failure', role: 'alert' }, messageOf(error), more);

/**
 * Text to copy, such as a command. A page that is served without TLS from another machine has no clipboard, so there
 * the button selects the text.
 *
 * @type {(title: string, text: string) => HTMLElement}
 */
export function copyable(title, text) {
  /** @param {Event} event */
  async function copy(event) {
    const block = /** @type {HTMLElement} */ (event.currentTarget).closest('.copyable');
    const copied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
    if (!copied) getSelection()?.selectAllChildren(/** @type {Node} */ (block?.querySelector('pre')));
    block?.querySelector('[role=status]')?.replaceChildren(copied ? 'Copied' : 'Selected, for you to copy');
  }
  return h('div', { class: 'copyable' },
    h('div', { class: 'spread' },
      h('strong', {}, title),
      h('div', { class: 'row muted' },
        h('span', { role: 'status' }),
        h('button', { type: 'button', class: 'small', 'aria-label': `Copy: ${title}`, onclick: copy }, 'Copy'))),
    h('pre', { tabindex: 0 }, text));
}

/** @param {[string, Content][]} pairs */
export const facts = (pairs) =>
  h('dl', { class: 'facts' }, pairs.map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]));

/**
 * A bar that is filled to `share`, from 0 to 1. It is SVG since the page's policy allows no style attribute.
 *
 * @param {number} share
 */
export const meter = (share, color = 0) =>
  svg('svg', { class: `meter color-${color}`, 'aria-hidden': 'true' },
    svg('rect', { width: `${100 * (share || 0)}%`, height: '100%', rx: 3 }));

/**
 * One of a few choices, all in view.
 *
 * @template {string | number} T
 * @param {string} label
 * @param {T[]} choices
 * @param {T} chosen
 * @param {(choice: T) => void} choose
 */
export const segments = (label, choices, chosen, choose) =>
  h('div', { class: 'segments', role: 'group', 'aria-label': label },
    choices.map((choice) =>
      h('button', { type: 'button', 'aria-pressed': `${choice === chosen}`, onclick: () => choose(choice) }, choice)));

/**
 * The first column heads its row. On a narrow screen each row becomes a block, whose cells carry their titles.
 *
 * @template R
 * @param {R[]} rows
 * @param {[title: string, cell: (row: R) => Content, kind?: string][]} columns
 * @param {(row: R) => string | false} [rowKind]
 */
export const table = (rows, columns, rowKind) =>
  h('div', { class: 'scroll' },
    h('table', {},
      h('thead', {}, h('tr', {}, columns.map(([title, , kind]) => h('th', { scope: 'col', class: kind }, title)))),
      h('tbody', {}, rows.map((row) =>
        h('tr', { class: rowKind?.(row) }, columns.map(([title, cell, kind], i) =>
          h(i ? 'td' : 'th', { class: kind, scope: !i && 'row', 'data-title': title || null }, cell(row))))))));
