import { change, collectionPath } from '../api.js';
import { ask } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { field, input, numberIn, numberInput, recallInput, select, tick } from '../ui/forms.js';

/** @import {Collection} from '../types.js' */

const LANGUAGES = (
  'english arabic bulgarian chinese czech danish dutch finnish french german greek hindi hungarian indonesian ' +
  'italian japanese korean norwegian persian portuguese romanian russian spanish swedish thai turkish').split(' ');

/**
 * A keyword index cannot be removed, so "Off" is offered only while there is none.
 *
 * @param {string | undefined} present
 */
export function languageField(present) {
  const language = select([...LANGUAGES, ['none', 'mixed or unknown languages']], present);
  if (!present) language.prepend(h('option', { value: '', selected: true }, 'Off'));
  return {
    element: field('Keyword search', language, 'The language of the documents.'),
    changed: () => (language.value === (present ?? '') ? undefined : { language: language.value }),
  };
}

/**
 * Sends only what the user changed, so that it undoes nothing that someone else has saved meanwhile.
 *
 * @type {(collection: Collection, refresh: () => unknown) => void}
 */
export function askSettings({ name, targetRecall, index, ttlSeconds, text }, refresh) {
  const target = recallInput({ value: targetRecall, required: true });
  const automatic = input({ type: 'checkbox', checked: index.autoMaintain });
  const lifetime = numberInput({ value: ttlSeconds, placeholder: 'for ever' });
  const language = languageField(text?.language);
  ask(
    { title: `Settings of ${name}`, about: 'Only what you change is saved. It applies at once.', verb: 'Save' },
    [
      field('Target recall', target),
      language.element,
      field('Keep points for, in seconds', lifetime,
        'Counted from each point’s last upsert. Points that are older already are deleted for good.'),
      tick('Build, train, tune and compact automatically', automatic),
    ],
    async () => {
      const seconds = numberIn(lifetime) ?? null;
      const changes = {
        targetRecall: numberIn(target) === targetRecall ? undefined : numberIn(target),
        index: automatic.checked === index.autoMaintain ? undefined : { autoMaintain: automatic.checked },
        ttlSeconds: seconds === ttlSeconds ? undefined : seconds,
        text: language.changed(),
      };
      if (Object.values(changes).every((value) => value === undefined)) return 'You changed nothing.';
      await change('PATCH', collectionPath(name), changes);
      refresh();
      return `Saved the settings of ${name}.`;
    });
}
