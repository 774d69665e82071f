import type { JSX } from "preact";
import type { Section } from "../../report/sections.js";

export function Table({ title, headings, textColumns, rows }: Required<Section>): JSX.Element {
  const classOf = (column: number): string | undefined => (textColumns.includes(column) ? undefined : "number");
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      <table>
        <thead>
          <tr>
            {headings.map((heading, column) => (
              <th key={heading} class={classOf(column)}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.join()}>
              {row.map((cell, column) => (
                <td key={headings[column]} class={classOf(column)}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
