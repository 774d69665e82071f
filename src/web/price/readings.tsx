// The numbers above the plots.

import type { JSX } from "preact";
import { BACKEND_NAMES, count, duration, rate, withinError } from "../format.js";
import { DISPLAYS, errorBoundOf, inPageUnits } from "./quantities.js";
import { QUANTITIES, type Quantity } from "./question.js";
import { deviceOf, methodsOf, type Surface } from "./sheet.js";
import type { Quote } from "./use-prices.js";

function Reading({
  name,
  value,
  detail,
  isBad,
}: {
  name: string;
  value: string;
  detail?: string;
  isBad?: boolean;
}): JSX.Element {
  return (
    <div data-reading={name} class={isBad ? "bad" : undefined}>
      <dt>{name}</dt>
      <dd>{value}</dd>
      {detail && <dd class="quiet">{detail}</dd>}
    </div>
  );
}

export function QuoteReadings({ quote: { question, result } }: { quote: Quote }): JSX.Element {
  const { price, errorEstimate, converged, method, backend, precision } = result;
  const how = `${converged ? "within tolerance" : "NOT within tolerance"} · ${method} in ${precision}, ${BACKEND_NAMES[backend]}`;
  const shown = (name: Quantity, value: number | null): string => {
    if (value === null) return "none";
    const digits = withinError(inPageUnits(name, value), inPageUnits(name, errorBoundOf(question, name, value)));
    return `${digits} ${DISPLAYS[name].unit ?? ""}`.trim();
  };
  return (
    <dl class="readings">
      <Reading
        name="price"
        value={withinError(price, errorEstimate) + (errorEstimate > 0 ? ` ± ${errorEstimate.toExponential(1)}` : "")}
        detail={how}
        isBad={!converged}
      />
      {QUANTITIES.filter((name) => name !== "price" && result[name] !== undefined).map((name) => (
        <Reading
          key={name}
          name={DISPLAYS[name].name}
          detail={DISPLAYS[name].per}
          value={shown(name, result[name] ?? null)}
        />
      ))}
    </dl>
  );
}

export function SurfaceReadings({ surface }: { surface: Surface }): JSX.Element {
  const { cells, milliseconds } = surface;
  const { name, detail } = deviceOf(surface);
  const largest = cells.reduce((most, { result }) => Math.max(most, result.errorEstimate), 0);
  const flagged = cells.filter(({ result }) => !result.converged).length;
  const promise = flagged > 0 ? `${count(flagged)} NOT within tolerance, marked in red` : "all within tolerance";
  return (
    <dl class="readings thirds">
      <Reading name="device" value={name} detail={detail} />
      <Reading
        name="prices a second"
        value={rate(cells.length, milliseconds)}
        detail={`${count(cells.length)} in ${duration(milliseconds)}, by ${methodsOf(surface)}`}
      />
      <Reading name="largest error estimate" value={largest.toExponential(1)} detail={promise} isBad={flagged > 0} />
    </dl>
  );
}
