import type { Chain } from "../chains/chain.js";
import { parseChain } from "../chains/chain-schema.js";
import type { ChainOptions } from "../chains/read-chain.js";
import { isJson, parseJson } from "../tables/json.js";
import { decodeText } from "../tables/text.js";
import { StrikewaveError } from "../validation/errors.js";
import type { Input } from "./input.js";

/** Reads a download, or the JSON that `strikewave quotes` printed. */
export async function readChainInput({ name, bytes }: Input, options: ChainOptions): Promise<Chain> {
  if (!isJson(bytes)) {
    // Loaded here, since a chain that has been read already needs none of it.
    const { readChain } = await import("../chains/read-chain.js");
    return readChain(bytes, { ...options, name });
  }
  const chain = parseChain(await parseJson(decodeText(bytes), name, "a chain, as quotes prints it"), `${name}: chain`);
  if (Object.values(options).every((value) => value === undefined)) return chain;
  const fault = `${name} is a chain that has been read already, so flags such as --spot and --date do not apply.`;
  throw new StrikewaveError("invalid", `${fault} Give them with the downloaded file.`);
}
