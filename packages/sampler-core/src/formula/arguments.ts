// Matches what a call gives with what its function takes: by name, by the start of a name, and then by place, as R does.
import type { ModelError } from '../messages/errors.js';
import { isOperation, type Call, type Expression, type Literal } from './expression.js';
import { CONSTANTS, formulaError } from './tokens.js';

const MAX_LISTED_VALUES = 1000;

/** Undefined for anything but a value that is written out. */
function literalOf(expression: Expression): Literal | undefined {
  if (expression.kind === 'literal') return expression.value;
  if (expression.kind === 'name') return CONSTANTS.get(expression.name);
  const inner = expression.kind === 'negation' ? literalOf(expression.operand) : undefined;
  return typeof inner === 'number' ? -inner : undefined;
}

/** The values of c("a", "b"), ["a", "b"] or 1:5, as labels. */
export function listedLabels(expression: Expression): string[] {
  const { position } = expression;
  const tooMany = (): ModelError => formulaError(position, `a list may have at most ${MAX_LISTED_VALUES} values.`);
  if (expression.kind === 'call' && expression.name === 'c') {
    let count = 0;
    return expression.inputs.flatMap(({ value }) => {
      const labels = listedLabels(value);
      if ((count += labels.length) > MAX_LISTED_VALUES) throw tooMany();
      return labels;
    });
  }
  const [first, last] = isOperation(expression, ':') ? [expression.left, expression.right].map(literalOf) : [];
  if (typeof first === 'number' && typeof last === 'number') {
    const length = Math.floor(Math.abs(last - first)) + 1;
    if (length > MAX_LISTED_VALUES) throw tooMany();
    return Array.from({ length }, (_, step) => String(first + step * Math.sign(last - first)));
  }
  const value = literalOf(expression) ?? null;
  if (value === null) throw formulaError(position, 'expected values that are written out, such as c("a", "b") or 1:5.');
  return [String(value)];
}

export class Arguments {
  private readonly given = new Map<string, Expression>();

  constructor(
    private readonly call: Call,
    private readonly parameters: readonly string[],
  ) {
    for (const { name, value } of call.inputs) {
      if (name === null) continue;
      const matches = parameters.includes(name) ? [name] : parameters.filter((known) => known.startsWith(name));
      if (matches.length !== 1) throw this.error(`has no argument "${name}". It is written ${this.usage}`);
      if (this.given.has(matches[0])) throw this.error(`is given "${matches[0]}" twice`);
      this.given.set(matches[0], value);
    }
    for (const { value } of call.inputs.filter(({ name }) => name === null)) {
      const free = parameters.find((known) => !this.given.has(known));
      if (free === undefined) throw this.error(`is given too many arguments. It is written ${this.usage}`);
      this.given.set(free, value);
    }
  }

  private get usage(): string {
    return `${this.call.name}(${this.parameters.join(', ')})`;
  }

  error(message: string): ModelError {
    return formulaError(this.call.position, `${this.call.name}() ${message}.`);
  }

  optional(parameter: string): Expression | undefined {
    return this.given.get(parameter);
  }

  required(parameter: string): Expression {
    const expression = this.given.get(parameter);
    if (!expression) throw this.error(`needs "${parameter}". It is written ${this.usage}`);
    return expression;
  }

  /** A value that is written out, of the types allowed. Without a `fallback` it is required. */
  literal<Type extends keyof Types>(parameter: string, types: readonly Type[], fallback?: Types[Type]): Types[Type] {
    if (fallback !== undefined && !this.given.has(parameter)) return fallback;
    const value = literalOf(this.required(parameter));
    if (types.some((type) => typeof value === type)) return value as Types[Type];
    throw this.error(`takes ${types.map((type) => TYPE_NAMES[type]).join(' or ')} as "${parameter}"`);
  }
}

interface Types {
  number: number;
  string: string;
  boolean: boolean;
}

const TYPE_NAMES = { number: 'a number', string: 'text in quotes', boolean: 'TRUE or FALSE' };
