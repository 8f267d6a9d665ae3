// All output passes through here, so text from a license or a file name cannot steer the terminal.

const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

function spelled(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** One line, with control characters spelled out. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (char) => (char === '\n' ? '\\n' : spelled(char)));
}

const COLOURS = { red: 31, green: 32, yellow: 33 };

export function paint(colour: keyof typeof COLOURS, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb'
    ? `\x1B[${COLOURS[colour]}m${text}\x1B[0m`
    : text;
}

/** For text that is already printable. */
export function printLine(line: string): void {
  process.stdout.write(`${line}\n`);
}

export function jsonLine(value: unknown): string {
  return JSON.stringify(value).replace(UNSAFE, spelled);
}

/** A command's product: exact in a pipe or a file, and made safe on a terminal. */
export function printProduct(data: string | Uint8Array): void {
  const safe = (): string =>
    Buffer.from(data)
      .toString()
      .replace(/\r\n/g, '\n')
      .replace(UNSAFE, (char) => (char === '\n' || char === '\t' ? char : spelled(char)));
  process.stdout.write(process.stdout.isTTY ? safe() : data);
}

/** Columns padded to line up. The cells are made printable. */
export function printTable(rows: string[][]): void {
  const safe = rows.map((cells) => cells.map(printable));
  const widths =
    safe[0]?.map((_, column) =>
      safe.reduce((width, cells) => Math.max(width, Math.min(cells[column]!.length, 40)), 0),
    ) ?? [];
  for (const cells of safe)
    printLine(
      cells
        .map((cell, column) => cell.padEnd(widths[column]!))
        .join('  ')
        .trimEnd(),
    );
}

export function say(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function warn(message: string): void {
  process.stderr.write(`${paint('yellow', 'warning:', process.stderr)} ${printable(message)}\n`);
}

export function complain(message: string, manyLines: boolean = false): void {
  for (const line of manyLines ? message.split('\n') : [message]) {
    process.stderr.write(`${paint('red', 'error:', process.stderr)} ${printable(line)}\n`);
  }
}

export { counted } from '../issuer/messages/readable.js';
