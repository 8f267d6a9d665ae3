// What a file in commands/ declares. Values stay text, so 007 stays 007.

export interface Flag {
  /** Text unless said otherwise. A list is a flag that may be repeated. */
  kind?: 'switch' | 'list';
  choices?: readonly string[];
  help: string;
}

/** Each key is a flag's name in camel case. */
export type Flags = Record<string, Flag>;

type ValueOf<F> = F extends { kind: 'switch' }
  ? boolean
  : F extends { kind: 'list' }
    ? string[]
    : F extends { choices: readonly (infer Choice)[] }
      ? Choice
      : string;

/** What the command line gave for these flags. */
export type Values<Table> = { [Key in keyof Table]?: ValueOf<Table[Key]> };

type AllOf<Union> = (Union extends unknown ? (part: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** What a command is run with: the flags under all its headings, and the words that are not flags. */
export type Arguments<Headings> = Values<AllOf<Headings[keyof Headings]>> & {
  operands: string[];
  /** The first of them, or "". */
  operand: string;
};

export interface Command<Headings = Record<string, Flags>> {
  /** As usage shows them: `FILE`, `[TEXT]` or `FILE...`. */
  operands?: string;
  /** A flag that takes their place. */
  insteadOfOperands?: string;
  summary: string;
  example: string;
  /** By the heading that help shows them under. */
  flags: Headings;
  /** Lets `--key A B` name two keys. */
  spreadsKeys?: boolean;
  /** Its passphrase ships in an app, so it must not take the signing key's from .env. */
  ignoresEnvFile?: boolean;
  /** Gives the exit status, or nothing for 0. */
  run(args: Arguments<Headings>, loadAll: () => Promise<NamedCommand[]>): Promise<number | void> | number | void;
}

export interface NamedCommand extends Command {
  name: string;
  /** The heading that the overview shows it under. */
  task: string;
}

/** Gives the handler the types of its own flags. */
export function command<const Headings extends Record<string, Flags>>(definition: Command<Headings>): Command {
  return definition as Command;
}

/** The second words of the commands that have two, by their first: `key` has `show`, `export` and so on. */
export function groupsOf(commands: readonly { name: string }[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [first = '', second] of commands.map(({ name }) => name.split(' ')))
    if (second) groups.set(first, [...(groups.get(first) ?? []), second]);
  return groups;
}

export function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function flagsOf({ flags }: Command): [key: string, flag: Flag][] {
  return Object.values(flags).flatMap((table) => Object.entries(table));
}
