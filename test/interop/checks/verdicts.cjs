// Runs inside the runtime under test, so it uses nothing but the language. `given` comes from ../runtime-app.js.

/** For the default entry and /web. */
exports.standard = async ({ verifyLicense, decryptLicense, verifyUser }, given) => {
  const statuses = [];
  for (const { file, input, options } of given.cases) {
    statuses.push(`${file} ${(await verifyLicense(new Uint8Array(input), options)).status}`);
  }
  const { license } = await verifyLicense(given.users, { publicKey: given.publicKey });
  return {
    statuses,
    decrypted: [...(await decryptLicense(given.encrypted, 'hello world'))],
    logins: [await verifyUser(license, 'José', 'example password'), await verifyUser(license, 'José', 'wrong')],
  };
};

exports.portable = ({ verifyLicenseSync }, given) => {
  const verdict = ({ file, options }, input) => `${file} ${verifyLicenseSync(input, options).status}`;
  return {
    fromBytes: given.cases.map((one) => verdict(one, new Uint8Array(one.input))),
    fromText: given.cases.filter(({ text }) => text !== undefined).map((one) => verdict(one, one.text)),
  };
};

/** What each function of the default entry rejects with, given a genuine file. */
exports.rejections = async ({ verifyLicense, decryptLicense, verifyUser }, given) => {
  const rejection = (promise) =>
    promise.then(
      (answer) => ({ answer }),
      ({ code, message }) => ({ code, message }),
    );
  const users = { José: />(pbkdf2[^<]+)</.exec(given.users)[1] };
  return {
    verifyLicense: await rejection(verifyLicense(given.users, { publicKey: given.publicKey })),
    decryptLicense: await rejection(decryptLicense(given.encrypted, 'hello world')),
    verifyUser: await rejection(verifyUser({ users }, 'José', 'example password')),
  };
};
