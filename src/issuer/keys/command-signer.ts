import { spawn } from 'node:child_process';
import { LicsignError } from '../../format/errors.js';
import { describe, readPublicKey } from './public-key.js';
import type { KeyInput, Signer } from './types.js';

export interface CommandSignerOptions {
  /** Run by the shell. It gets the bytes on standard input and the hash's name in `LICSIGN_HASH`. */
  command: string;
  publicKey: KeyInput;
  /** Milliseconds after which a command is ended. Without it, one may wait for a PIN for ever. */
  timeout?: number | undefined;
}

const MAX_OUTPUT_BYTES = 65536;

function run(command: string, data: Uint8Array, hash: string, timeout: number | undefined): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, { shell: true, env: { ...process.env, LICSIGN_HASH: hash } });
    const refuse = (cause: string): void =>
      reject(
        new LicsignError(
          'signer-failed',
          `The signer command ${cause}. It must write only the signature to standard output.`,
        ),
      );
    const giveUp = (cause: string): void => {
      refuse(cause);
      child.stdout.destroy();
      child.stderr.destroy();
      child.kill();
    };
    const timer = timeout === undefined ? undefined : setTimeout(giveUp, timeout, 'gave no signature in time');
    let signature = Buffer.alloc(0);
    let complaint = '';
    child.stdout.on('data', (chunk: Buffer) => {
      signature = Buffer.concat([signature, chunk]);
      if (signature.length > MAX_OUTPUT_BYTES) giveUp('wrote too much');
    });
    child.stderr.on('data', (chunk: Buffer) => (complaint = (complaint + chunk.toString()).slice(-500)));
    child.on('error', (error) => refuse(`could not start (${error.message})`));
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      if (status !== 0) refuse(`ended with ${signal ?? `status ${status}`}${complaint && ` (${complaint.trim()})`}`);
      else if (signature.length === 0) refuse('wrote nothing');
      else resolve(signature);
    });
    // A command that does not read its input is judged by its status.
    child.stdin.on('error', () => undefined).end(data);
  });
}

/** A signer that runs a command for each signature, one at a time, as hardware tokens need. */
export function commandSigner({ command, publicKey, timeout }: CommandSignerOptions): Signer {
  let waiting = 0;
  let last: Promise<unknown> = Promise.resolve();
  return {
    publicKey: describe(readPublicKey(publicKey)).publicKey,
    sign(data, hash) {
      // A failure also fails those queued behind it: retrying a wrong PIN would lock the token.
      const turn = (waiting++ ? last : Promise.resolve())
        .then(() => run(command, data, hash, timeout))
        .finally(() => waiting--);
      last = turn;
      return turn;
    },
  };
}
