import { machineFingerprint } from '../../verifier/node/index.js';
import { checkOptions } from '../check-flags.js';
import type { Arguments } from '../flags.js';
import { readPublicKeys } from '../key-files.js';
import { checkOutput, writeOutput } from '../output.js';
import { printLine, say } from '../terminal.js';
import { required } from '../usage.js';

export function fingerprint(args: Arguments): void {
  printLine(machineFingerprint({ product: required(args, 'product'), id: args.id }));
}

export async function fixtures(args: Arguments): Promise<void> {
  const { writeFixtures } = await import('../../issuer/app-testing/fixtures.js');
  const manifest = await writeFixtures({ out: required(args, 'outFolder'), product: args.product, force: args.force });
  say(`Wrote ${manifest} and its licenses. Their key is a throwaway: trust it in tests only, never in a release.`);
}

export async function page(args: Arguments): Promise<void> {
  const { buildPage } = await import('../../issuer/inspection/page.js');
  checkOutput(args);
  writeOutput(
    args,
    await buildPage({ ...checkOptions(args), publicKey: await readPublicKeys(args.publicKeys, args.allowWeakKey) }),
  );
}
