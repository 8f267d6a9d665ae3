// Runs inside the runtime under test, on the /node entry. Each check works in a new folder of the current one.
const { mkdtempSync, readdirSync, readFileSync, writeFileSync } = require('fs');
const { join, resolve } = require('path');
const { pathToFileURL } = require('url');

const YEAR = 365 * 24 * 60 * 60 * 1000;

/** A file URL has to escape this name. */
const newFolder = () => mkdtempSync(resolve('Škoda #1 '));

/** Installs a trial over a perpetual license. */
exports.install = async ({ checkLicense, installLicense, machineFingerprint }, given) => {
  const path = join(newFolder(), 'license.xml');
  const options = { publicKey: [given.publicKey, given.trialKey], product: 'Atlas', path: pathToFileURL(path) };
  const before = await checkLicense(options);
  const paid = await installLicense(Buffer.from(given.perpetual), options);
  const trial = await installLicense(given.trial, options);
  const after = await checkLicense({ ...options, path: options.path.href });
  return {
    statuses: [before, paid, trial, after].map(({ status }) => status),
    storedAtPath: [paid.source === path, readFileSync(path, 'utf8') === given.trial],
    kept: readdirSync(`${path}.kept`).length,
    inForce: after.license && after.license.licensee,
    fingerprint: machineFingerprint({ product: 'Atlas', id: 'example' }),
  };
};

/** Runs twice, and then as if an earlier run had seen next year. */
exports.clock = async ({ checkLicense }, given) => {
  const folder = newFolder();
  const [path, stateFile] = [join(folder, 'license.xml'), join(folder, 'state', 'clock.json')];
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const options = { publicKey: given.trialKey, product: 'Atlas', path, stateFile: pathToFileURL(stateFile), onWarning };
  writeFileSync(path, given.trial);
  const results = [await checkLicense(options), await checkLicense(options)];
  const state = JSON.parse(readFileSync(stateFile, 'utf8'));
  writeFileSync(stateFile, JSON.stringify({ ...state, latest: state.latest + YEAR }));
  results.push(await checkLicense(options));
  return { statuses: results.map(({ status }) => status), warnings };
};
