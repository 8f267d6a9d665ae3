import type { LicsignError } from 'licsign/issuer';

export function show(label: string, ...values: unknown[]): void {
  console.log(label, JSON.stringify(values));
}

export async function showFailure(label: string, action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (thrown) {
    const error = thrown as LicsignError;
    const plain: Error = error;
    const code: string = error.code;
    // An app may keep its own codes beside licsign's.
    const own: LicsignError['code'] = 'the-apps-own-code';
    const advice: Record<string, string> = { 'bad-key': 'check the key' };
    show(label, code, plain instanceof Error, advice[error.code], error.code === own);
    show(label, error.code === 'unknown-number', error.code === 'ENOENT', error.code.startsWith('no-'));
    return;
  }
  throw new Error(`${label} did not fail.`);
}
