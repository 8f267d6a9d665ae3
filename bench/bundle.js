import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { root } from '../scripts/project.js';
import { print } from './measure.js';

/** What a web app ships for `source`, whose imports are resolved from `folder`. */
export async function bundleOf(source, folder = root, external = []) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: source, resolveDir: folder },
    absWorkingDir: folder,
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    external,
    tsconfigRaw: {},
    metafile: true,
    write: false,
  });
  const [{ text, contents }] = outputFiles;
  const inputs = Object.keys(metafile.inputs).filter((name) => name !== '<stdin>');
  return { text, inputs, gzipped: gzipSync(contents, { level: 9 }).length };
}

export async function bundle() {
  const size = async (source, external) => (await bundleOf(source, root, external)).gzipped;
  const figures = {
    jose: await size("export { importSPKI, jwtVerify } from 'jose'"),
    licsign: await size("export { verifyLicense } from 'licsign/verifier'"),
    // Without the Node modules that it needs, so this understates it.
    'xml-crypto + fast-xml-parser': await size(
      "export { SignedXml } from 'xml-crypto'; export { XMLParser } from 'fast-xml-parser'",
      ['crypto', 'util', 'node:*'],
    ),
  };
  print('Browser bundle, minified, gzip level 9', 'bytes', figures, 'jose');

  const forgeRsa = "import 'node-forge/lib/sha256'; export { setPublicKey } from 'node-forge/lib/rsa'";
  const portable = {
    'node-forge, RSA and SHA-256 alone': await size(forgeRsa),
    'licsign portable, with ECDSA': await size("export { verifyLicenseSync } from 'licsign/verifier/portable'"),
  };
  print('Portable bundle', 'bytes', portable, 'node-forge, RSA and SHA-256 alone');
}
