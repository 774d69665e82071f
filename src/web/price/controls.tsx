import type { JSX } from "preact";
import { Field, type Note, NoteLine } from "../parts/field.js";
import { type Form, type Group, textOf, withText } from "./form.js";

interface ControlsProps {
  form: Form;
  groups: readonly Group[];
  /** By a field's path, or a group's root. */
  notes: ReadonlyMap<string | undefined, Note>;
  onChange(form: Form): void;
}

export function Controls({ form, groups, notes, onChange }: ControlsProps): JSX.Element {
  return (
    <div class="controls card">
      {groups.map(({ root, title, fields }) => (
        <fieldset key={root}>
          <legend>{title}</legend>
          {fields.map((field) => (
            <Field
              key={field.path}
              {...field}
              name={field.path}
              value={textOf(form, field)}
              note={notes.get(field.path)}
              onChange={(text) => onChange(withText(form, field, text))}
            />
          ))}
          {root === "market" && form.curves && (
            <p class="quiet">
              The rate and the yield are the curves fitted to {form.curves.source}.{" "}
              <button type="button" onClick={() => onChange({ ...form, curves: undefined })}>
                Use flat rates
              </button>
            </p>
          )}
          <NoteLine note={notes.get(root)} />
        </fieldset>
      ))}
    </div>
  );
}
