// A checkout's success page. The buyer often arrives before the shop's event does, so it loads itself again.
import type { FastifyInstance } from 'fastify';
import { isReceipt } from '../../../desk/receipts.js';
import type { Bought } from '../../../desk/shops.js';
import type { RouteContext } from '../../context.js';
import { basePath, fieldsOf, sendPage } from '../frame.js';
import type { Page } from '../frame.js';
import { html } from '../html.js';
import { contactLink } from '../look.js';
import { card, copyable } from '../parts.js';

const RELOAD_SECONDS = 3;
const MOST_RELOADS = 40;

function keysPage(licenses: Bought[], canMail: boolean): Page {
  const keep = canMail ? 'It is mailed to you too.' : 'Keep a copy.';
  return {
    title: 'Thank you',
    lead: `Your order is complete. This page shows your key for one hour. ${keep}`,
    body: licenses.map(({ product, number, key }) =>
      card(
        {
          title: product ? `Your activation key for ${product}` : 'Your activation key',
          lead: 'Open the app, and enter this key when it asks.',
        },
        copyable(key, product ? `the key for ${product}` : 'the key', 'key'),
        html`<p class="quiet small">License number ${number}</p>`,
      ),
    ),
  };
}

export function thanksPage(app: FastifyInstance, { desk, settings }: RouteContext): void {
  const base = basePath(settings);
  const canMail = settings.smtpUrl !== undefined;
  const wayOut = canMail
    ? html`It comes by mail. If you have lost that, <a href="${base}/lost">ask for a link</a>.`
    : html`Contact ${contactLink(settings.config.vendor)}, and give the email address that you bought with.`;
  const message = (title: string, lead: string): Page => ({
    title,
    lead,
    body: card({ title: 'How to get your key', lead: wayOut }),
  });

  app.get('/thanks', async (request, reply) => {
    const { order = '', tries } = fieldsOf(request.query);
    if (!isReceipt(order))
      return sendPage(
        reply.code(403),
        message('Thank you', "This address does not hold your order's id, so it cannot show your key."),
      );
    const licenses = await desk.boughtWith(order);
    if (licenses === 'lapsed')
      return sendPage(
        reply.code(410),
        message(
          'Thank you',
          'This page shows a key only for an hour after the payment, and not once it is replaced or revoked.',
        ),
      );
    if (licenses !== 'unlicensed' && licenses.length > 0) return sendPage(reply, keysPage(licenses, canMail));
    const next = Math.max(0, Math.floor(Number(tries)) || 0) + 1;
    if (next > MOST_RELOADS) {
      const cause =
        licenses === 'unlicensed'
          ? `The shop has confirmed your order, but ${settings.config.vendor.name ?? 'the seller'} still has to issue its license.`
          : 'A payment through a bank can take some days.';
      return sendPage(reply.code(202), message('Your key is not ready yet', cause));
    }
    void reply.code(202).header('refresh', `${RELOAD_SECONDS}; url=${base}/thanks?order=${order}&tries=${next}`);
    return sendPage(reply, {
      title: 'Thank you',
      body: card(
        {},
        html`<p role="status" class="waiting">
          The shop is confirming your payment. Your key will show here in a moment.
        </p>`,
      ),
    });
  });
}
