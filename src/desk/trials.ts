import { fail, quote } from '../format/errors.js';
import { sameMachine } from '../format/terms/machine.js';
import { generationOf } from '../format/terms/marks.js';
import { withPlan } from '../issuer/config/plans.js';
import type { SalesPlan } from '../issuer/config/types.js';
import { entryOf } from '../issuer/ledger/entries.js';
import type { StoredEntry } from '../issuer/ledger/entries.js';
import { putTrial, trialOf } from '../issuer/ledger/trials.js';
import { planIssue } from '../issuer/lifecycle/issue.js';
import { andThen, onlyIf, recordOne } from '../issuer/lifecycle/record.js';
import type { Plan } from '../issuer/lifecycle/record.js';
import { unrevoked } from '../issuer/lifecycle/versions.js';
import type { SignedLicense } from '../issuer/signing/seal.js';
import { checkScalar, draftTerms } from '../issuer/terms/check.js';
import { randomNumber } from '../issuer/terms/numbers.js';
import { asItIs } from './apps.js';
import type { Counter } from './counter.js';

export interface TrialRequest {
  product: string;
  machine: string;
  email?: string | undefined;
  nonce?: string | undefined;
}

function trialPlan({ config }: Counter, product: string): SalesPlan {
  const plan = Object.values(config.plans).find((candidate) => candidate.trial && candidate.product === product);
  return plan ?? fail('no-trial', `There is no trial of ${quote(product)}. Ask the vendor for a license.`);
}

/** Whether `startTrial` would make a new license. Throws `no-trial`. */
export async function isNewTrial(counter: Counter, { product, machine }: TrialRequest): Promise<boolean> {
  const isNew = (await counter.store.read(() => trialOf(product, checkScalar('machine', machine)))) === undefined;
  if (isNew) trialPlan(counter, product);
  return isNew;
}

/** A machine's id is no secret, so it does not fetch what the trial has become. */
function stillATrial(entry: StoredEntry, machine: string): StoredEntry {
  const { license } = entry;
  if (license.machine && sameMachine(license.machine, machine) && generationOf(license) === 0) return entry;
  fail('no-trial', 'This machine has had its trial, which is now a license. Enter its activation key.');
}

/** One trial for each machine and product. Asking again gives the same one, even after it has expired. */
export async function startTrial(counter: Counter, request: TrialRequest): Promise<{ license: string }> {
  const { store, signing } = counter;
  const { product, email, nonce } = request;
  const machine = checkScalar('machine', request.machine);
  const trial = await recordOne(store, async (): Promise<Plan<SignedLicense>> => {
    const earlier = await store.read(() => trialOf(product, machine));
    if (earlier) return { result: stillATrial(unrevoked(await store.read(() => entryOf(earlier))), machine) };
    const number = randomNumber();
    const plan = await planIssue(
      draftTerms(withPlan(trialPlan(counter, product), { number, machine, email })),
      store,
      signing,
    );
    return onlyIf(
      function* () {
        return (yield* trialOf(product, machine)) === undefined;
      },
      andThen(plan, () => putTrial(number, product, machine)),
    );
  });
  return (await asItIs(counter, trial, { nonce })).result;
}
