import { layOut } from '../../format/xml/layout.js';
import { FORBIDDEN_CHARACTER } from '../../format/xml/lexical.js';
import { DECLARATION, element, writeXml } from '../../format/xml/write.js';
import type { CaseResult } from './manifest.js';

export function junitReport(results: readonly CaseResult[]): string {
  const clean = (text: string): string => text.replace(new RegExp(FORBIDDEN_CHARACTER, 'gu'), '?');
  const cases = results.map(({ file, expected, status, message, passed }) => {
    const failure = element('failure', clean(message), { message: clean(`expected ${expected}, got ${status}`) });
    return element('testcase', passed ? [] : [failure], {
      classname: 'licsign',
      name: clean(`${file} is ${expected}`),
    });
  });
  const counts = { tests: String(results.length), failures: String(results.filter(({ passed }) => !passed).length) };
  const suite = element('testsuite', cases, { name: 'licsign', ...counts });
  return `${DECLARATION}${writeXml(layOut(element('testsuites', [suite], counts), '\n'))}\n`;
}
