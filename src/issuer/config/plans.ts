import { fail, LicsignError, quote } from '../../format/errors.js';
import type { License } from '../../format/terms/license.js';
import { isTrial, isTrialEdition } from '../../format/terms/trial.js';
import { checkLeasable, draftTerms, invalidTerms } from '../terms/check.js';
import { isGiven } from '../terms/given.js';
import type { Terms } from '../terms/types.js';
import { isWebAddress, refuseSetting, section, WEB_ADDRESS } from './settings.js';
import { SHOPS } from './shops.js';
import type { Config, SalesPlan } from './types.js';

const TERMS = [
  'product',
  'edition',
  'days',
  'expiry',
  'graceDays',
  'updatesUntil',
  'minVersion',
  'maxVersion',
  'seats',
  'checkInDays',
  'floatingMinutes',
  'features',
  'fields',
];

function termsOfPlan(plan: SalesPlan): Terms {
  return Object.fromEntries(Object.entries(plan).filter(([name]) => TERMS.includes(name)));
}

function checkPlan(name: string, given: unknown): SalesPlan {
  const where = `plans.${name}`;
  const settings = section(where, given, [...TERMS, 'trial', 'addOn', 'buyUrl', ...SHOPS]);
  const { product, trial = false, addOn = false, buyUrl } = settings;
  if (typeof product !== 'string' || product.trim() === '') refuseSetting(`${where}.product`, "the product's name");
  if (typeof trial !== 'boolean') refuseSetting(`${where}.trial`, 'true or false');
  if (typeof addOn !== 'boolean') refuseSetting(`${where}.addOn`, 'true or false');
  if (trial && addOn) refuseSetting(where, 'a trial or an add-on, not both');
  if (buyUrl !== undefined && !isWebAddress(buyUrl)) refuseSetting(`${where}.buyUrl`, WEB_ADDRESS);
  for (const shop of SHOPS) {
    const ids = settings[shop] ?? [];
    if (!Array.isArray(ids) || !ids.every((id) => typeof id === 'string'))
      refuseSetting(`${where}.${shop}`, 'a list of ids, each in quotes');
  }
  const plan = { ...settings, product: product.trim() } as SalesPlan;
  if (trial && (isGiven(plan.seats) || !isGiven(plan.days)))
    refuseSetting(`${where}, as a trial,`, 'given days and no seats');
  try {
    checkLeasable(draftTerms(termsOfPlan(plan)));
  } catch (error) {
    if (!(error instanceof LicsignError)) throw error;
    fail('bad-config', `${where}: ${error.message}`);
  }
  return plan;
}

export function checkPlans(given: unknown): Record<string, SalesPlan> {
  const plans = Object.entries(section('plans', given)).map(([name, plan]) => [name, checkPlan(name, plan)] as const);
  const owners = new Map<string, string>();
  for (const [name, plan] of plans) {
    const isBase = ({ product, addOn, trial }: SalesPlan): boolean => product === plan.product && !addOn && !trial;
    if (plan.addOn && !plans.some(([, other]) => isBase(other))) {
      fail(
        'bad-config',
        `The plan ${name} is an add-on for ${quote(plan.product)}, which has no base plan. Add one, or correct the product.`,
      );
    }
    const ids = SHOPS.flatMap((shop) => (plan[shop] ?? []).map((id) => `the ${shop} id ${quote(id)}`));
    for (const claim of plan.trial ? [...ids, `the trial of ${quote(plan.product)}`] : ids) {
      const owner = owners.get(claim) ?? name;
      if (owner !== name) fail('bad-config', `The plans ${owner} and ${name} both have ${claim}. Give it to one.`);
      owners.set(claim, name);
    }
  }
  return Object.fromEntries(plans);
}

export function planNamed({ plans }: Config, name: string): SalesPlan {
  const plan = Object.hasOwn(plans, name) ? plans[name] : undefined;
  return (
    plan ??
    invalidTerms(`There is no plan ${quote(name)}. The configuration has: ${Object.keys(plans).join(', ') || 'none'}.`)
  );
}

/** Apps know a trial by its edition. One whose edition does not say so needs this field. */
function trialField({ trial, edition }: SalesPlan, own: Terms): Terms['fields'] {
  return trial && !isTrialEdition(own.edition ?? edition ?? '') ? { trial: 'true' } : {};
}

/** The plan's terms, with `own` over them. One of two terms that exclude each other replaces both. */
export function withPlan(plan: SalesPlan, own: Terms): Terms {
  const terms = termsOfPlan(plan);
  for (const rivals of [
    ['days', 'expiry'],
    ['checkInDays', 'floatingMinutes'],
  ] as const) {
    if (rivals.some((name) => isGiven(own[name]))) for (const name of rivals) delete terms[name];
  }
  return {
    ...terms,
    ...Object.fromEntries(Object.entries(own).filter(([, value]) => isGiven(value))),
    features: { ...terms.features, ...own.features },
    fields: { ...trialField(plan, own), ...terms.fields, ...own.fields },
  };
}

/** The changes that convert this license to the plan. */
export function conversionTo(plan: SalesPlan, own: Terms, license: License): Terms {
  if (plan.trial) invalidTerms('No license is converted to a trial plan. To extend a trial, give days instead.');
  const terms = withPlan(plan, own);
  if (license.product !== undefined && plan.product !== license.product && !isGiven(own.product)) {
    invalidTerms(
      `This plan is for ${quote(plan.product)}, and the license for ${quote(license.product)}, whose app would refuse it. If you mean that, give the product too.`,
    );
  }
  if (isTrial(license) && !isGiven(terms.days) && !isGiven(terms.expiry))
    invalidTerms('This plan has no days or expiry, so the license would end with its trial. Give one of them.');
  return terms;
}
