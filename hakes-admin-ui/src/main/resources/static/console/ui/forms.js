import { isTemporary } from '../api.js';
import { session } from '../session.js';
import { h, patch } from './dom.js';
import { failure } from './widgets.js';

/** @import {Attributes, Content} from './dom.js' */

/** @type {(label: string, control: HTMLElement, hint?: string) => HTMLElement} */
export const field = (label, control, hint) =>
  h('label', { class: 'field' }, h('span', {}, label), control, hint && h('small', { class: 'muted' }, hint));

/** @type {(label: string, box: HTMLInputElement) => HTMLElement} */
export const tick = (label, box) => h('label', { class: 'tick' }, box, label);

/** @param {Attributes} attributes */
export const input = (attributes) => h('input', { autocomplete: 'off', spellcheck: 'false', ...attributes });

/** @param {Attributes} attributes */
export const numberInput = (attributes) => input({ type: 'number', min: 1, ...attributes });

/** @param {Attributes} attributes */
export const recallInput = (attributes) => numberInput({ min: 0, max: 1, step: 'any', ...attributes });

/** @param {string | null} value */
export const filterInput = (value) => input({ class: 'mono', value, placeholder: '{"year": {"$gte": 2020}}' });

/** An input for the name of a collection or an alias, which `NAME_RULE` explains. */
export const nameInput = () => input({ required: true, pattern: '[a-zA-Z0-9][\\w.\\-]{0,127}' });

export const NAME_RULE = 'Letters, digits, and after the first also _ . and -';

/**
 * @param {(string | [value: string, label: string])[]} options
 * @param {string | null} [chosen]
 */
export const select = (options, chosen) =>
  h('select', {}, options
    .map((option) => (typeof option === 'string' ? [option, option] : option))
    .map(([value, label]) => h('option', { value, selected: value === chosen }, label)));

/**
 * Gives an input a list of suggestions. Returns the list, which must be put in the page, and the way to fill it.
 *
 * @type {(control: HTMLInputElement, id: string) => [HTMLElement, (values: string[]) => void]}
 */
export function suggestions(control, id) {
  const list = h('datalist', { id });
  control.setAttribute('list', id);
  return [list, (values) => patch(list, values.map((value) => h('option', { value })))];
}

/**
 * Returns what is in a field, or the very text that it was given if it is untouched: an input drops line breaks, and a
 * text area changes them.
 *
 * @type {(control: HTMLInputElement | HTMLTextAreaElement, text: string) => () => string}
 */
export function prefill(control, text) {
  control.value = text;
  const shown = control.value;
  return () => (control.value === shown ? text : control.value);
}

/** @type {(control: HTMLInputElement) => number | undefined} */
export const numberIn = (control) => (control.value === '' ? undefined : control.valueAsNumber);

/**
 * A form that runs one `action` at a time, and shows what that throws. An error that an outage caused is withdrawn
 * when the service recovers.
 *
 * @param {string} kind
 * @param {() => unknown} action
 * @param {Content[]} content
 */
export function form(kind, action, ...content) {
  const problem = h('div', { class: 'slot problem' });
  const element = h('form', { class: kind }, ...content, problem);
  const recovered = () => patch(problem, h('p', { class: 'muted' }, 'That failed during an outage. Try it again.'));
  element.onsubmit = async (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = 'true';
    session.removeEventListener('recovered', recovered);
    patch(problem, null);
    try {
      await action();
    } catch (error) {
      patch(problem, failure(error));
      problem.scrollIntoView({ block: 'nearest' });
      if (isTemporary(error)) session.addEventListener('recovered', recovered, { once: true });
    }
    element.ariaBusy = null;
  };
  return element;
}
