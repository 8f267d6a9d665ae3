// Backups while the service runs.
import type { FastifyBaseLogger } from 'fastify';
import { ageOfBackupsIn } from '../issuer/ledger/backup-folder.js';
import type { BackupSchedule } from '../issuer/ledger/backup-folder.js';
import type { RouteContext } from './context.js';
import { backUpInThread } from './desk/remote.js';
import { MINUTE } from './limits.js';

/** A backup holds up changes to a ledger file, so one that fails is not tried again at once. */
const RETRY_PAUSE = 10 * MINUTE;

export function startBackups(context: RouteContext, schedule: BackupSchedule, log: FastifyBaseLogger): void {
  const { desk, chores, settings } = context;
  const { folder, every } = schedule;
  /** Hosts that share a folder take turns. One with a folder of its own fills that, and a restart changes nothing. */
  const isDue = async (): Promise<boolean> => Math.max(ageOfBackupsIn(folder), await desk.backupAge()) >= every;
  let notBefore = 0;
  chores.every(Math.min(every / 4, MINUTE), async () => {
    if (performance.now() < notBefore || !(await isDue())) return;
    notBefore = performance.now() + Math.min(every, RETRY_PAUSE);
    log.info(`Wrote ${await backUpInThread(settings.ledger, schedule, (message) => log.warn(message))}`);
  });
}
