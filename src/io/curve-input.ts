import * as z from "zod";
import type { CdsCalibrateRequest } from "../calibration/cds/request.js";
import { type CdsCurve, isCurve, parseCurve } from "../chains/cds/curve.js";
import { type CdsCurveOptions, findCurve, parseCurveOptions } from "../chains/cds/read-curve.js";
import { isJson, parseJson } from "../tables/json.js";
import { readTables } from "../tables/read-tables.js";
import { fileFault } from "../tables/row.js";
import { underName } from "../tables/source.js";
import { decodeText } from "../tables/text.js";
import { isObject, mustBe, parse, record } from "../validation/fields.js";
import type { Input } from "./input.js";

export interface CurveInput extends Pick<CdsCalibrateRequest, "market" | "contract"> {
  curve: CdsCurve;
  /** True for a table, whose reader has made sure of the spreads' unit. */
  hasKnownUnit: boolean;
}

/** A larger file is a chain, and is not worth reading twice. */
const LARGEST_CURVE = 2 ** 18;

const terms = z.looseObject({}, mustBe("an object")).optional();
const requestSchema = record({ curve: z.unknown(), market: terms, contract: terms });

function curveInJson(value: unknown, options: CdsCurveOptions): CurveInput | undefined {
  const request = isCurve(value) ? { curve: value } : value;
  if (!isObject(request) || !("curve" in request)) return undefined;
  if (Object.values(options).some((option) => option !== undefined)) {
    throw fileFault("JSON holds years and decimals, so flags such as --spread-unit and --time-unit do not apply.");
  }
  const { curve, ...rest } = parse(requestSchema, request, "request");
  return { curve: parseCurve(curve, "curve"), ...rest, hasKnownUnit: false };
}

/** Nothing where the file holds no CDS curve. */
export async function readCurveInput({ name, bytes }: Input, given: CdsCurveOptions): Promise<CurveInput | undefined> {
  if (bytes.length > LARGEST_CURVE) return undefined;
  const options = parseCurveOptions(given);
  if (isJson(bytes)) {
    const value = await parseJson(decodeText(bytes), name, "a chain, as quotes prints it, or a CDS curve");
    return underName(name, async () => curveInJson(value, options));
  }
  const curve = await underName(name, async () => findCurve(await readTables(bytes), options));
  return curve && { curve, hasKnownUnit: true };
}
