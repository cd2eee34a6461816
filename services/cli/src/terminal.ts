// What the command prints for people.
import { misfitsOf, type FitResult, type Progress } from '@crosshatch/contract';

const BAR_WIDTH = 30;

/** It draws only on a terminal. */
export function progressBar(stream: NodeJS.WriteStream): { show: (progress: Progress) => void; clear: () => void } {
  const draw = (line: string): void => void (stream.isTTY && stream.write(`\r\x1b[2K${line}`));
  return {
    show({ phase, fraction, secondsLeft }) {
      const bar = '█'.repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '░');
      draw(
        `${bar} ${Math.round(100 * fraction)}% ${phase}${secondsLeft ? `, about ${Math.ceil(secondsLeft)} s left` : ''}`,
      );
    },
    clear: () => draw(''),
  };
}

export function printNotes(warnings: readonly { message: string }[]): void {
  for (const { message } of warnings) console.error(harmless(`Note: ${message}`));
}

/** With the digits that `spread` justifies. */
export function rounded(value: number, spread: number): string {
  const digits =
    spread > 0 && value !== 0 ? Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(spread)) + 2 : 6;
  return String(Number(value.toPrecision(Math.min(15, Math.max(2, digits)))));
}

export function columns(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, index) => Math.max(...rows.map((row) => row[index]?.length ?? 0)));
  return rows
    .map((row) =>
      row.map((cell, index) => (index ? cell.padStart(widths[index] ?? 0) : cell.padEnd(widths[0] ?? 0))).join('  '),
    )
    .join('\n');
}

/** A label must not be able to steer the terminal. */
export function harmless(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, '�');
}

export function summary({
  model,
  sampler,
  rowsUsed,
  terms,
  converged,
  checks = [],
  parameters,
  varianceShares,
  warnings,
}: FitResult): string {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const groups = terms.map(({ name, levels }) => `${levels} levels of ${name}`).join(', ');
  const misfits = misfitsOf({ checks, warnings });
  const text = [
    ...misfits.map(({ code, message }) => `FAILED CHECK ${code}: ${message}`),
    `${model.formula}\n${model.family}, ${rowsUsed} rows; ${groups || 'no grouping term'}`,
    `${converged ? 'Converged' : 'NOT CONVERGED'}: ${sampler.chains} chains of ${sampler.draws} draws, seed ${sampler.seed}.`,
    columns([
      ['parameter', 'mean', 'sd', '5%', '95%', 'ESS', 'R-hat'],
      ...parameters.map(({ name, mean, sd, q5, q95, essBulk, rhat }) => [
        name,
        ...[mean, sd, q5, q95].map((value) => rounded(value, sd)),
        essBulk?.toFixed(0) ?? '-',
        rhat?.toFixed(3) ?? '-',
      ]),
    ]),
    columns([
      ['variance from', 'share', '5%', '95%'],
      ...varianceShares.map(({ name, mean, q5, q95 }) => [name, ...[mean, q5, q95].map(percent)]),
    ]),
    columns([
      ['check', 'observed', 'simulated from', 'to', 'passed'],
      ...checks.map(({ name, observed, lower, upper, passed }) => [
        name,
        ...[observed, lower, upper].map((value) => value.toFixed(2)),
        passed ? 'yes' : 'NO',
      ]),
    ]),
    ...warnings.filter((warning) => !misfits.includes(warning)).map(({ message }) => `Warning: ${message}`),
  ].join('\n\n');
  return harmless(text);
}
