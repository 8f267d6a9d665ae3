import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { readCapped } from '../../../src/verifier/node/files.ts';
import { workspace } from '../../support/cli.js';

const CAP = 5000;

test.each([0, 1, 2047, 2048, 2049, 4096, CAP, CAP + 1, CAP * 9])(
  'of %i bytes, all are read up to one past the cap',
  (size) => {
    const bytes = randomBytes(size);
    expect(Buffer.from(readCapped(workspace().write('file', bytes), CAP))).toEqual(bytes.subarray(0, CAP + 1));
  },
);
