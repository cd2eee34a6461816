#!/usr/bin/env node
// The crosshatch command. Each subcommand loads its own code, so that --help is instant.
import { readFileSync } from 'node:fs';
import { FAMILIES } from '@crosshatch/sampler-core/families';
import { Command, InvalidArgumentError, Option } from 'commander';
import type { CompareOptions } from './commands/compare.js';
import type { MeansOptions } from './commands/means.js';
import type { FitOptions } from './commands/options.js';
import type { RankOptions } from './commands/rank.js';
import type { SimilarOptions } from './commands/similar.js';

const ROLES = [
  ['serve', 'run the API and a worker in one process'],
  ['api', 'run the API alone (needs REDIS_URL)'],
  ['worker', 'run a worker alone (needs REDIS_URL)'],
] as const;

const LINKS = FAMILIES.filter(({ links }) => links.length > 1)
  .map(({ name, links }) => `${links.join(' or ')}, for ${name}`)
  .join('; ');

function familiesWith(wanted: string): string {
  return FAMILIES.flatMap(({ name, field }) => (field === wanted ? name : [])).join(' and ');
}

function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

type Pairs = Record<string, string>;

/** Gathers a repeated flag's name=value. `find` says at which "=" to split, since one of the two sides may hold more. */
function pairs(example: string, find: 'indexOf' | 'lastIndexOf'): (text: string, earlier?: Pairs) => Pairs {
  return (text, earlier) => {
    const split = text[find]('=');
    if (split < 1) throw new InvalidArgumentError(`It must look like '${example}'.`);
    return { ...earlier, [text.slice(0, split).trim()]: text.slice(split + 1) };
  };
}

function setting(text: string, earlier?: Record<string, string[]>): Record<string, string[]> {
  const [column = '', list] = text.split(/=(.*)/s);
  return { ...earlier, [column.trim()]: list?.split(',') ?? [] };
}

type Filter = NonNullable<SimilarOptions['filter']>;

/** Two numbers around "..", either of which may be left out, are a range. Anything else is a list of labels. */
function condition(text: string, earlier?: Filter): Filter {
  const [column = '', wanted] = text.split(/=(.*)/s);
  if (!column.trim() || !wanted)
    throw new InvalidArgumentError("It must look like 'genre=jazz,folk' or 'price=5..20'.");
  const ends = wanted.split('..').map((end) => (end.trim() === '' ? undefined : Number(end)));
  const [min, max] = ends;
  const isRange = ends.length === 2 && !ends.includes(NaN) && (min ?? max) !== undefined;
  return { ...earlier, [column.trim()]: isRange ? { min, max } : wanted.split(',') };
}

const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')) as {
  version: string;
};
const program = new Command('crosshatch')
  .description('Bayesian crossed random effects models')
  .version(version)
  .showHelpAfterError('Add --help for usage.');

for (const [role, description] of ROLES) {
  program
    .command(role)
    .description(description)
    .addHelpText(
      'after',
      '\nSettings are environment variables: PORT, HOST, REDIS_URL, CROSSHATCH_DATA_DIR, CROSSHATCH_API_KEYS and others.',
    )
    .action(async () => (await import('./commands/serve.js')).serve(role));
}

function withFitOptions(command: Command): Command {
  return command
    .optionsGroup('Options:')
    .option('--json', 'print the whole answer as JSON')
    .option('--url <address>', 'use this server; by default none is needed')
    .addOption(new Option('--api-key <key>', "the server's key").env('CROSSHATCH_API_KEY'))
    .optionsGroup('Model:')
    .option('--family <name>', FAMILIES.map(({ name }) => name).join(', '))
    .option('--link <name>', LINKS)
    .option('--weights <column>', `precision weights, for ${familiesWith('weights')}; or the trials of a proportion`)
    .option('--trials <column>', `numbers of trials, for ${familiesWith('trials')}`)
    .option('--frequencies <column>', 'how many identical rows each row stands for')
    .option('--baseline <column=label>', "such as 'plan=free'; may be repeated", pairs('plan=free', 'indexOf'))
    .option('--success <label>', `the success, for ${familiesWith('success')}`)
    .option(
      '--categories <list>',
      `from lowest to highest, separated by commas, for ${familiesWith('categories')}`,
      (text) => text.split(','),
    )
    .option(
      '--prior <name=prior>',
      "such as 'sd=normal(0, 1)'; may be repeated",
      pairs('sd=normal(0, 1)', 'lastIndexOf'),
    )
    .optionsGroup('Sampler:')
    .option('--algorithm <name>', 'auto, collapsed or gibbs')
    .option('--chains <count>', '4 by default', number)
    .option('--seed <number>', 'to repeat a fit exactly', number)
    .option('--warmup <sweeps>', 'per chain', number)
    .option('--draws <count>', 'per chain', number)
    .option('--target-ess <count>', '1000 by default', number)
    .option('--max-seconds <seconds>', '600 by default', number)
    .optionsGroup('File:')
    .option('--encoding <name>', 'such as windows-1252')
    .option('--delimiter <character>', 'or "::", "tab" or "space"')
    .option('--columns <list>', 'the names, separated by commas, for a file with no header')
    .option('--decimal <mark>', 'point or comma')
    .option('--sheet <name>', 'the worksheet')
    .option('--table <name>', 'the file of an archive, or the member of a JSON object')
    .option('--skip <lines>', 'lines above the header', number)
    .option('--missing <list>', 'the cells that mean "no value", separated by commas', (text) => text.split(','))
    .addHelpText('after', '\nExit codes: 0 converged, 1 failed, 3 ran but did not converge.');
}

withFitOptions(
  program
    .command('fit')
    .description('fit a model to a file and print the result')
    .argument('<file>', 'CSV or other delimited text, JSON, Parquet, Arrow or xlsx; may be in gzip, zstd or zip')
    .argument('<formula>', "such as 'y ~ (1|user) + (1|item)'"),
).action(async (file: string, formula: string, options: FitOptions) =>
  (await import('./commands/fit.js')).fitFile(file, formula, options),
);

/** A question about a file, which is fitted first, or about a fit that a server has. */
function question(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('[file]', 'to fit first')
    .argument('[formula]')
    .optionsGroup('Question:')
    .option('--fit <id>', 'with --url, in place of a file and a formula')
    .option('--model <name>', 'likewise, a named model');
}

function withListOptions(command: Command): Command {
  return command
    .option('--limit <count>', '10 by default', number)
    .option('--filter <column=values>', "such as 'genre=jazz,folk' or 'price=..20'; may be repeated", condition);
}

withFitOptions(
  question('means', "print adjusted means and their differences, in the response's own units")
    .option('--set <column[=list]>', "such as 'x=1,5', or 'arm' for all its values; may be repeated", setting)
    .option('--by <list>', 'columns to group the rows by, separated by commas', (text) => text.split(','))
    .option('--over <file>', "the rows to average; by default the fit's own")
    .option('--over-weights <column>', 'how much each of those rows counts')
    .option('--groups <list>', "the factors to count, separated by commas; '' for none")
    .option('--scale <name>', 'response or link')
    .option('--per-trial', 'the rate of successes, and not their count')
    .option('--contrast <kind>', 'pairwise or baseline')
    .option('--contrast-within-groups', 'only within each group of --by')
    .option('--interval <probability>', '0.9 by default', number),
).action(async (file: string | undefined, formula: string | undefined, options: MeansOptions) =>
  (await import('./commands/means.js')).printMeans(file, formula, options),
);

withFitOptions(
  program
    .command('compare')
    .description('say which of several models predicts best, by leaving each row out')
    .argument('[file]', 'to fit each formula to')
    .argument('[formulas...]', "each may start with a family of its own, as in 'poisson: y ~ x'")
    .option('--fits <list>', 'with --url, ids separated by commas, in place of a file', (text) => text.split(',')),
).action(async (file: string | undefined, formulas: string[], options: CompareOptions) =>
  (await import('./commands/compare.js')).compareFits(file, formulas, options),
);

withFitOptions(
  withListOptions(
    question('rank', "write every user's top items as CSV")
      .requiredOption('--for <factor>', 'such as the user, for each of whom there is a ranking')
      .requiredOption('--factor <name>', 'what is ranked, such as the item'),
  )
    .option('--exclude-seen [factor]', 'leave out what each user has rows for')
    .option('--exclude <list>', 'labels to leave out, separated by commas', (text) => text.split(','))
    .option('--catalogue <file>', 'one row for each item that is on offer')
    .option('--context <column=value>', "such as 'device=phone'; may be repeated", pairs('device=phone', 'indexOf'))
    .option('--strategy <name>', 'mean, lowerBound, upperBound or thompson')
    .option('--interval <probability>', 'of those bounds; 0.9 by default', number),
).action(async (file: string | undefined, formula: string | undefined, options: RankOptions) =>
  (await import('./commands/rank.js')).writeRankings(file, formula, options),
);

withFitOptions(
  withListOptions(
    question('similar', 'print the items most like one item; needs a latent() term')
      .requiredOption('--factor <name>', 'such as the item')
      .requiredOption('--level <label>', 'whose neighbours are wanted'),
  ),
).action(async (file: string | undefined, formula: string | undefined, options: SimilarOptions) =>
  (await import('./commands/similar.js')).printSimilar(file, formula, options),
);

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
