import type { SigningOptions } from '../../issuer/signing/seal.js';
import { APP_DATA } from '../starter/app.js';
import { untilStopped } from '../stop-signal.js';
import { printLine } from '../terminal.js';
import { appFor } from './app-run.js';
import { openMailbox } from './mailbox.js';
import type { Mailbox } from './mailbox.js';
import type { Script } from './script.js';
import { openStage } from './stage.js';
import type { Stage } from './stage.js';
import { awaitLicense, heading, pay, readMail, show, showMail, startApp } from './steps.js';

interface Setting {
  /** Empty, and removed afterwards. */
  folder: string;
  signal: AbortSignal;
  stay: boolean | undefined;
}

async function stayOpen(stage: Stage, mailbox: Mailbox, successPage: string, signal: AbortSignal): Promise<void> {
  mailbox.onMail = (mail) => {
    heading('More mail:');
    showMail(mail);
  };
  heading(`The service runs at ${stage.url} until you press Ctrl-C.`);
  show(`Success page: ${successPage}\nDashboard: ${stage.url}/admin\nIts token: ${stage.adminToken}`);
  await untilStopped(signal);
}

export async function rehearse(script: Script, signing: SigningOptions, setting: Setting): Promise<void> {
  const { folder, signal, stay } = setting;
  printLine('This sale uses your key and plans. Its shop, mail server and ledger are stand-ins on this machine.');
  const app = appFor(script.plan, signing.signer.publicKey, folder);
  const mailbox = await openMailbox();
  let stage: Stage | undefined;
  let number: string;
  try {
    stage = await openStage(script, signing, { folder, smtpUrl: mailbox.url });
    const successPage = await pay(stage, script);
    number = await awaitLicense(stage, signal);
    await startApp(app, stage.url, await readMail(mailbox, stage, signal));
    if (stay) await stayOpen(stage, mailbox, successPage, signal);
  } finally {
    await stage?.close();
    await mailbox.close();
  }
  await startApp(app, stage.url);
  heading('The sale went through.');
  if (app.command) {
    printLine(`The app keeps its license:\n  ${app.command}`);
    printLine(`License ${number} is genuine and in no ledger, so never ship or share ${APP_DATA}/.`);
  }
  printLine('Next, see what a real sale still needs:\n  npx licsign doctor');
}
