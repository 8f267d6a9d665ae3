// The service's one way to the ledger. Every call takes and gives plain data, so that it can cross to a thread.
import type { Config } from '../issuer/config/types.js';
import type { Signer } from '../issuer/keys/types.js';
import { actingAs, SERVICE } from '../issuer/ledger/actors.js';
import type { Caller } from '../issuer/ledger/actors.js';
import { backupAge } from '../issuer/ledger/last-backup.js';
import { notePublicUrl } from '../issuer/ledger/links.js';
import { ledgerLocation } from '../issuer/ledger/location.js';
import { openForService } from '../issuer/ledger/open.js';
import { tryReading } from '../issuer/ledger/try-store.js';
import type { Warnings } from '../issuer/messages/warnings.js';
import { identify } from '../issuer/signing/seal.js';
import { createVerifier } from '../verifier/index.js';
import * as browse from './browse.js';
import type { Counter } from './counter.js';
import { followLedger } from './follow-ledger.js';
import { delivered, remind, takeLetters } from './mailer.js';
import { attention, dismiss, overview } from './overview.js';
import { customerLink, namesakes, profile, review } from './profile.js';
import { issueForSale, sale } from './purchases/sale.js';
import { settleEvent, settlePurchase } from './purchases/settle.js';
import { withoutReceipts } from './receipts.js';
import { revocationList } from './revocation-list.js';
import { boughtWith, claimFetch, releaseFetch, settlePending, storeEvent, unfetchedPayments } from './shops.js';
import { isNewTrial, startTrial } from './trials.js';
import * as access from './access.js';
import * as apps from './apps.js';
import * as customers from './customers.js';
import * as moves from './moves.js';
import * as support from './support.js';
import * as vendor from './vendor.js';

export interface DeskSettings {
  ledger: string;
  config: Config;
  /** Public keys from before a rotation, whose licenses still count as credentials. */
  trustKeys: string[];
  allowWeakKey?: boolean | undefined;
  publicUrl?: string | undefined;
}

const RULES = {
  activate: apps.activate,
  refresh: apps.refresh,
  deactivate: moves.deactivate,
  seatsInUse: moves.seatsInUse,
  isNewTrial,
  startTrial,
  revocationList,
  issue: vendor.issue,
  renew: vendor.renew,
  revoke: vendor.revoke,
  makeKey: vendor.makeKey,
  seat: vendor.seat,
  free: vendor.free,
  details: vendor.details,
  find: vendor.find,
  send: vendor.send,
  story: support.story,
  addNote: support.addNote,
  forget: support.forget,
  ...access,
  browse: browse.browse,
  numbersIn: browse.numbersIn,
  listed: browse.listed,
  catalogSome: browse.catalogSome,
  profile,
  namesakes,
  review,
  customerLink,
  sale,
  issueForSale,
  overview,
  attention,
  dismiss,
  storeEvent,
  settleEvent,
  settlePurchase,
  settlePending,
  unfetchedPayments,
  claimFetch,
  releaseFetch,
  boughtWith,
  takeLetters,
  delivered,
  remind,
  customerView: customers.view,
  customerFree: customers.free,
  customerSeat: customers.seat,
  askForLinks: customers.askForLinks,
  tryLedger: ({ store }: Counter) => tryReading(store),
  backupAge: ({ store }: Counter) => store.read(backupAge),
};

type Rules = typeof RULES;

export type Desk = {
  [Name in keyof Rules]: Rules[Name] extends (counter: Counter, ...given: infer Given) => infer Result
    ? (...given: Given) => Result
    : never;
} & { close(): Promise<void> };

export const DESK_CALLS = [...Object.keys(RULES), 'close'] as (keyof Desk)[];

/** Behind its one argument, each call takes its caller. */
export type DeskCall = (given: unknown, caller?: Caller) => Promise<unknown>;

/** The same desk, with all that it does put down to this caller, and held to what they may do. */
export function deskFor(desk: Desk, caller: Caller): Desk {
  const calls = DESK_CALLS.map((name) => [name, (given: unknown) => (desk[name] as DeskCall)(given, caller)]);
  return Object.fromEntries(calls) as Desk;
}

export async function openDesk(
  settings: DeskSettings,
  own: { signer: Signer; now?: () => number } & Warnings,
): Promise<Desk> {
  const { config, trustKeys, allowWeakKey, publicUrl } = settings;
  const signing = { signer: own.signer, allowWeakKey };
  const verifier = createVerifier({ publicKey: [identify(signing).publicKey, ...trustKeys], allowWeakKey });
  // A bad key shows now.
  await verifier.verify('');
  const location = ledgerLocation(settings.ledger);
  const ledger = await followLedger(location, async (create) => {
    const store = await openForService(location, { create, now: own.now, onWarning: own.onWarning });
    if (publicUrl) await store.write(() => notePublicUrl(publicUrl));
    return { store, signing, config, publicUrl, verifier };
  });

  const counterFor = async (caller: Caller = SERVICE): Promise<Counter> => {
    const counter = await ledger.current();
    return { ...counter, store: actingAs(counter.store, caller) };
  };
  const calls = Object.entries(RULES as Record<string, (counter: Counter, given: never) => Promise<unknown>>).map(
    ([name, rule]) => [
      name,
      async (given: never, caller?: Caller) => {
        const result = await rule(await counterFor(caller), given);
        return caller?.seesNoKeys ? withoutReceipts(result) : result;
      },
    ],
  );
  return { ...Object.fromEntries(calls), close: () => ledger.close() } as Desk;
}
