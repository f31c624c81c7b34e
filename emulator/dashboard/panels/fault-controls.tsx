import { type Signal, signal, useSignal, useSignalEffect } from '@preact/signals';
import type { VNode } from 'preact';
import type { Refusal } from '../api.ts';
import { feed } from '../feed.ts';
import { CHECKED, type Entries, type FaultForm, type Field, inWords, summaryOf, unitOf } from './fault-forms.ts';

/** Entries are kept here by verb, so that they outlast a visit to another panel. */
const entriesByVerb = new Map<string, Signal<Entries>>();

function entriesFor({ verb, examples }: FaultForm): Signal<Entries> {
  const entries = entriesByVerb.get(verb) ?? signal(examples[0]);
  entriesByVerb.set(verb, entries);
  return entries;
}

interface InputProps {
  field: Field;
  entry: string;
  unit: string;
  onEnter(entry: string): void;
}

function Input({ field, entry, unit, onEnter }: InputProps): VNode {
  if (field.kind === 'checkbox') {
    return (
      <input
        type="checkbox"
        checked={entry === CHECKED}
        onChange={({ currentTarget }) => onEnter(currentTarget.checked ? CHECKED : '')}
      />
    );
  }
  const shared = {
    value: entry,
    required: field.isRequired,
    'aria-label': unit ? `${field.label} (${unit})` : field.label,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onEnter(currentTarget.value),
  };
  if (field.kind === 'text') return <input {...shared} spellcheck={false} />;
  if (field.kind === 'select') {
    return (
      <select {...shared}>
        {!field.isRequired && field.default === undefined && <option value="">–</option>}
        {field.options.map((option) => (
          <option key={option} value={option}>
            {inWords(option)}
          </option>
        ))}
      </select>
    );
  }
  return (
    <span class="amount">
      <input
        {...shared}
        type="number"
        min={field.min}
        max={field.max}
        step={field.isWhole ? 1 : 'any'}
        placeholder={String(field.default ?? '–')}
      />
      <span class="unit muted">{unit}</span>
    </span>
  );
}

function Fields({ form, onFocus }: { form: FaultForm; onFocus?(field: Field): void }): VNode {
  const entries = entriesFor(form);
  return (
    <div class="fields" data-count={form.fields.length}>
      {form.fields.map((field, index) => (
        // biome-ignore lint/a11y/noLabelWithoutControl: `Input` is the control.
        <label key={field.label} title={field.hint} data-kind={field.kind} onFocusIn={() => onFocus?.(field)}>
          {form.fields.length > 1 && <small>{field.label}</small>}
          <Input
            field={field}
            entry={entries.value[index]}
            unit={unitOf(field, form, entries.value)}
            onEnter={(entry) => (entries.value = entries.value.with(index, entry))}
          />
        </label>
      ))}
    </div>
  );
}

function Examples({ form }: { form: FaultForm }): VNode {
  return (
    <div class="examples">
      <span class="muted">Examples</span>
      {form.examples.map((example) => (
        <button type="button" key={example.join()} onClick={() => (entriesFor(form).value = example)}>
          {summaryOf(form, example)}
        </button>
      ))}
    </div>
  );
}

export function RefusalNote({ refusal }: { refusal: Refusal }): VNode | null {
  if (!refusal.value) return null;
  return (
    <p class="refusal-note" role="alert">
      {refusal.value.replace(/^action\./gm, '')}
    </p>
  );
}

interface FaultControlsProps {
  form: FaultForm;
  onInject(action: object, refusal: Refusal): void;
}

/** One fault in one row. A single value is edited in the row, and several are edited below it, once it is opened. */
export function FaultControls({ form, onInject }: FaultControlsProps): VNode {
  const { verb, title, description, fields, examples } = form;
  const entries = entriesFor(form);
  const isOpen = useSignal(false);
  const refusal = useSignal<string | undefined>(undefined);
  // A touch screen shows no tooltips, so the hint of the field that was last used is printed.
  const lastUsed = useSignal<Field | undefined>(undefined);
  const hasSeveral = fields.length > 1;
  // A refusal is about the entries that were sent, so it goes when they change.
  useSignalEffect(() => {
    void entries.value;
    refusal.value = undefined;
  });

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    // The browser can point at a wrong entry only in a field that is shown.
    const element = event.currentTarget as HTMLFormElement;
    if (element.checkValidity()) onInject(form.toAction(entries.value), refusal);
    else {
      isOpen.value ||= hasSeveral;
      requestAnimationFrame(() => element.reportValidity());
    }
  }

  return (
    <form
      class="fault"
      aria-label={title}
      data-active={feed.faults.value.some(({ action }) => verb in action)}
      noValidate
      onSubmit={submit}
    >
      <div class="row">
        <button
          type="button"
          class="fault-title"
          aria-expanded={isOpen.value}
          onClick={() => (isOpen.value = !isOpen.value)}
        >
          <b>{title}</b>
          {hasSeveral && <small class="muted">{summaryOf(form, entries.value)}</small>}
        </button>
        {fields.length === 1 && <Fields form={form} />}
        <button type="submit" aria-label={`Inject ${title}`}>
          Inject
        </button>
      </div>
      <div class="fault-details" hidden={!isOpen.value}>
        <p class="muted">{description}</p>
        {hasSeveral && <Fields form={form} onFocus={(field) => (lastUsed.value = field)} />}
        {examples.length > 1 && <Examples form={form} />}
        {lastUsed.value?.hint && (
          <small class="muted">
            {lastUsed.value.label}: {lastUsed.value.hint}
          </small>
        )}
      </div>
      <RefusalNote refusal={refusal} />
    </form>
  );
}
