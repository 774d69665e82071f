import { isJson, JSON_NAME, parseJson } from "../tables/json.js";
import { underName } from "../tables/source.js";
import { decodeText } from "../tables/text.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import type { Input } from "./input.js";
import type { TableOptions } from "./scenario-table.js";

const EXPECTED = "a list of scenarios, or one on each line";
/** An object that closes on its own line, with more to follow. */
const JSON_LINES = /^\s*\{.*\}[ \t]*[\r\n]\s*\S/;

async function readLines(text: string, name: string): Promise<unknown[]> {
  const scenarios: unknown[] = [];
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    if (line.trim() === "") continue;
    // The parser's message counts lines, so a bad one is put back in its place.
    const inPlace = (): Promise<unknown> => parseJson("\n".repeat(index) + line, name, EXPECTED);
    scenarios.push(await parseJson(line, name, EXPECTED).catch(inPlace));
  }
  return scenarios;
}

async function readJsonScenarios(text: string, name: string): Promise<unknown[]> {
  try {
    return [await parseJson(text, name, EXPECTED)].flat();
  } catch (error) {
    if (error instanceof StrikewaveError && JSON_LINES.test(text)) return readLines(text, name);
    throw error;
  }
}

/** Reads JSON, JSON Lines, CSV or xlsx. Each scenario is checked when it is priced. */
export async function readScenarios(
  { name, bytes }: Input,
  options: TableOptions,
  warnings: Warning[],
): Promise<unknown[]> {
  if (isJson(bytes) || JSON_NAME.test(name)) return readJsonScenarios(decodeText(bytes), name);
  // Loaded here, since JSON needs none of it.
  const { readScenarioTable } = await import("./scenario-table.js");
  return underName(name, () => readScenarioTable(bytes, options, warnings));
}
