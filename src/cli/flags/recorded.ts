import { complain } from '../terminal.js';
import { writeRecorded } from './output.js';
import type { Destination } from './output.js';

/** As `writeRecorded`, and says so too when it is standard output that fails, which shows only later. */
export function deliverRecorded(destination: Destination, text: string, number: string): void {
  process.stdout.prependOnceListener('error', () =>
    complain(`The license is recorded, but was not written out: fetch it with \`licsign get ${number}\`.`),
  );
  writeRecorded(destination, text, number);
}
