/** Splits a formula into its named lines and its result. */
import { FormulaError } from "./error.ts";
import { parseExpression, type Syntax } from "./syntax.ts";

export interface Statement {
  readonly name?: string;
  readonly offset: number;
  readonly value: Syntax;
  /** The names that it reads, and those that it calls. */
  readonly reads: readonly string[];
  readonly calls: readonly string[];
}

const LONGEST_FORMULA = 50_000;
const DEFINITION = /^([\p{L}_$][\p{L}\p{N}_$]*)\s*=(?!=)/u;
const ENDS_OPEN = /[-+*/^<>=&|!,]/;
const CONTINUES = /[+*/^<>=&|]/;

/** The start and end of each statement. A line goes on while a bracket is open or an operator joins it to the next. */
function split(source: string): [number, number][] {
  const spans: [number, number][] = [];
  let open: [number, number] | undefined;
  let depth = 0;
  for (const { 0: character, index } of source.matchAll(/\S/g)) {
    if (open && depth <= 0 && source.slice(open[1], index).includes("\n") && !ENDS_OPEN.test(source[open[1] - 1])) {
      const subtracts = character === "-" && !DEFINITION.test(source.slice(...open));
      if (!subtracts && !CONTINUES.test(character)) open = undefined;
    }
    if (character === ";" && depth <= 0) {
      open = undefined;
      continue;
    }
    if (!open) spans.push(open = [index, index]);
    open[1] = index + 1;
    depth += Number("([".includes(character)) - Number(")]".includes(character));
  }
  return spans;
}

function descendants(syntax: Syntax): Syntax[] {
  switch (syntax.kind) {
    case "call":
      return [syntax, ...syntax.args.flatMap(descendants)];
    case "list":
      return syntax.items.flatMap(descendants);
    case "unary":
    case "component":
      return descendants(syntax.operand);
    case "chain":
      return [syntax.first, ...syntax.links.map((link) => link.operand)].flatMap(descendants);
    default:
      return [syntax];
  }
}

export function parseStatements(text: string): Statement[] {
  if (text.length > LONGEST_FORMULA) {
    throw new FormulaError(`A formula may have at most ${LONGEST_FORMULA} characters`, text, LONGEST_FORMULA);
  }
  const source = text.replace(/#.*|[^\S\n]/g, (blank) => " ".repeat(blank.length));
  const statements = split(source).map(([offset, end]): Statement => {
    const definition = DEFINITION.exec(source.slice(offset, end));
    const value = parseExpression(text, source.slice(0, end), offset + (definition?.[0].length ?? 0));
    const parts = descendants(value);
    const namesOf = (kind: "name" | "call"): string[] => parts.flatMap((part) => part.kind === kind ? [part.name] : []);
    return { name: definition?.[1], offset, value, reads: namesOf("name"), calls: namesOf("call") };
  });
  if (statements.length === 0) throw new FormulaError("The formula is empty", text, 0);
  const defined = new Set<string>();
  statements.forEach(({ name, offset, reads }, i) => {
    const hint = "To go on with a definition, end the line above with the operator.";
    if (name === undefined && i < statements.length - 1) {
      throw new FormulaError("Only the last line may be without a name", text, offset, hint);
    }
    const previous = statements[i - 1]?.name;
    if (source[offset] === "-" && previous !== undefined && !reads.includes(previous)) {
      throw new FormulaError(`This line starts the result, which leaves "${previous}" unused`, text, offset, hint);
    }
    if (name === undefined) return;
    if (defined.has(name)) throw new FormulaError(`"${name}" is defined twice`, text, offset);
    defined.add(name);
  });
  return statements;
}
