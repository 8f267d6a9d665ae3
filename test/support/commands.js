import { loadAll } from '../../src/cli/catalog.ts';
import * as declared from '../../src/cli/command.ts';

const commands = await loadAll();
const keyed = (command) => declared.flagsOf(command).map(([key, flag]) => [`${command.name}/${key}`, flag]);

/** Every command's flags in one table. */
export const FLAGS = Object.fromEntries(commands.flatMap(keyed));
export const COMMANDS = commands.map((command) => ({ ...command, flags: keyed(command).map(([key]) => key) }));
export const flagName = (key) => declared.flagName(key.split('/')[1]);
