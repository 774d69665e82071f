/** A Redis URL, or anything else with a password in it. A drive letter's colon begins none. */
const SECRET = /rediss?:.*[@?]|:(?![\\/][^/]).*@|password=/is;
/** A scheme and one character more. */
const SHORTEST_QUOTE = 10;

/** Hides each argument that may hold a password. A message may quote one that was put in the wrong place, whole or cut short. */
export function withoutSecrets(message: string, args: readonly string[] = process.argv.slice(2)): string {
  return args
    .filter((argument) => SECRET.test(argument))
    .map((argument) => argument.replace(/^--?[\w-]+=/, ""))
    .reduce((text, secret) => {
      const start = secret.slice(0, SHORTEST_QUOTE).replace(/\W/g, "\\$&");
      return start ? text.replaceAll(secret, "***").replace(new RegExp(`${start}.*`, "g"), "***") : text;
    }, message);
}
