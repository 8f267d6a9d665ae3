/** Base64 in lines of 64 between a BEGIN and an END line: keys, certificates and a license's text form. */
export function toPem(label: string, content: string | Uint8Array): string {
  const lines = Buffer.from(content)
    .toString('base64')
    .replace(/.{1,64}/g, '$&\n');
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}
