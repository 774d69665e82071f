import type { JSX } from "preact";
import { Drawing } from "../parts/drawing.js";
import { pathPlot } from "./plots.js";
import type { Quote } from "./use-prices.js";

export const isOfPath = ({ message }: { message: string }): boolean => /^(boundary|survival) /.test(message);

function whyNothingIsDrawn({ question, result }: Quote): string | undefined {
  const { boundary } = result;
  if (question.trade.contract.maturity === 0) return "The trade has expired.";
  const endsBeforeMaturity = boundary && [boundary.lower, boundary.upper].flatMap((ends) => ends.slice(0, -1));
  if (endsBeforeMaturity?.every((end) => end === null)) return "It never pays to exercise before maturity.";
  return result.warnings?.find(isOfPath)?.message;
}

/** The exercise boundary or the survival curve. */
export function PathPanel({ quote }: { quote: Quote }): JSX.Element {
  const reason = whyNothingIsDrawn(quote);
  if (reason) return <p class="quiet">{reason}</p>;
  return (
    <>
      <Drawing of={quote} draw={pathPlot} />
      {quote.result.boundary && <p class="quiet">Exercise in the shaded region.</p>}
    </>
  );
}
