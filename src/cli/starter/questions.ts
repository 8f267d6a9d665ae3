// What `init` needs to know, from its flags, the terminal or the defaults.
import { basename } from 'node:path';
import { createInterface } from 'node:readline';
import { LicsignError } from '../../format/errors.js';
import { SHOPS } from '../../issuer/config/shops.js';
import type { Shop } from '../../issuer/config/shops.js';
import { complain, printable } from '../terminal.js';
import { misuse } from '../usage.js';

export interface Answers {
  product: string;
  vendor: string;
  support?: string | undefined;
  shop?: Shop | undefined;
  publicUrl?: string | undefined;
}

const QUESTIONS = {
  product: "Your product's name",
  vendor: 'The name that customers know you by',
  support: 'Your support address',
  shop: `Your shop: ${SHOPS.join(', ')}`,
};

export function withDefaults(given: Partial<Answers>): Answers {
  const product = given.product ?? (basename(process.cwd()) || 'App');
  return { ...given, product, vendor: given.vendor ?? product };
}

function shopNamed(typed: string): Shop {
  const name = typed.toLowerCase().replace(/\s/g, '');
  return SHOPS.find((shop) => shop === name) ?? misuse('Name one of those shops, or press Enter for none.');
}

/** Asks for what was not given. A question is repeated while `check` throws for its answer. */
export async function ask(given: Partial<Answers>, check: (answers: Answers) => unknown): Promise<Answers> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const lines = terminal[Symbol.asyncIterator]();
  const answerTo = async (name: keyof typeof QUESTIONS, known: Partial<Answers>): Promise<Partial<Answers>> => {
    terminal.setPrompt(`${QUESTIONS[name]} (${printable(withDefaults(known)[name] ?? 'none yet')}): `);
    terminal.prompt();
    const line = await lines.next();
    const typed = line.done ? misuse('Cancelled. Nothing was written.') : line.value.trim();
    try {
      const answers = typed === '' ? known : { ...known, [name]: name === 'shop' ? shopNamed(typed) : typed };
      await check(withDefaults(answers));
      return answers;
    } catch (error) {
      if (!(error instanceof LicsignError)) throw error;
      complain(error.message);
      return answerTo(name, known);
    }
  };
  try {
    let answers = given;
    for (const name of Object.keys(QUESTIONS) as (keyof typeof QUESTIONS)[]) {
      if (answers[name] === undefined) answers = await answerTo(name, answers);
    }
    return withDefaults(answers);
  } finally {
    terminal.close();
  }
}
