import { noteDelivery, queueAgain } from '../../desk/mail/delivery.js';
import type { Delivery } from '../../desk/mail/delivery.js';
import { takeLetter } from '../../desk/mail/letters.js';
import type { Letter, LetterSettings } from '../../desk/mail/letters.js';
import { queueUnsent } from '../../desk/mail/unsent.js';
import { fail } from '../../format/errors.js';
import { readConfig } from '../../issuer/config/config.js';
import { notedPublicUrl } from '../../issuer/ledger/links.js';
import { dueMail, mailWithId } from '../../issuer/ledger/outbox.js';
import { storeOf } from '../../issuer/ledger/store.js';
import type { Store } from '../../issuer/ledger/store.js';
import { listed } from '../../issuer/messages/listed.js';
import { checkPublicUrl } from '../../issuer/terms/public-url.js';
import type { Postman } from '../../service/mail/postman.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { CONFIG, PUBLIC_URL } from '../flags/terms.js';
import { counted, say, warn } from '../terminal.js';
import { misuse, refuseFlags } from '../usage.js';

const BY_THE_SERVICE = 'LICSIGN_SMTP_URL is not set here, so the service will send it.';
const CHECK_ADDRESS = 'Check the address, and change it with `licsign renew --email`.';

interface Office {
  store: Store;
  settings: LetterSettings;
  postman: Postman | undefined;
}

async function deliver(store: Store, postman: Postman, letter: Letter): Promise<Delivery> {
  const delivery = await postman(letter);
  await store.write(() => noteDelivery(delivery));
  return delivery;
}

async function sendOne({ store, settings, postman }: Office, number: string): Promise<void> {
  const letter = await store.write(function* () {
    const row = yield* mailWithId(yield* queueAgain(number));
    return postman && row && (yield* takeLetter(row, settings));
  });
  if (!postman || !letter) return say(`The mail is in the outbox. ${BY_THE_SERVICE}`);
  const { failure, final } = await deliver(store, postman, letter);
  if (failure === undefined) return say(`Sent to ${letter.to}.`);
  const next = final ? CHECK_ADDRESS : 'It stays in the outbox, and the service will try again.';
  fail('mail-failed', `The mail was not sent: ${failure}. ${next}`);
}

/** Sends all that is due, which includes what an interrupted run has left. */
async function emptyOutbox({ store, settings }: Office, postman: Postman): Promise<void> {
  let sent = 0;
  let refused = 0;
  while (await store.read(dueMail)) {
    const letter = await store.write(function* () {
      const row = yield* dueMail();
      return row && (yield* takeLetter(row, settings));
    });
    if (!letter) continue;
    const { failure, final } = await deliver(store, postman, letter);
    if (failure === undefined) sent++;
    else if (final) {
      refused++;
      warn(`The mail to ${letter.to} was refused: ${failure}.`);
    } else {
      const next = 'The rest stays in the outbox, for the service or for this command again.';
      fail('mail-failed', `After ${counted(sent, 'mail')}, one was not sent: ${failure}. ${next}`);
    }
  }
  say(`Sent ${counted(sent, 'mail')}.`);
  if (refused) fail('mail-failed', `${counted(refused, 'mail')} could not be sent. ${CHECK_ADDRESS}`);
}

async function sendUnsent(office: Office, dryRun: boolean | undefined): Promise<void> {
  const { queued, unaddressed } = await queueUnsent(office.store, dryRun);
  if (unaddressed.length) warn(`These licenses have no address that mail can go to: ${listed(unaddressed)}.`);
  const licenses = counted(queued.length, 'license');
  if (dryRun) say(`${licenses} would be mailed${queued.length ? `: ${listed(queued)}` : ''}.`);
  else if (office.postman) await emptyOutbox(office, office.postman);
  else say(queued.length ? `The mail for ${licenses} is in the outbox. ${BY_THE_SERVICE}` : 'No more mail is owed.');
}

export default command({
  operands: 'NUMBER',
  insteadOfOperands: 'unsent',
  summary: "Mail a license's key, link and file to its customer",
  example: '1001',
  flags: {
    'Many licenses': {
      unsent: { kind: 'switch', help: 'Mail every running license that was never mailed' },
      dryRun: { kind: 'switch', help: 'With --unsent: name those licenses, and send nothing' },
    },
    Mail: { ...CONFIG, ...PUBLIC_URL },
    Ledger: LEDGER,
  },
  async run(args) {
    if (!args.unsent) refuseFlags(args, ['dryRun'], 'without --unsent');
    else if (args.operands.length) misuse('A NUMBER cannot be used with --unsent, which finds the licenses itself.');
    const config = await readConfig(args.config);
    const smtpUrl = process.env.LICSIGN_SMTP_URL?.trim();
    const postman = smtpUrl
      ? (await import('../../service/mail/postman.js')).postmanFor(smtpUrl, config.mail)
      : undefined;
    const given = args.publicUrl === undefined ? undefined : checkPublicUrl(args.publicUrl);
    return withLedger(args, async (ledger) => {
      const store = storeOf(ledger);
      const office = { store, postman, settings: { config, publicUrl: given ?? (await store.read(notedPublicUrl)) } };
      return args.unsent ? sendUnsent(office, args.dryRun) : sendOne(office, args.operand);
    });
  },
});
