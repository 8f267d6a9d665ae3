import { existsSync, lstatSync } from 'node:fs';
import { dirname } from 'node:path';
import { checkConfig, DEFAULT_CONFIG_FILE, readConfig } from '../../issuer/config/config.js';
import { SHOPS } from '../../issuer/config/shops.js';
import type { Config } from '../../issuer/config/types.js';
import { makeFolder, OWNER_ONLY, writeFile } from '../../issuer/files/disk.js';
import { generateKeys } from '../../issuer/keys/generate.js';
import { ledgerLocation, ledgerName } from '../../issuer/ledger/location.js';
import { checkPublicUrl } from '../../issuer/terms/public-url.js';
import { command } from '../command.js';
import type { Values } from '../command.js';
import { ENV_FILES, envFiles } from '../env-file.js';
import { DEFAULT_PRIVATE_KEY, DEFAULT_PUBLIC_KEY } from '../flags/keys.js';
import { LEDGER, withNewLedger } from '../flags/ledger.js';
import { choosePassphrase, currentSource, NO_PASSPHRASE, PASSPHRASE, storedPassphrase } from '../flags/passphrase.js';
import { keepKeyOutOfGit, keepOutOfGit } from '../git-ignore.js';
import { hasKey, vendorKeys } from '../import/keys.js';
import { APP_DATA, APP_FILE, appSource, installedClient } from '../starter/app.js';
import { firstConfig, firstVariables, newSecret } from '../starter/files.js';
import { ask, withDefaults } from '../starter/questions.js';
import type { Answers } from '../starter/questions.js';
import { connectionSteps } from '../starter/shops.js';
import { printable, printLine, say, warn } from '../terminal.js';
import { misuse, refuseFlags } from '../usage.js';

const ABOUT = {
  product: { help: "Your product's name (default: the folder's)" },
  vendor: { help: "The name that customers know you by (default: the product's)" },
  support: { help: 'The email or web address at which customers get help' },
  shop: { choices: SHOPS, help: 'The shop that you sell through' },
  publicUrl: { help: 'The address at which customers will reach the service' },
  yes: { kind: 'switch', help: 'Ask nothing, and take the defaults' },
} as const;

const LOCK = { ...PASSPHRASE, ...NO_PASSPHRASE } as const;

/** A link that leads nowhere is there too. */
function isThere(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function create(path: string, contents: string, remark: string, mode?: number): void {
  if (isThere(path)) return say(`Kept ${path} as it is.`);
  makeFolder(dirname(path));
  writeFile(path, contents, { mode });
  say(`Wrote ${path}: ${remark}`);
}

async function answersFor({ yes, product, vendor, support, shop, ...args }: Values<typeof ABOUT>): Promise<Answers> {
  const given = { product, vendor, support, shop, publicUrl: args.publicUrl && checkPublicUrl(args.publicUrl) };
  if (yes || isThere(DEFAULT_CONFIG_FILE)) return withDefaults(given);
  if (process.stdin.isTTY) return ask(given, (answers) => checkConfig(firstConfig(answers)));
  return product ? withDefaults(given) : misuse('There is no terminal to ask in. Pass --product NAME, or --yes.');
}

/** licsign's own file of variables, or else the name for a new one. */
function envFileName(): string {
  const name = envFiles().find(({ isMarked }) => isMarked)?.name ?? ENV_FILES.find((free) => !isThere(free));
  return name ?? misuse(`${ENV_FILES.join(' and ')} are both another program's. Run this in another folder.`);
}

/** For a new key. One that `isMadeUp` is known to nobody until it is written down. */
async function newPassphrase(
  args: Values<typeof LOCK>,
  envFile: string,
): Promise<{ passphrase: string | null; isMadeUp?: true }> {
  if (args.noPassphrase) return { passphrase: null };
  const source = currentSource(args);
  if (storedPassphrase(source) || isThere(envFile)) return { passphrase: await choosePassphrase(source) };
  return { passphrase: newSecret(), isMadeUp: true };
}

async function writeKeys(passphrase: string | null): Promise<string> {
  const { privateKey, publicKey } = await generateKeys({ passphrase });
  create(DEFAULT_PRIVATE_KEY, privateKey, 'it signs your licenses.', OWNER_ONLY);
  create(DEFAULT_PUBLIC_KEY, publicKey, 'it goes in your app.');
  keepKeyOutOfGit(dirname(DEFAULT_PRIVATE_KEY));
  if (passphrase === null) warn(`${DEFAULT_PRIVATE_KEY} is not encrypted.`);
  else say('Copy keys/ and its passphrase off this machine. Without both, you cannot sign for the apps that you ship.');
  return publicKey;
}

async function ownPublicKey(args: Values<typeof PASSPHRASE>): Promise<string> {
  const { signer } = await vendorKeys(args).locked();
  say('Kept your key.');
  return signer.publicKey;
}

async function setUp(args: Values<typeof ABOUT & typeof LOCK>): Promise<void> {
  const answers = await answersFor(args);
  const { product, shop, publicUrl } = answers;
  const fresh = firstConfig(answers);
  const config: Config = existsSync(DEFAULT_CONFIG_FILE) ? await readConfig(DEFAULT_CONFIG_FILE) : checkConfig(fresh);
  const plans = Object.values(config.plans);
  const plan = plans.find((sold) => sold.product === product) ?? (args.product ? undefined : plans[0]) ?? { product };
  const envFile = envFileName();
  const { passphrase = null, isMadeUp } = hasKey(args) ? {} : await newPassphrase(args, envFile);

  keepOutOfGit('.', {
    what: 'secrets and records',
    reason: "licsign's secrets, and customers' data.",
    patterns: [`/${envFile}`, '/licenses*.db*', '/backups/', `/${APP_DATA}/`],
  });
  // The passphrase is on disk before the key that it locks.
  const secrets = isMadeUp ? "the key's passphrase and the service's settings." : "the service's settings.";
  create(envFile, firstVariables(answers, isMadeUp && passphrase!), secrets, OWNER_ONLY);
  const publicKey = hasKey(args) ? await ownPublicKey(args) : await writeKeys(passphrase);
  create(DEFAULT_CONFIG_FILE, `${JSON.stringify(fresh, null, 2)}\n`, 'a yearly plan and a trial, for you to edit.');
  const client = installedClient();
  create(APP_FILE, appSource({ client, plan, publicKey, publicUrl }), 'a small app that needs a license.');
  if (!client) say('Your own app will need the package licsign-verifier, which is not installed here.');

  if (shop) for (const line of ['', ...connectionSteps(shop, envFile, publicUrl)]) printLine(printable(line));
  printLine('\nNext, rehearse a sale:\n  npx licsign rehearse');
}

function makeLedger({ ledger }: Values<typeof LEDGER>): Promise<number | void> {
  const name = ledgerName(ledgerLocation(ledger));
  return withNewLedger({ ledger, existingLedger: false }, () => say(`The ledger at ${name} is ready.`));
}

export default command({
  summary: 'Set up keys, plans and a small app in this folder, overwriting nothing',
  example: '--product Atlas --shop stripe --yes',
  flags: {
    'What you sell': ABOUT,
    Passphrase: {
      ...LOCK,
      passphraseFile: { help: 'File that holds the passphrase (default: LICSIGN_PASSPHRASE, then a new one in .env)' },
    },
    Ledger: { ledgerOnly: { kind: 'switch', help: 'Only make the ledger, as a container needs once' }, ...LEDGER },
  },
  run(args) {
    if (args.noPassphrase) refuseFlags(args, ['passphraseFile'], 'with --no-passphrase');
    if (!args.ledgerOnly) {
      refuseFlags(args, ['ledger'], 'without --ledger-only');
      return setUp(args);
    }
    refuseFlags(args, Object.keys({ ...ABOUT, ...LOCK }) as (keyof typeof args)[], 'with --ledger-only');
    return makeLedger(args);
  },
});
