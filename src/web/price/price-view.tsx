import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { hasStrike, isExercisable } from "../../contracts/contract.js";
import { Copyable, download } from "../parts/actions.js";
import { Drawing } from "../parts/drawing.js";
import { Field, type Note, NoteLine } from "../parts/field.js";
import { TaskStatus } from "../parts/task-status.js";
import { Controls } from "./controls.js";
import { type Form, groupsOf, placeOf, quantitiesOf, questionOf } from "./form.js";
import { isOfPath, PathPanel } from "./path-panel.js";
import { smilePlot, surfacePlot, valueIn } from "./plots.js";
import { DISPLAYS } from "./quantities.js";
import { hasDates, type Quantity, type Question } from "./question.js";
import { QuoteReadings, SurfaceReadings } from "./readings.js";
import { codeOf, csvOf, type Surface } from "./sheet.js";
import { usePrices } from "./use-prices.js";

interface PriceViewProps {
  form: Form;
  onChange(form: Form): void;
  isShown: boolean;
}

interface CardProps {
  name: string;
  /** What it shows, and what is asked now. Where they differ it fades, so that no old number passes for the answer. */
  part: { question: Question } | undefined;
  question: Question;
  children: ComponentChildren;
}

function Card({ name, part, question, children }: CardProps): JSX.Element {
  return (
    <div class={`card ${name}`} data-part={name} aria-busy={part?.question.key !== question.key}>
      {children}
    </div>
  );
}

/** The library's reason for the cells that a plot leaves blank. */
function Blanks({ surface, quantity }: { surface: Surface; quantity: Quantity }): JSX.Element | null {
  const blank = surface.cells.filter((cell) => Number.isNaN(valueIn(cell, quantity)));
  const reason = blank[0]?.result.warnings?.find(({ code }) => code === "output-unavailable");
  return reason ? (
    <p class="quiet">{`In ${blank.length} of ${surface.cells.length} cells, ${reason.message}`}</p>
  ) : null;
}

export function PriceView({ form, onChange, isShown }: PriceViewProps): JSX.Element {
  const question = useMemo(() => questionOf(form), [form]);
  const { smile, quote, surface, task } = usePrices(question, isShown);
  const { type } = question.trade.contract;
  const groups = groupsOf(form);
  const warnings = quote?.question.key === question.key ? (quote.result.warnings ?? []) : [];
  const all: Note[] = task.error
    ? [{ message: task.error, isError: true }]
    : warnings.map(({ message }) => ({ message, isError: false }));
  const notes = new Map(all.map((note) => [placeOf(note.message, groups), note]));
  const loose = all.filter((note) => !placeOf(note.message, groups) && !isOfPath(note));
  const hasBlankSurface = surface?.cells.every((cell) => Number.isNaN(valueIn(cell, surface.question.quantity)));
  const isStale = surface?.question.key !== question.key;
  const choices = Object.fromEntries(quantitiesOf(form).map((name) => [name, DISPLAYS[name].name]));

  return (
    <>
      <Controls form={form} groups={groups} notes={notes} onChange={onChange} />
      <div class="results">
        <Card name="quote" part={quote} question={question}>
          {quote ? <QuoteReadings quote={quote} /> : <p class="quiet">No price yet.</p>}
        </Card>
        {loose.map((note) => (
          <NoteLine key={note.message} note={note} />
        ))}
        <div class="plots">
          <Card name="smile" part={smile} question={question}>
            <h2>Smile of Europeans</h2>
            {smile && <Drawing of={smile} draw={smilePlot} />}
            {smile && <Blanks surface={smile} quantity="impliedVol" />}
          </Card>
          <Card name="surface" part={surface} question={question}>
            <div class="heading">
              <h2>{hasStrike(type) ? "Surface" : "Term structure"}</h2>
              <Field
                name="quantity"
                label="shows"
                choices={choices}
                value={question.quantity}
                onChange={(quantity) => onChange({ ...form, quantity: quantity as Quantity })}
              />
            </div>
            {surface && !hasBlankSurface && <Drawing of={surface} draw={surfacePlot} />}
            {surface && <Blanks surface={surface} quantity={surface.question.quantity} />}
          </Card>
          {hasDates(question) && (
            <Card name="path" part={quote} question={question}>
              <h2>{isExercisable(type) ? "Exercise boundary" : "Survival curve"}</h2>
              {quote?.question.trade.contract.type === type && <PathPanel quote={quote} />}
            </Card>
          )}
        </div>
        {surface && (
          <Card name="export" part={surface} question={question}>
            <h2>How the {surface.plan.strikes ? "surface" : "term structure"} was priced</h2>
            <SurfaceReadings surface={surface} />
            <p class="actions">
              <button
                type="button"
                disabled={isStale}
                onClick={() => download("strikewave.csv", "text/csv", csvOf(surface))}
              >
                Download the CSV
              </button>
            </p>
            <details>
              <summary>The code for this surface</summary>
              <Copyable label="code" text={codeOf(surface)} isStale={isStale} />
            </details>
          </Card>
        )}
        <TaskStatus task={task} />
      </div>
    </>
  );
}
