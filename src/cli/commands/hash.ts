import { MAX_LICENSE_BYTES, MIB } from '../../format/text.js';
import { readChunks, readStart, readWhole } from '../../issuer/files/disk.js';
import { computeHash } from '../../issuer/inspection/hash.js';
import { signedBytes } from '../../issuer/inspection/inspect.js';
import { naming } from '../../issuer/messages/rewording.js';
import { command } from '../command.js';
import type { Arguments } from '../command.js';
import { printLine, warn } from '../terminal.js';
import { misuse, refuseFlags } from '../usage.js';

const FLAGS = {
  Input: {
    file: { help: "Hash this file's bytes" },
    lic: { help: "Hash the bytes that this license's signature covers" },
    encoding: { choices: ['utf8', 'utf16le', 'ascii'], help: 'How text becomes bytes (default: utf8)' },
  },
  Digest: {
    algorithm: { choices: ['md5', 'sha1', 'sha256', 'sha384', 'sha512'], help: 'Hash (default: sha256)' },
    output: { choices: ['hex', 'HEX', 'base64', 'dashed'], help: 'How to print the digest (default: hex)' },
    hmacKeyFile: { help: "Compute an HMAC with this file's bytes as the key" },
  },
} as const;

type Args = Arguments<typeof FLAGS>;

async function dataOf(args: Args): Promise<Parameters<typeof computeHash>[0]> {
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
  refuseFlags(args, ['encoding'], 'for a file, whose bytes are hashed as they are');
  if (!file || file === '-') return process.stdin;
  return readChunks(file);
}

export default command({
  operands: '[TEXT]',
  summary: 'Digest text, a file or the signed bytes of a license',
  example: 'test --algorithm sha512 --encoding utf16le --output dashed',
  flags: FLAGS,
  async run(args) {
    const hmacKey = args.hmacKeyFile === undefined ? undefined : readWhole(args.hmacKeyFile, MIB);
    if (hmacKey?.at(-1) === 0x0a) warn(`${args.hmacKeyFile} ends with a line break, which is part of the key.`);
    const options = {
      algorithm: args.algorithm,
      encoding: args.encoding,
      output: args.output,
      hmacKey,
      onWarning: warn,
    };
    printLine(await computeHash(await dataOf(args), options));
  },
});
