import type { Fit } from "../../calibration/chain/fit.js";
import type { CalibrateOptions } from "../../calibration/options.js";
import type { ChainOptions } from "../../chains/read-chain.js";
import { readChainInput } from "../../io/chain-input.js";
import type { Model } from "../../models/catalogue.js";
import { LARGEST_JSON } from "../../tables/limits.js";
import { type Following, pricerFor, timed } from "./pricers.js";

export interface FitRequest {
  file: File;
  reading: ChainOptions;
  models: Model["type"][];
  weights: CalibrateOptions["weights"];
}

export interface Fitted {
  fit: Fit;
  source: string;
  milliseconds: number;
}

export async function fitChain({ file, reading, models, weights }: FitRequest, following: Following): Promise<Fitted> {
  // A byte past the larger of its limits is enough for the reader to refuse it.
  const bytes = new Uint8Array(await file.slice(0, LARGEST_JSON + 1).arrayBuffer());
  const chain = await readChainInput({ name: file.name, bytes }, reading);
  const pricer = await pricerFor("auto");
  const { value, milliseconds } = await timed(() =>
    pricer.calibrate({ model: models, chain }, { ...following, weights }),
  );
  return { fit: value, source: file.name, milliseconds };
}
