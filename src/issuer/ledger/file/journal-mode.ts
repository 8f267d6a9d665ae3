// The ledger keeps the rollback journal. The WAL of this SQLite, 3.45, can corrupt a file that several processes write.
import type { Warnings } from '../../messages/warnings.js';

const ADVICE = 'Backup tools such as Litestream switch that on, and this SQLite can corrupt such a file.';

/**
 * Gives a step for between transactions. It switches the file back, and warns once while it cannot. It never throws,
 * since it follows a change that is already recorded.
 */
export function watchJournal(path: string, ask: (sql: string) => unknown, { onWarning }: Warnings): () => void {
  const modeAfter = (pragma: string): string | undefined => {
    try {
      return (ask(`PRAGMA ledger.${pragma}`) as { journal_mode: string }).journal_mode;
    } catch {
      return undefined;
    }
  };
  let hasWarned = false;
  return () => {
    if (modeAfter('journal_mode') !== 'wal') return;
    const isMended = modeAfter('journal_mode = DELETE') === 'delete';
    if (isMended)
      onWarning?.(
        `The ledger ${path} was in WAL mode, and is switched back. ${ADVICE} Use \`licsign backup\` instead.`,
      );
    else if (!hasWarned)
      onWarning?.(
        `The ledger ${path} is in WAL mode, and another program holds it so. ${ADVICE} Stop that program, restart all licsign services together, and use \`licsign backup\`.`,
      );
    hasWarned = !isMended;
  };
}
