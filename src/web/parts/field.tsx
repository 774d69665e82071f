import type { JSX } from "preact";
import { useId, useRef } from "preact/hooks";
import { rounded } from "../../tables/values.js";
import { typed } from "../format.js";

export interface FieldSpec {
  label: string;
  /** Shown while the field is empty. */
  placeholder?: string;
  /** A slider beside the text. It widens to take in a value that is typed beyond it. */
  range?: readonly [least: number, most: number];
  /** The range is scaled to such a value instead, since a spot may be of any size. */
  isAmount?: boolean;
  /** A menu in place of the text: values, and what they are called. */
  choices?: Readonly<Record<string, string>>;
}

export interface Note {
  message: string;
  isError: boolean;
}

interface FieldProps extends FieldSpec {
  name: string;
  value: string;
  note?: Note;
  onChange(value: string): void;
}

export function choicesOf(names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, name]));
}

export function NoteLine({ note, id }: { note?: Note; id?: string }): JSX.Element | null {
  if (!note) return null;
  return (
    <p id={id} class={note.isError ? "note error" : "note"} role={note.isError ? "alert" : undefined}>
      {note.message}
    </p>
  );
}

function Slider({
  label,
  range,
  isAmount,
  value,
  onChange,
}: FieldProps & Required<Pick<FieldSpec, "range">>): JSX.Element {
  const given = typed(value);
  const middle = (range[0] + range[1]) / 2;
  const at = typeof given === "number" && Number.isFinite(given) ? given : middle;
  // The ends follow only what is typed, or they would move under the thumb.
  const last = useRef({ slid: "", typed: at }).current;
  if (value !== last.slid) last.typed = at;
  const isScaled = isAmount && last.typed > 0 && (last.typed < range[0] || last.typed > range[1]);
  const [least, most] = range.map((end) => (isScaled ? (end * last.typed) / middle : end));
  const step = Number(`1e${Math.floor(Math.log10((most - least) / 40))}`);
  const onStep = (steps: number): number => rounded(steps * step, 12);
  return (
    <input
      type="range"
      aria-label={`${label} slider`}
      min={onStep(Math.min(Math.ceil(least / step - 1e-9), Math.floor(last.typed / step + 1e-9)))}
      max={onStep(Math.max(Math.floor(most / step + 1e-9), Math.ceil(last.typed / step - 1e-9)))}
      step={step}
      value={at}
      onInput={({ currentTarget }) => {
        last.slid = currentTarget.value;
        onChange(last.slid);
      }}
    />
  );
}

export function Field(props: FieldProps): JSX.Element {
  const { name, label, placeholder, range, choices, value, note, onChange } = props;
  const id = useId();
  const common = { id, name, value, "aria-invalid": note?.isError, "aria-describedby": note && `${id}-note` };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {range && <Slider {...props} range={range} />}
      {choices ? (
        <select {...common} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
          {Object.entries(choices).map(([choice, text]) => (
            <option key={choice} value={choice}>
              {text}
            </option>
          ))}
        </select>
      ) : (
        <input
          {...common}
          type="text"
          placeholder={placeholder}
          autocomplete="off"
          spellcheck={false}
          onInput={({ currentTarget }) => onChange(currentTarget.value)}
        />
      )}
      <NoteLine note={note} id={`${id}-note`} />
    </div>
  );
}
