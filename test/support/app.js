import { afterEach, beforeEach, vi } from 'vitest';
import { configFiles } from '../../src/verifier/node/locations.ts';
import { workspace } from './cli.js';

export const setClock = (day) => vi.setSystemTime(new Date(day));

/** For each test, an app on a machine of its own, with a clock that says 2030-06-10. */
export function useApp(acme, product = 'licsign test app') {
  const app = { issue: (terms, options) => acme.issue({ product, expiry: '2031-12-31', ...terms }, options) };
  beforeEach(() => {
    app.space = workspace();
    for (const name of ['HOME', 'XDG_CONFIG_HOME', 'APPDATA']) vi.stubEnv(name, app.space.path('home'));
    app.warnings = [];
    app.options = { publicKey: acme.publicKey, product, onWarning: (message) => app.warnings.push(message) };
    [app.userFile] = configFiles(product);
    vi.useFakeTimers({ toFake: ['Date'] });
    setClock('2030-06-10');
  });
  afterEach(() => {
    vi.useRealTimers();
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  });
  return app;
}
