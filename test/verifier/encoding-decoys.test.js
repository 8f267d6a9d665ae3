// Files in which a parser that obeys the declared encoding would find other terms.
import { expect, test } from 'vitest';
import { signRevocations } from '../../src/issuer/index.ts';
import { FORGED_TERMS, textForm } from '../support/decoys.js';
import { hiddenLimits, questionMarkDecoys, swallowingDecoys } from '../support/pastes.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
const genuine = await acme.issue({ expiry: 'never', edition: 'Basic', features: { basic: '' } });
const latin1 = (text) => Buffer.from(text, 'latin1');
const little = (text) => Buffer.from(text, 'utf16le');
const big = (text) => little(text).swap16();
const even = (text) => (text.length % 2 ? `${text} ` : text);
const declaring = (name, text = genuine) => text.replace('UTF-8', name);

const withLetter = genuine.replace(/<(\/?)edition>/g, '<$1edition\xA0>');
const inEntity = `<!DOCTYPE r [<!ENTITY e "&#60;&#108;ic>${FORGED_TERMS}&#60;/&#108;ic>">]><r>&e;</r>`;
// One of this letter's two bytes is a space.
const prefixed = `<r xmlns:\u4E20="urn:x"><\u4E20:lic>${FORGED_TERMS}</\u4E20:lic></r>`;

test.each(
  Object.entries({
    'a letter of IBM850 in a name': latin1(declaring('IBM850', withLetter)),
    'a letter of GBK in a name': Buffer.from(declaring('GBK', withLetter)),
    ...Object.fromEntries(swallowingDecoys(genuine)),
    'an instruction that a lead byte leaves open': latin1(declaring('EUC-JP').replace('</lic>', '$&<?a \xA4?>')),
    'an entity in the other byte order': Buffer.concat([
      little('\uFEFF<?xml version="1.0" encoding="UTF-16BE"?>'),
      big(`${inEntity}<!--`),
      little(genuine),
      big('-->'),
    ]),
    'a prefix in UTF-16': Buffer.concat([
      latin1('<?xml version="1.0" encoding="UTF-16LE"?>'),
      little(`${prefixed}<!--`),
      latin1(even(genuine)),
      little('-->'),
    ]),
  }),
)('%s is refused', async (_, bytes) => {
  expect((await acme.verify(bytes)).status).toBe('malformed');
});

test.each(questionMarkDecoys(genuine))('%s is refused, and the encoding is named', async (name, bytes) => {
  const message = expect.stringContaining(`two readings in the encoding "${name.split(' ').pop()}"`);
  expect(await acme.verify(bytes)).toMatchObject({ status: 'malformed', message });
});

test.each(await hiddenLimits(acme.sign))('the tag %j hides no limit', async (_, bytes) => {
  expect((await acme.verify(bytes, { version: '3' })).message).toContain('two readings');
});

test('nor does a Cyrillic name in UTF-8, whose first byte the declared page lacks', async () => {
  const terms = '<number>1001</number><expiry>never</expiry><ж>a</ж><maxVersion>3</maxVersion>';
  const file = (await acme.sign(`<license><lic>${terms}</lic></license>`)).replace(/^<\?xml.*?\?>/, '');
  const changed = `<?xml version="1.0" encoding="ISO-8859-3"?>${file.replace('<ж>', '<ж >')}`;
  expect((await acme.verify(Buffer.from(changed), { version: '3' })).message).toContain('two readings');
});

test('a shift of ISO 2022 hides no tag', async () => {
  const forged = `<lic>${FORGED_TERMS}</lic>`.replaceAll('lic', '\x1B(Blic');
  const text = `<?xml version="1.0" encoding="ISO-2022-JP"?><r>${forged}${textForm(genuine)}</r>`;
  expect((await acme.verify(text)).status).toBe('unsupported');
});

test('a no-break space in a tag is blank where every parser reads it as that', async () => {
  expect((await acme.verify(latin1(declaring('windows-1252', withLetter)))).status).toBe('valid');
});

test.each([3, 12_000])('such a letter hides no entry of a list of %i', async (length) => {
  const list = await signRevocations(
    Array.from({ length }, (_, index) => `number-${index}`),
    acme,
  );
  const changed = list.replace('<number>number-1</number>', '<number\xA0>number-1</number\xA0>');
  const check = (name) => acme.verify(genuine, { revocations: latin1(declaring(name, changed)) });
  expect((await check('windows-1252')).status).toBe('valid');
  await expect(check('IBM850')).rejects.toMatchObject({ code: 'bad-revocations' });
});
