import { MAX_LICENSE_BYTES } from '../../format/text.js';
import { MIB, readChunks, readStart, readWhole } from '../../issuer/files/disk.js';
import { computeHash } from '../../issuer/inspection/hash.js';
import { signedBytes } from '../../issuer/inspection/inspect.js';
import { naming } from '../../issuer/messages/rewording.js';
import type { Arguments } from '../flags.js';
import { printLine, warn } from '../terminal.js';
import { misuse, refuseFlags } from '../usage.js';

async function dataOf(args: Arguments): Promise<Parameters<typeof computeHash>[0]> {
  const {
    operands: [text],
    file,
    lic,
  } = args;
  const given = [text, file, lic].filter((source) => source !== undefined).length;
  if (given > 1 || (!given && process.stdin.isTTY)) misuse('Give one of TEXT, --file and --lic, or pipe the bytes in.');
  if (text !== undefined && text !== '-') return text;
  if (lic) {
    const input = readStart(lic, MAX_LICENSE_BYTES);
    return Buffer.from(await naming(lic, () => signedBytes(input))).toString();
  }
  refuseFlags(args, ['textEncoding'], 'for a file, whose bytes are hashed as they are');
  if (!file || file === '-') return process.stdin;
  return readChunks(file);
}

export async function hash(args: Arguments): Promise<void> {
  const hmacKey = args.hmacKeyFile === undefined ? undefined : readWhole(args.hmacKeyFile, MIB);
  if (hmacKey?.at(-1) === 0x0a) warn(`${args.hmacKeyFile} ends with a line break, which is part of the key.`);
  const options = {
    algorithm: args.hashAlgorithm,
    encoding: args.textEncoding,
    output: args.output,
    hmacKey,
    onWarning: warn,
  };
  printLine(await computeHash(await dataOf(args), options));
}
