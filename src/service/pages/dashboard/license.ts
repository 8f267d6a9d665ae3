import type { LicenseDetails } from '../../../desk/vendor.js';
import { moment } from '../../../issuer/messages/readable.js';
import type { Page } from '../frame.js';
import { Html, html } from '../html.js';
import { seatRows, standing, statusBadge, termFacts } from '../license-parts.js';
import { action, alert, facts, field, hidden, section, table } from '../parts.js';
import { dashboardPage, onceFields } from './layout.js';
import type { Screen } from './layout.js';
import { MAIL_NAMES, mailState } from './overview.js';

function forCustomer({ number, activationKey, email }: LicenseDetails, screen: Screen): Html {
  const { root } = screen;
  const values = { ...onceFields(screen), number };
  return section(
    'Activation key',
    activationKey
      ? html`<p class="key"><code>${activationKey}</code></p>`
      : html`<p class="quiet">None is made yet.</p>`,
    html`<div class="actions">
      ${email && action(`${root}/send`, values, 'Send again')}
      ${action(`${root}/key`, { ...values, ...onceFields(screen) }, activationKey ? 'Replace the key' : 'Make a key')}
      <a class="button plain" href="${root}/download?number=${encodeURIComponent(number)}">Download the file</a>
    </div>`,
  );
}

function renewal({ number }: LicenseDetails, screen: Screen): Html {
  const { root, form = {} } = screen;
  return section(
    'Renew or change',
    html`<form method="post" action="${root}/renew" class="fields">
      ${hidden({ ...onceFields(screen), number })}
      ${field({ name: 'days', label: 'Add days', type: 'number', value: form.days })}
      ${field({ name: 'expiry', label: 'Or set the expiry', type: 'date', value: form.expiry })}
      ${field({ name: 'seats', label: 'Seats', type: 'number', value: form.seats })}
      ${field({ name: 'email', label: 'New email', type: 'email', value: form.email })}
      <p><button>Renew</button></p>
    </form>`,
  );
}

function revocation({ number, revoked }: LicenseDetails, screen: Screen): Html {
  const url = `${screen.root}/revoke`;
  const values = { ...onceFields(screen), number };
  if (revoked) {
    const when = html`<p>Revoked ${moment(revoked.at)}${revoked.reason && html`: <bdi>${revoked.reason}</bdi>`}</p>`;
    return section('Revocation', when, action(url, { ...values, undo: 'yes' }, 'Take it back'));
  }
  return section(
    'Revoke',
    html`<form method="post" action="${url}" class="fields">
      ${hidden(values)} ${field({ name: 'reason', label: 'Reason, for your records' })}
      <p><button class="danger">Revoke</button></p>
    </form>`,
  );
}

function history({ history: events, mail }: LicenseDetails, screen: Screen): Html {
  const entries = [
    ...events.map(({ at, kind, machine, reason }) => ({
      time: Date.parse(at),
      what: kind,
      detail: [machine, reason].filter(Boolean).join(', '),
    })),
    ...mail.map((letter) => ({
      time: letter.queuedAt,
      what: `${MAIL_NAMES[letter.kind].toLowerCase()} mail`,
      detail: mailState(letter, screen),
    })),
  ].sort((left, right) => left.time - right.time);
  const rows = entries
    .reverse()
    .slice(0, 200)
    .map(({ time, what, detail }) => [moment(time), what, detail && html`<bdi>${detail}</bdi>`]);
  return section('History', table(['When (UTC)', 'What', 'Detail'], rows));
}

export function detailsPage(screen: Screen, details: LicenseDetails): Page {
  const { number, forgotten, revoked, seatList, now } = details;
  const isLive = !forgotten && !revoked;
  return dashboardPage(
    screen,
    `License ${number}`,
    html`<p>${statusBadge(details.status)} ${standing(details)}</p>`,
    alert('caution', forgotten ? "Its customer's data was erased. It can only be revoked." : undefined),
    html`<div class="halves">
      <div>${section('Terms', facts(termFacts(details)))}</div>
      <div>
        ${isLive && forCustomer(details, screen)}
        ${
          details.seats !== undefined &&
          section(
            `Machines: ${seatList.length} of ${details.seats}`,
            seatRows(seatList, now, ({ machine }) =>
              action(`${screen.root}/free`, { csrf: screen.csrf, number, machine }, 'Free', machine),
            ),
          )
        }
        ${isLive && renewal(details, screen)} ${revocation(details, screen)}
      </div>
    </div>`,
    history(details, screen),
  );
}
