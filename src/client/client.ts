import { plainCopy } from '../format/plain-copy.js';
import { CHECK_OPTIONS, copyOptions, placesOf, warnDeveloper, warnOfSlips } from '../verifier/internal.js';
import { activate, startTrial } from './activation.js';
import { deactivate } from './deactivation.js';
import { Keeper } from './keeper.js';
import { Returns } from './returns.js';
import { listSeats } from './seat-list.js';
import { holdSeat } from './seat.js';
import { Holdings } from './state/holdings.js';
import { connectTo } from './transport/index.js';
import type { ClientOptions, LicenseClient } from './types.js';

const CLIENT_OPTIONS = [...CHECK_OPTIONS, 'url', 'fetch', 'allowHttp', 'machineName', 'otherKeys', 'onChange'];

/** For an app that activates online. It takes `checkLicense`'s options too, and throws `invalid-option`. */
export function createLicenseClient(given: ClientOptions): LicenseClient {
  warnOfSlips(given, CLIENT_OPTIONS);
  const options: ClientOptions = {
    ...plainCopy(given),
    ...copyOptions(given),
    product: given.product,
    onWarning: (message) => warnDeveloper(given, message),
  };
  placesOf(options);
  const service = { options, post: connectTo(options) };
  const keeper = new Keeper(service, new Holdings(options), (result) => given.onChange?.(result));
  const returns = new Returns(keeper);

  return {
    check: () => keeper.check(),
    activate: (key, how) => keeper.inTurn(() => activate(keeper, returns, key, how ?? {})),
    startTrial: ({ email } = {}) => keeper.inTurn(() => startTrial(keeper, email)),
    refresh: () => keeper.refresh(),
    deactivate: () => keeper.inTurn(() => deactivate(keeper)),
    seats: (key) => listSeats(service, key),
    holdSeat: (key, holding = {}) => holdSeat(service, returns, key, holding),
    close() {
      keeper.close();
      returns.close();
    },
  };
}
