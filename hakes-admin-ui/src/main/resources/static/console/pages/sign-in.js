import { key } from '../api.js';
import { h } from '../ui/dom.js';
import { field, form, input } from '../ui/forms.js';
import { failure } from '../ui/widgets.js';

/**
 * @param {boolean} wasWrong whether a key has just been refused
 * @param {() => void} resume
 */
export function signInPage(wasWrong, resume) {
  // Anything else could not be sent in a header.
  const typed = input({ type: 'password', required: true, autofocus: true, pattern: '[ -~]+' });
  const submit = () => {
    key.set(typed.value.trim());
    resume();
  };
  return form('card stack sign-in', submit,
    h('h1', {}, 'This server needs a key'),
    h('p', { class: 'muted' }, 'The console offers what your key allows: to read, to write or to administer.'),
    wasWrong && failure('The server did not accept that key. It may be mistyped, revoked or expired'),
    field('Key', typed, 'It is kept until this tab is closed.'),
    h('button', { class: 'primary' }, 'Continue'));
}
