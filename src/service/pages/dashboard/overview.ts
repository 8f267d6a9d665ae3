import type { Attention, Overview } from '../../../desk/overview.js';
import { ENDING_DAYS } from '../../../issuer/ledger/selection.js';
import type { Selection } from '../../../issuer/ledger/selection.js';
import type { Refused } from '../../shops/refusals.js';
import type { Page } from '../frame.js';
import { Html, html } from '../html.js';
import { empty } from '../parts.js';
import { attentionCard } from './attention.js';
import { barChart, monthChart } from './charts.js';
import { dashboardPage } from './layout.js';
import type { Screen } from './layout.js';
import { issueButton } from './licenses.js';
import { listUrl } from './list-query.js';

function totals(screen: Screen, { licenses, running, trials, ending }: Overview): Html {
  const total = (label: string, count: number, hint: string, selection: Selection): Html =>
    html`<li>
      <a class="card" href="${listUrl(screen, selection)}">
        <span>${label}</span> <b>${count.toLocaleString('en-US')}</b> <span class="quiet">${hint}</span>
      </a>
    </li>`;
  return html`<ul class="totals">
    ${total('Running', running, 'Active or in grace', { status: 'running' })}
    ${total('Trials', trials, 'Running now', { status: 'trial' })}
    ${total('Ending soon', ending, `Within ${ENDING_DAYS} days`, { status: 'ending' })}
    ${total('All licenses', licenses, 'Ever issued', {})}
  </ul>`;
}

function charts(screen: Screen, { issued, expiring, plans, seats }: Overview): Html {
  return html`<div class="charts">
    ${monthChart({
      title: 'Issued',
      lead: 'The last twelve months',
      tallies: issued,
      urlFor: (month) => listUrl(screen, { issued: month }),
      whenEmpty: 'No license was issued in this time.',
    })}
    ${monthChart({
      title: 'Expiring',
      lead: 'This month and the next eleven',
      tallies: expiring,
      urlFor: (month) => listUrl(screen, { expires: month }),
      whenEmpty: 'No license expires in this time.',
    })}
    ${barChart(
      {
        title: 'Plans',
        lead: 'Running licenses',
        tallies: plans,
        urlFor: (plan) => listUrl(screen, { status: 'running', plan }),
        whenEmpty: 'No license is running.',
      },
      'No plan',
    )}
    ${barChart(
      {
        title: 'Seats in use',
        lead: 'Computers, by product',
        tallies: seats,
        urlFor: (product) => listUrl(screen, { status: 'in-use', product }),
        whenEmpty: 'No computer is activated.',
      },
      'No product',
    )}
  </div>`;
}

export function overviewPage(screen: Screen, overview: Overview, attention: Attention, refused: Refused[]): Page {
  return dashboardPage(screen, {
    title: 'Overview',
    section: 'Overview',
    actions: issueButton(screen),
    body: [
      attentionCard(screen, attention, refused),
      totals(screen, overview),
      overview.licenses > 0
        ? charts(screen, overview)
        : empty('Charts show here once you have issued or sold a license.'),
    ],
  });
}
