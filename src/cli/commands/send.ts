import { noteDelivery, queueAgain } from '../../desk/mail/delivery.js';
import { takeLetter } from '../../desk/mail/letters.js';
import { fail } from '../../format/errors.js';
import { readConfig } from '../../issuer/config/config.js';
import { notedPublicUrl } from '../../issuer/ledger/links.js';
import { mailWithId } from '../../issuer/ledger/outbox.js';
import { storeOf } from '../../issuer/ledger/store.js';
import { checkPublicUrl } from '../../issuer/terms/public-url.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { CONFIG, PUBLIC_URL } from '../flags/terms.js';
import { say } from '../terminal.js';

export default command({
  operands: 'NUMBER',
  summary: "Mail a license's key, link and file to its customer again",
  example: '1001',
  flags: { Mail: { ...CONFIG, ...PUBLIC_URL }, Ledger: LEDGER },
  async run(args) {
    const config = await readConfig(args.config);
    const smtpUrl = process.env.LICSIGN_SMTP_URL?.trim();
    const postman = smtpUrl
      ? (await import('../../service/mail/postman.js')).postmanFor(smtpUrl, config.mail)
      : undefined;
    const given = args.publicUrl === undefined ? undefined : checkPublicUrl(args.publicUrl);
    return withLedger(args, async (ledger) => {
      const store = storeOf(ledger);
      const letter = await store.write(function* () {
        const row = yield* mailWithId(yield* queueAgain(args.operand));
        return postman && row && (yield* takeLetter(row, { config, publicUrl: given ?? (yield* notedPublicUrl()) }));
      });
      if (!postman || !letter)
        return say('The mail is in the outbox. LICSIGN_SMTP_URL is not set here, so the service will send it.');
      const delivery = await postman(letter);
      await store.write(() => noteDelivery(delivery));
      if (delivery.failure === undefined) return say(`Sent to ${letter.to}.`);
      const next = delivery.final
        ? 'Check the address, and change it with `licsign renew --email`.'
        : 'It stays in the outbox, and the service will try again.';
      fail('mail-failed', `The mail was not sent: ${delivery.failure}. ${next}`);
    });
  },
});
