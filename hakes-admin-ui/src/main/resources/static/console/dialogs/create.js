import { addressOf } from '../address.js';
import { change, collectionPath, get, hasCode } from '../api.js';
import { ask } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import {
  NAME_RULE, field, input, nameInput, numberIn, numberInput, recallInput, select, tick,
} from '../ui/forms.js';
import { failure } from '../ui/widgets.js';
import { languageField } from './settings.js';

export function askCreate() {
  const name = nameInput();
  const embedder = select([['', 'None: I bring my own vectors']]);
  const embedderField = field('Embedder', embedder, 'With one, the server makes the vectors from your text.');
  const dimension = numberInput({ required: true });
  const metric = select(['cosine', 'dot', 'l2']);
  const language = languageField(undefined);
  const target = recallInput({ placeholder: '0.95' });
  const multiTenant = input({ type: 'checkbox' });

  embedder.onchange = () => {
    dimension.disabled = embedder.value !== '';
    dimension.placeholder = dimension.disabled ? 'the model’s' : '';
    dimension.value = '';
  };
  get('v1/embedders').then(
    (/** @type {{embedders: {name: string, model: string}[]}} */ { embedders }) =>
      embedder.append(...embedders.map((each) => h('option', { value: each.name }, `${each.name}: ${each.model}`))),
    (error) => embedderField.after(failure(error, ' So no embedders are listed.')));

  ask(
    { title: 'New collection', about: 'Only its keyword search and its target can be changed later.', verb: 'Create' },
    [
      field('Name', name, NAME_RULE),
      embedderField,
      h('div', { class: 'pair' }, field('Dimension', dimension), field('Metric', metric)),
      language.element,
      field('Target recall', target, 'The share of the true neighbours that a search must find, on average.'),
      tick('Keep each tenant’s points apart', multiTenant),
    ],
    async (dialog) => {
      const created = await change('PUT', collectionPath(name.value), {
        embedder: embedder.value || undefined,
        dimension: numberIn(dimension),
        metric: metric.value,
        text: language.changed(),
        targetRecall: numberIn(target),
        multiTenant: multiTenant.checked || undefined,
      }).then(
        ({ status }) => status === 201,
        (error) => (hasCode(error, 'name_taken') ? false : Promise.reject(error)));
      // The server answers 200 if a collection of that name has the same settings.
      if (!created) throw new Error(`The name ${name.value} is taken by a collection or an alias. Choose another`);
      if (dialog.open) location.hash = addressOf(name.value);
    });
}
