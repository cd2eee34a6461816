// Draws Observable Plot charts as SVG files for the docs.
import { mkdirSync, writeFileSync } from 'node:fs';
import { plot, type PlotOptions } from '@observablehq/plot';
import { parseHTML } from 'linkedom';

const FIGURES = new URL('../../docs/figures/', import.meta.url);

/** Returns the Markdown that shows the figure. Series are labelled in place, since a legend is not part of the SVG. */
export function writeFigure(name: string, description: string, options: PlotOptions): string {
  const { document } = parseHTML('<html></html>');
  const svg = plot({ document, style: { background: 'white', color: 'black', fontSize: '12px' }, ...options }) as {
    outerHTML: string;
  };
  const rounded = svg.outerHTML.replace(/(\d\.\d\d)\d{3,}(?![^<]*<\/text>)/g, '$1');
  mkdirSync(FIGURES, { recursive: true });
  writeFileSync(
    new URL(`${name}.svg`, FIGURES),
    `${rounded.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"')}\n`,
  );
  return `![${description}](figures/${name}.svg)`;
}
