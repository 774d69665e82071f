import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Fit } from "../../calibration/chain/fit.js";
import { WEIGHTS } from "../../calibration/options.js";
import { DEFINITIONS } from "../../models/catalogue.js";
import { rankedFits } from "../../report/model-sections.js";
import { FitPage } from "../../report/page.js";
import { duration } from "../format.js";
import { download } from "../parts/actions.js";
import { Drawing } from "../parts/drawing.js";
import { choicesOf, Field, type Note, NoteLine } from "../parts/field.js";
import { TaskStatus } from "../parts/task-status.js";
import { useTask } from "../use-task.js";
import type { FitRequest, Fitted } from "../worker/fit.js";
import { FilePicker } from "./file-picker.js";
import { fieldNamedIn, READING_FIELDS, type ReadingTexts, readingOf } from "./reading-fields.js";

type Take = (fit: Fit, source: string) => void;

const MODELS = DEFINITIONS.map(({ type }) => type) as FitRequest["models"];

const OWN_FIELDS = new Map([
  ["request.model", "models"],
  ["options.weights", "weights"],
]);

const drawFit = (fit: Fit): Element[] => new FitPage(document).contents(fit);

function Report({ fit, source, milliseconds, onTake }: Fitted & { onTake: Take }): JSX.Element {
  return (
    <div class="card">
      <h2 class="title">
        {fit.model.type} fitted to {source} <span class="quiet">in {duration(milliseconds)}</span>
      </h2>
      <p class="actions">
        {rankedFits(fit).map((each, rank) => (
          <button
            key={each.model.type}
            type="button"
            class={rank === 0 ? "main" : undefined}
            onClick={() => onTake(each, source)}
          >
            Price with this {each.model.type}
          </button>
        ))}
        <button
          type="button"
          onClick={() => download("fit.json", "application/json", `${JSON.stringify(fit, null, 2)}\n`)}
        >
          Download the fit
        </button>
      </p>
      <Drawing class="report" of={fit} draw={drawFit} isFluid />
    </div>
  );
}

export function CalibrateView({ onTake }: { onTake: Take }): JSX.Element {
  const [file, setFile] = useState<File>();
  const [models, setModels] = useState<FitRequest["models"]>(["heston"]);
  const [weights, setWeights] = useState("equal");
  const [texts, setTexts] = useState<ReadingTexts>({});
  const [isOpen, setOpen] = useState(false);
  const [fitted, setFitted] = useState<Fitted>();
  const task = useTask();

  useEffect(() => {
    if (!file) return;
    task.start(async (run, announce) => {
      setFitted(undefined);
      const request = { file, reading: readingOf(texts), models, weights } as FitRequest;
      setFitted(await run("fitChain", request, announce("Fitting")));
    });
  }, [file, models, weights, texts]);

  const { error = "" } = task;
  const place = OWN_FIELDS.get(error.match(/^[\w.]+/)?.[0] ?? "") ?? fieldNamedIn(error) ?? "file";
  const noteAt = (here: string): Note | undefined =>
    error && place === here ? { message: error, isError: true } : undefined;
  const asksForField = READING_FIELDS.some(({ name }) => noteAt(name));
  useEffect(() => void (asksForField && setOpen(true)), [asksForField]);

  return (
    <>
      <div class="controls card">
        <fieldset>
          <legend>Chain</legend>
          <FilePicker
            file={file}
            onPick={(picked) => {
              // One file's spot or date would silently override the next one's.
              if (file) setTexts({});
              setFile(picked);
            }}
          />
          <NoteLine note={noteAt("file")} />
        </fieldset>
        <fieldset>
          <legend>Models</legend>
          <div class="ticks">
            {MODELS.map((type) => (
              <label key={type}>
                <input
                  type="checkbox"
                  checked={models.includes(type)}
                  onChange={() => setModels(MODELS.filter((each) => (each === type) !== models.includes(each)))}
                />
                {type}
              </label>
            ))}
          </div>
          <NoteLine note={noteAt("models")} />
          <Field
            name="weights"
            label="weights"
            choices={choicesOf(WEIGHTS)}
            value={weights}
            note={noteAt("weights")}
            onChange={setWeights}
          />
        </fieldset>
        <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
          <summary>Where the file does not say</summary>
          {READING_FIELDS.map((field) => (
            <Field
              key={field.name}
              {...field}
              value={texts[field.name] ?? ""}
              note={noteAt(field.name)}
              onChange={(text) => setTexts({ ...texts, [field.name]: text })}
            />
          ))}
        </details>
      </div>
      <div class="results">
        {fitted ? (
          <Report {...fitted} onTake={onTake} />
        ) : (
          <p class="card quiet">
            {file
              ? "No fit yet."
              : "Give an option chain as you downloaded it: CSV or xlsx, with one row an option, calls and puts side by side, or a matrix of vols. Forwards come from put–call parity, and the models are fitted to implied vols."}
          </p>
        )}
        <TaskStatus task={task} />
      </div>
    </>
  );
}
