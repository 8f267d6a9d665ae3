import { machineFingerprint } from '../../verifier/node/index.js';
import { command } from '../command.js';
import { printLine } from '../terminal.js';
import { required } from '../usage.js';

export default command({
  summary: "Print this machine's fingerprint",
  example: '--product Atlas',
  flags: {
    Fingerprint: {
      product: { help: 'Product name' },
      id: { help: "Use this id in place of the machine's properties" },
    },
  },
  run(args) {
    printLine(machineFingerprint({ product: required(args, 'product'), id: args.id }));
  },
});
